import { isAbsolute } from "node:path";
import type { Access } from "@autent/core";
import { pathAccess } from "../../paths/place.ts";
import type { Touch } from "../../paths/protection.ts";
import type { SearchOf } from "../../paths/search.ts";
import type { Place } from "../reader.ts";
import { couldBeFile, type Disk, type Entry } from "./disk.ts";
import type { FileUse } from "./shell.ts";
import { isKnown } from "./values.ts";

type Other = NonNullable<Access["also"]>[number];

const STREAM = /^(?:-|\/dev\/(?:null|stdin|stdout|stderr|tty|fd\/(?:[012]|63)))$/;
const MOST_SEARCHES = 256;

/** What one request does to files. */
export class FileList {
  readonly also = new Map<string, Other>();
  /** The actions on files that can't be named. */
  readonly unnamed = new Set<string>();
}

/** Turns the names that a script uses into canonical paths. */
export class Files {
  readonly touches: Touch[] = [];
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

  add(list: FileList, use: FileUse): void {
    const { action, value, folders, recursive = false, isGuess, search } = use;
    const lose = (): unknown => list.unnamed.add(action);
    if (value.other === "anything" || value.other === "operand") lose();
    const texts = value.texts.filter(
      (text) => !STREAM.test(text) || (text === "/dev/stdin" && action !== "read"),
    );
    for (const { entry, text, cwd } of this.entries({ value: { ...value, texts }, folders }, lose)) {
      if (search) {
        if (entry.kind === "folder") this.#search(list, action, entry, text, { ...search, cwd });
        continue;
      }
      this.#keep(list, this.access(action, entry));
      if (isGuess && entry.kind === "file") this.#keep(list, { ...this.access("write", entry), maybe: true });
      // To change a link is to change the name that leads to a file.
      this.touches.push({
        action: isGuess ? "call" : action,
        path: entry.path,
        recursive: recursive && action !== "write",
      });
      if (recursive && entry.kind === "folder") this.#search(list, action, entry, text, { cwd });
    }
    for (const listing of value.listings) {
      // The names are relative to where they were listed.
      const cwds =
        isAbsolute(listing.folder) || !isKnown(folders)
          ? [listing.cwd]
          : new Set([listing.cwd, ...folders.texts]);
      for (const cwd of cwds) {
        const entry = couldBeFile(listing.folder) ? this.#disk.entry(listing.folder, cwd) : undefined;
        if (!entry) lose();
        else if (entry.kind !== "folder") this.#keep(list, { ...this.access(action, entry), maybe: true });
        // A name may be a folder's, and then the filters say nothing of what is below it.
        else
          this.#search(
            list,
            action,
            entry,
            listing.folder,
            recursive || search ? { cwd } : { ...listing.search, cwd },
          );
      }
    }
  }

  /** Waits for the searches. */
  async finish(): Promise<void> {
    for (const work of this.#pending) await work();
  }

  #keep(list: FileList, other: Other): void {
    const key = `${other.action} ${other.resource.id} ${other.aliases ?? ""}`;
    if (!other.maybe || !list.also.has(key)) list.also.set(key, other);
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
        if (action !== "read") this.touches.push({ action, path: other.resource.id, recursive: false });
      }
    });
  }
}
