import { type Dirent, statSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join, sep } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { canonicalPath, pathId } from "./canonical.ts";
import type { IgnoreFiles } from "./ignore-files.ts";
import type { SearchFilter } from "./search-filter.ts";
import { Names } from "./search-patterns.ts";

/** What all the searches of one command line may spend. */
export interface Budget {
  entries: number;
  /** By `performance.now`. */
  until: number;
}

/** A file or a folder that a search reaches. */
export interface Entry {
  /** Its canonical path. */
  path: string;
  names: Names;
}

export interface Visitor {
  /** What to do with the files of a folder. Undefined skips the folder and all below it. */
  enter(folder: Entry): ((file: Entry) => void) | undefined;
}

interface Folder extends Entry {
  /** From the searched folder, by the way that the tool takes, with a final slash. */
  below: string;
  ignores: IgnoreFiles | undefined;
  parent?: Folder;
}

const TURN_MS = 5;

/** Visits what passes the filters, shallowest first. False if something was out of reach, or past the budget. */
export async function walk(
  root: Entry & Pick<Folder, "ignores">,
  { filter, followsLinks, budget }: { filter: SearchFilter; followsLinks: boolean; budget: Budget },
  visitor: Visitor,
): Promise<boolean> {
  const folders: Folder[] = [{ ...root, below: "" }];
  let isWhole = true;
  // The list grows as it is walked.
  for (const folder of folders) {
    const visit = visitor.enter(folder);
    if (!visit) continue;
    const entries = await list(folder.path);
    if (!entries) isWhole = false;
    const route = join(root.path, folder.below);
    const ignores = folder.ignores?.within(
      route,
      (name) => entries?.some((each) => each.name === name) ?? false,
    );
    const [start, routeId] = [join(folder.path, sep), pathId(join(route, sep))];
    let turnEnds = performance.now() + TURN_MS;
    for (const entry of entries ?? []) {
      const now = performance.now();
      if (--budget.entries < 0 || now > budget.until) return false;
      if (now > turnEnds) turnEnds = await nextTurn().then(() => performance.now() + TURN_MS);
      const here = `${start}${entry.name}`;
      const isLink = entry.isSymbolicLink();
      const target = isLink && followsLinks ? targetOf(here) : undefined;
      if (isLink && !target) continue;
      const isFolder = target?.isFolder ?? entry.isDirectory();
      const below = `${folder.below}${entry.name}`;
      if (!filter.passes(below, isFolder, () => ignores?.keeps(`${routeId}${entry.name}`, isFolder)))
        continue;
      const path = target?.path ?? here;
      const own = folder.names.child(entry.name);
      const names = target ? new Names([...new Set([pathId(path), ...target.via, ...own.ids])]) : own;
      if (!isFolder) visit({ path, names });
      else if (!isLoop(folder, path))
        folders.push({ path, names, below: `${below}/`, ignores, parent: folder });
    }
  }
  return isWhole;
}

/** Undefined if it can't be read. The tool may run as another user, who can. */
async function list(folder: string): Promise<Dirent[] | undefined> {
  try {
    const entries = await readdir(folder, { withFileTypes: true });
    return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    return isGone(folder, error) ? [] : undefined;
  }
}

/** Undefined for a link that leads nowhere. It throws for one that can't be followed. */
function targetOf(link: string): { path: string; via: string[]; isFolder: boolean } | undefined {
  try {
    const isFolder = statSync(link).isDirectory();
    const via = new Set<string>();
    return { path: canonicalPath(link, via), via: [...via].map(pathId), isFolder };
  } catch (error) {
    if (isGone(link, error)) return undefined;
    throw error;
  }
}

/** A name that isn't UTF-8 can't be opened from here, and only seems to be gone. */
function isGone(path: string, error: unknown): boolean {
  const { code = "" } = error as NodeJS.ErrnoException;
  return ["ENOENT", "ENOTDIR", "ELOOP"].includes(code) && !path.includes("\uFFFD");
}

function isLoop(folder: Folder | undefined, path: string): boolean {
  return folder !== undefined && (folder.path === path || isLoop(folder.parent, path));
}
