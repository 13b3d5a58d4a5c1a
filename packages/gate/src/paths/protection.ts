import { statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Access, Rule } from "@autent/core";
import { absolutePath, canonicalPath, ignoresCase, isInside, lookAt, pathId } from "./canonical.ts";

/** A path that a call would act on. */
export interface Touch {
  action: string;
  path: string;
  /** Whether it acts on all that is below the path too. */
  recursive: boolean;
}

interface Guarded {
  path: string;
  /** What a call can't do to it, for the refusal. */
  rule: string;
  readable: boolean;
}

/** Keeps calls away from the files that decisions rest on. No rule can lift this. */
export class Protection {
  /** The database's files. */
  readonly unreadable: readonly string[];
  readonly #files: readonly Guarded[];

  constructor(policyFile: string | undefined, databaseFiles: readonly string[]) {
    const [database] = databaseFiles;
    // SQLite keeps its side files beside the real file, and not beside a link to it.
    const beside = (file: string): string[] =>
      database !== undefined && file.startsWith(database)
        ? [`${canonicalPath(database)}${file.slice(database.length)}`]
        : [];
    this.#files = [
      ...(policyFile === undefined ? [] : namesOf(policyFile)).map((path) => ({
        path,
        rule: "change autent's policy file",
        readable: true,
      })),
      ...[...new Set(databaseFiles.flatMap((file) => [...namesOf(file), ...beside(file)]))].map((path) => ({
        path,
        rule: "read or change autent's database",
        readable: false,
      })),
    ];
    this.unreadable = this.#files.filter(({ readable }) => !readable).map(({ path }) => path);
  }

  /** A search that only comes by the database is not refused for it, but asks. This is the rule that asks. */
  ruleFor(requests: readonly Access[]): Rule | undefined {
    if (!requests.some(({ also }) => also)) return undefined;
    const ids = this.unreadable.map(pathId);
    if (!requests.some(({ also }) => also?.some(({ resource }) => ids.includes(resource.id))))
      return undefined;
    return {
      id: "autent-database",
      effect: "ask",
      priority: Number.MAX_SAFE_INTEGER,
      resources: ids.map((exact) => ({ type: "path", id: { exact } })),
      reason: "That is autent's database. Narrow the search, or keep the database outside the folder.",
    };
  }

  /** The reason to refuse, if there is one. */
  violation({ action, path, recursive }: Touch): string | undefined {
    const files = this.#files.filter((file) => !(file.readable && action === "read"));
    const reaches = (from: string, file: string): boolean =>
      from === file || (recursive && isInside(file, from));
    const hit = files.find(
      (file) =>
        reaches(path, file.path) ||
        (reaches(path.toLowerCase(), file.path.toLowerCase()) && ignoresCase(path)),
    );
    const found = hit ?? hardLinkAmong(path, files);
    const way =
      found?.readable && action === "call"
        ? " This one names it, and might. To read it, use a tool that only reads."
        : "";
    return found && `No guarded call may ${found.rule}, whatever the rules say.${way}`;
  }

  /**
   * For a tool with no path mapping, where nobody has said what its arguments mean: any text in them
   * that names a protected file is taken to mean that file.
   */
  mention(args: unknown, root: string, depth: number, orAbove = false): string | undefined {
    if (typeof args === "string") {
      if (args.length > 4096 || args.includes("\0")) return undefined;
      const name = basename(args).toLowerCase();
      const couldBe = orAbove
        ? args.split("/").every((part) => Buffer.byteLength(part) <= 255)
        : this.#files.some((file) => basename(file.path).toLowerCase() === name);
      const given =
        orAbove && /^file:/i.test(args) && URL.canParse(args) ? decodeURI(new URL(args).pathname) : args;
      return couldBe
        ? this.violation({
            action: "call",
            path: canonicalPath(absolutePath(given, root)),
            recursive: orAbove,
          })
        : undefined;
    }
    if (typeof args !== "object" || args === null || depth === 0) return undefined;
    for (const value of Object.values(args)) {
      const reason = this.mention(value, root, depth - 1, orAbove);
      if (reason) return reason;
    }
    return undefined;
  }
}

/** The file itself, and each link on the way to it: replacing one of those replaces the file. */
function namesOf(file: string): string[] {
  const path = resolve(file);
  const via = new Set<string>();
  return [...new Set([canonicalPath(path, via), join(canonicalPath(dirname(path)), basename(path)), ...via])];
}

function hardLinkAmong(path: string, files: readonly Guarded[]): Guarded | undefined {
  const stats = files.length > 0 ? lookAt(path) : undefined;
  if (!stats?.isFile() || stats.nlink < 2) return undefined;
  return files.find((file) => {
    const other = statSync(file.path, { throwIfNoEntry: false });
    return other?.ino === stats.ino && other.dev === stats.dev;
  });
}
