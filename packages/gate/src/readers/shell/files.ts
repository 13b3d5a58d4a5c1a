import { isAbsolute, join } from "node:path";
import type { Access } from "@autent/core";
import { pathAccess } from "../../paths/place.ts";
import type { Touch } from "../../paths/protection.ts";
import type { SearchOf } from "../../paths/search.ts";
import type { Place } from "../reader.ts";
import { couldBeFile, type Disk, type Entry } from "./disk.ts";
import type { FileUse } from "./shell.ts";
import { isKnown, type Listing } from "./values.ts";

type Other = NonNullable<Access["also"]>[number];

const STREAM = /^(?:-|\/dev\/(?:null|stdin|stdout|stderr|tty|fd\/(?:[012]|63)))$/;
const MOST_SEARCHES = 256;

/** What a search goes through when it is handed listed names. It opens those whatever its filters say. */
function below(
  { search: listed, areFiles }: Listing,
  { followsLinks }: Listing["search"],
): Listing["search"] {
  return areFiles ? listed : { followsLinks: followsLinks || listed.followsLinks };
}

/** What one request does to files. */
export class FileList {
  readonly also = new Map<string, Other>();
  /** The actions on files that can't be named. */
  readonly unnamed = new Set<string>();
}

/** Turns the names that a script uses into canonical paths. */
export class Files {
  readonly #touches = new Map<string, Touch>();
  readonly #place: Place;
  readonly #disk: Disk;
  readonly #searches = new Map<string, ReturnType<Place["search"]>>();
  readonly #pending: (() => Promise<void>)[] = [];
  #room: number;

  constructor(place: Place, disk: Disk) {
    this.#place = place;
    this.#disk = disk;
    this.#room = place.limits.requestsPerCall;
  }

  /** Each place that the known names lead to. `lose` is called if there could be others. */
  entries(
    { value, folders }: Pick<FileUse, "value" | "folders">,
    lose: () => void,
  ): { entry: Entry; text: string; cwd: string }[] {
    const found = [];
    for (const text of value.texts) {
      if (!couldBeFile(text)) continue;
      if (!isAbsolute(text) && !isKnown(folders)) lose();
      for (const cwd of isAbsolute(text) ? [folders.texts[0] ?? "/"] : folders.texts) {
        const entry = --this.#room < 0 ? undefined : this.#disk.entry(text, cwd);
        if (entry && Buffer.byteLength(entry.path) <= this.#place.limits.resourceIdBytes)
          found.push({ entry, text, cwd });
        else lose();
      }
    }
    return found;
  }

  access(action: string, entry: Entry): Access {
    return pathAccess(action, { namespace: this.#place.namespace, type: "path", id: entry.path }, entry, "");
  }

  /** Keeps a call from autent's own files, where nobody can say what it does with the names that it holds. */
  mention(names: Pick<FileUse, "value" | "folders">): void {
    for (const { entry } of this.entries(names, () => {})) this.touch("call", entry.path);
  }

  touch(action: string, path: string, recursive = false): void {
    this.#touches.set(`${action} ${recursive} ${path}`, { action, path, recursive });
  }

  add(list: FileList, use: FileUse): void {
    const { action, value, folders, isGuess, search } = use;
    // What is copied into a folder leaves the rest of it alone.
    const recursive = use.recursive && action !== "write";
    const lose = (): unknown => list.unnamed.add(action);
    if (value.other === "anything" || value.other === "operand") lose();
    const texts = value.texts.filter(
      (text) => !STREAM.test(text) || (text === "/dev/stdin" && action !== "read"),
    );
    for (const { entry: target, text, cwd } of this.entries({ value: { ...value, texts }, folders }, lose)) {
      const entry = (action === "delete" && this.#disk.link(text, cwd)) || target;
      if ((search || recursive) && entry.kind === "folder")
        this.#search(list, action, entry, text, { ...search, cwd });
      if (search) continue;
      this.#keep(list, this.access(action, entry));
      if (isGuess && entry.kind === "file")
        this.#keep(list, { ...this.access("write", entry), maybe: true, guess: true });
      this.touch(isGuess ? "call" : action, entry.path, recursive);
    }
    for (const listing of value.listings) this.#addListed(list, use, listing);
  }

  #addListed(list: FileList, { action, folders, recursive, search }: FileUse, listing: Listing): void {
    const { folder } = listing;
    // The names are relative to where they were listed, and may be used elsewhere.
    for (const cwd of new Set([listing.cwd, ...(isAbsolute(folder) ? [] : folders.texts)])) {
      const entry = couldBeFile(folder) && --this.#room >= 0 ? this.#disk.entry(folder, cwd) : undefined;
      if (!entry) {
        list.unnamed.add(action);
      } else if (entry.kind !== "folder") {
        this.#keep(list, { ...this.access(action, entry), maybe: true });
        this.touch(action, entry.path);
      } else {
        // A name may be a folder's, and then the filters say nothing of what is below it.
        this.#search(list, action, entry, folder, {
          ...(search || recursive ? below(listing, search ?? {}) : listing.search),
          cwd,
        });
        // A search reports the policy file only if a rule names it.
        for (const pattern of action === "read" || listing.search.except ? [] : (listing.search.only ?? []))
          for (const name of this.#disk.glob(pattern, entry.path) ?? [])
            this.touch(action, join(entry.path, name));
      }
    }
  }

  /** Waits for the searches, and gives all that was touched. */
  async finish(): Promise<Touch[]> {
    for (const work of this.#pending) await work();
    return [...this.#touches.values()];
  }

  #keep(list: FileList, other: Other): void {
    const key = `${other.action} ${other.resource.id} ${other.aliases ?? ""}`;
    const known = list.also.get(key);
    if (!other.maybe || !known || known.guess) list.also.set(key, other);
  }

  #search(
    list: FileList,
    action: string,
    entry: Entry,
    text: string,
    filters: Omit<SearchOf, "folder">,
  ): void {
    const search = {
      ...filters,
      action,
      folder: text.includes("..") || text.startsWith("~") ? entry.path : text,
    };
    const key = JSON.stringify(search);
    this.#pending.push(async () => {
      if (!this.#searches.has(key) && this.#searches.size < MOST_SEARCHES)
        this.#searches.set(key, this.#place.search(search));
      const found = await this.#searches.get(key);
      this.#room -= found?.also.length ?? 0;
      if (!found || found.opaque?.length || this.#room < 0) list.unnamed.add(action);
      for (const other of this.#room < 0 ? [] : (found?.also ?? [])) {
        this.#keep(list, other);
        if (action !== "read") this.touch(action, other.resource.id);
      }
    });
  }
}
