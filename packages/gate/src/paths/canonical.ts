import { lstatSync, readdirSync, readlinkSync, realpathSync, type Stats } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, parse, resolve, sep } from "node:path";
import { AutentError } from "@autent/core";
import { quote } from "@autent/core/util";

// These calls are synchronous on purpose: each takes microseconds, far less than a trip to the thread pool.

const MOST_LINKS = 40;

/** Expands `~`, and collapses `..` as text, as the servers that we guard do. */
export function absolutePath(given: string, root: string): string {
  const inHome = given === "~" || given.startsWith("~/") || given.startsWith(`~${sep}`);
  return inHome ? resolve(homedir(), `.${given.slice(1)}`) : resolve(root, given);
}

/** A path as rules see it: with forward slashes on every system. */
export function pathId(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

export function isInside(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : `${folder}${sep}`);
}

/** Undefined for what isn't there. Any other failure throws, since an unknown file can't be judged. */
export function lookAt(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOTDIR") return undefined;
    throw unreadable(path, error);
  }
}

export function unreadable(path: string, error: unknown): AutentError {
  const code = (error as NodeJS.ErrnoException).code ?? "an error";
  return new AutentError("invalid_input", `The path ${quote(path)} can't be examined (${code}).`);
}

/**
 * The one name of the file that an absolute path leads to, whether or not it exists yet: no
 * symbolic links, and each name spelt as it is on the disk. `via` collects the other names that
 * the path had on the way.
 */
export function canonicalPath(absolute: string, via: Set<string> = new Set()): string {
  try {
    if (realpathSync.native(absolute) === absolute) return absolute;
  } catch {
    // It doesn't exist yet, or has a broken link. The walk tells which.
  }
  let current = parse(absolute).root;
  let pending = absolute.slice(current.length).split(sep).filter(Boolean);
  for (let links = 0; pending.length > 0; ) {
    const [name = "", ...rest] = pending;
    const entry = findEntry(current, name);
    // A link's target may hold `..`, and collapsing it past a missing name could land on another link.
    if (!entry && rest.includes("..")) throw unreadable(absolute, { code: "ENOENT" });
    if (!entry) return join(realpathSync.native(current), pending.join(sep).normalize("NFC"));
    if (!entry.stats.isSymbolicLink()) {
      [current, pending] = [entry.path, rest];
      continue;
    }
    if (++links > MOST_LINKS) throw unreadable(absolute, { code: "ELOOP" });
    via.add(join(entry.path, ...rest));
    const target = readlinkSync(entry.path);
    const { root } = parse(target);
    // Not collapsed as text: in a link's target, `..` leaves whichever folder the walk has reached.
    pending = [...target.slice(root.length).split(sep).filter(Boolean), ...rest];
    if (root) current = root;
  }
  return realpathSync.native(current);
}

/** Servers let a missing name stand for an entry that differs only in Unicode form, so we must too. */
export function findEntry(folder: string, name: string): { path: string; stats: Stats } | undefined {
  let path = join(folder, name);
  let stats = lookAt(path);
  // Even ASCII has twins: the Kelvin sign is "K" in NFC, and Greek has its own ";" and "`".
  if (!stats && /[^ -~]|[K;`]/.test(name) && lookAt(folder)?.isDirectory()) {
    const wanted = name.normalize("NFC");
    const twins = listFolder(folder).filter((entry) => entry.normalize("NFC") === wanted);
    if (twins.length > 1) {
      throw new AutentError(
        "invalid_input",
        `${quote(path)} could mean several files. Spell it as it is on the disk.`,
      );
    }
    path = join(folder, twins[0] ?? name);
    stats = lookAt(path);
  }
  return stats && { path, stats };
}

export function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    throw unreadable(folder, error);
  }
}

/** Whether the disk that holds a path ignores letter case, found by trying the nearest existing name. */
export function ignoresCase(path: string): boolean {
  for (let at = path; at !== dirname(at); at = dirname(at)) {
    const name = basename(at);
    const flipped = name.replace(/[a-z]/i, (letter) =>
      letter < "a" ? letter.toLowerCase() : letter.toUpperCase(),
    );
    const stats = flipped === name ? undefined : lookAt(at);
    if (!stats) continue;
    const twin = lookAt(join(dirname(at), flipped));
    return twin?.ino === stats.ino && twin.dev === stats.dev;
  }
  return false;
}

/** The file itself, and each link on the way to it: replacing one of those replaces the file. */
export function namesOf(file: string): string[] {
  const path = resolve(file);
  const via = new Set<string>();
  return [...new Set([canonicalPath(path, via), join(canonicalPath(dirname(path)), basename(path)), ...via])];
}
