import { readdirSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, parse, resolve } from "node:path";
import { AutentError } from "@autent/core";
import { lookAt } from "../../paths/canonical.ts";
import { locate, locateLink, type Place } from "../../paths/place.ts";
import { hasWildcard, matcherOf, unquotePattern } from "./pattern.ts";

const MOST_ENTRIES = 50_000;
const MOST_MATCHES = 2000;
const MOST_PLACES = 10_000;
/** These lead somewhere else for the shell than for us. */
const PER_PROCESS = /^\/(?:proc\/.*\/(?:cwd|root|fd)|dev\/fd)(?:\/|$)/;
const PLAIN_NAME = /^[ -JL-_a-~]+$/;

export interface Entry extends Place {
  /** Undefined if it isn't there. */
  kind: "folder" | "file" | undefined;
}

export function couldBeFile(text: string): boolean {
  if (text === "" || text.length > 4096 || text.includes("\0") || !text.isWellFormed()) return false;
  return text.length < 64 || text.split("/").every((name) => Buffer.byteLength(name) <= 255);
}

/** Folders on disks that tell letter cases apart. To find that out takes more system calls than the rest of a reading. */
const exactFolders = new Set<string>();

function isRealFolder(path: string): boolean {
  try {
    return realpathSync.native(`${path}/`) === path;
  } catch {
    return false;
  }
}

/** The disk as one reading sees it. Nothing is looked at twice, and the work has a bound. */
export class Disk {
  readonly #entries = new Map<string, Entry | undefined>();
  readonly #lists = new Map<string, string[]>();
  #listed = 0;

  /** Where a path leads from a folder, or undefined if that can't be told. */
  entry(text: string, folder: string): Entry | undefined {
    let at = isAbsolute(text) ? parse(text).root : folder;
    if (!text.includes("..")) {
      const path = resolve(at, text);
      if (path !== folder) this.#at(dirname(path));
      return this.#at(path);
    }
    // The kernel goes up from where a link leads, and not from the link.
    for (const name of text.split("/")) {
      const reached = name === ".." ? this.#at(at)?.path : at;
      if (reached === undefined) return undefined;
      at = join(reached, name);
    }
    return this.#at(at);
  }

  /** The link itself, if the path's last name is one. */
  link(text: string, folder: string): Entry | undefined {
    if (/\.\.|\/\.?$/.test(text) || !this.entry(text, folder)?.aliases.length) return undefined;
    const place = locateLink(resolve(folder, text), folder);
    return place && { ...place, kind: "file" };
  }

  /** What a glob matches, spelt as the shell would. Undefined if that is too much work, or isn't certain. */
  glob(pattern: string, folder: string): string[] | undefined {
    const segments = pattern.split("/");
    let found = [""];
    for (const [index, segment] of segments.entries()) {
      const slash = index < segments.length - 1 ? "/" : "";
      if (!hasWildcard(segment)) {
        found = found.map((start) => start + unquotePattern(segment) + slash);
        continue;
      }
      const matches = matcherOf(segment);
      if (!matches) return undefined;
      const takesHidden = /^\\?\./.test(segment);
      const next: string[] = [];
      for (const start of found) {
        const names = this.#list(start || ".", folder);
        if (!names) return undefined;
        // Shells before bash 5.2 let `.*` match these two.
        for (const name of takesHidden && slash ? [".", "..", ...names] : names) {
          if (name.startsWith(".") && !takesHidden) continue;
          // In the C locale, a wildcard stands for a byte.
          const fits =
            matches(name) || (/[^ -~]/.test(name) && matches(Buffer.from(name).toString("latin1")));
          if (fits && name.includes("\ufffd")) return undefined;
          if (fits) next.push(start + name + slash);
        }
        if (next.length > MOST_MATCHES) return undefined;
      }
      found = next;
    }
    if (hasWildcard(segments.at(-1) ?? "")) return found;
    return found.filter((path) => {
      const entry = couldBeFile(path) ? this.entry(path, folder) : { kind: undefined };
      return !entry || (path.endsWith("/") ? entry.kind === "folder" : entry.kind !== undefined);
    });
  }

  #list(text: string, folder: string): string[] | undefined {
    if (!couldBeFile(text)) return [];
    const entry = this.entry(text, folder);
    if (entry?.kind !== "folder") return entry && [];
    let names = this.#lists.get(entry.path);
    try {
      names ??= readdirSync(entry.path).sort();
    } catch {
      return undefined;
    }
    this.#lists.set(entry.path, names);
    this.#listed += names.length;
    return this.#listed > MOST_ENTRIES ? undefined : names;
  }

  #at(path: string): Entry | undefined {
    if (this.#entries.has(path)) return this.#entries.get(path);
    if (this.#entries.size >= MOST_PLACES) return undefined;
    let entry: Entry | undefined;
    try {
      entry = this.#look(path);
    } catch (error) {
      if (!(error instanceof AutentError)) throw error;
    }
    if (entry && [entry.path, ...entry.aliases].some((name) => PER_PROCESS.test(name))) entry = undefined;
    this.#entries.set(path, entry);
    return entry;
  }

  #look(path: string): Entry {
    const name = basename(path);
    // Most words are a plain name in a folder that is known already, which takes one system call.
    const folder = PLAIN_NAME.test(name) ? this.#entries.get(dirname(path)) : undefined;
    let stats = folder?.kind === "folder" ? lookAt(join(folder.path, name)) : undefined;
    let place: Place;
    if (folder && !stats?.isSymbolicLink() && !folder.caseless) {
      const aliases = folder.aliases.map((alias) => join(alias, name));
      place = { path: join(folder.path, name), aliases, caseless: false };
    } else {
      if (exactFolders.has(path) && isRealFolder(path))
        return { path, aliases: [], caseless: false, kind: "folder" };
      place = locate(path, path);
      stats = lookAt(place.path);
      if (exactFolders.size >= MOST_PLACES) exactFolders.clear();
      if (stats?.isDirectory() && !place.caseless) exactFolders.add(place.path);
    }
    return { ...place, kind: stats && (stats.isDirectory() ? "folder" : "file") };
  }
}
