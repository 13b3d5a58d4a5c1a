import { globsOfType } from "./file-types.ts";
import { type Glob, nameOf, readGlob, UNKNOWN_GLOB } from "./search-glob.ts";

/** What narrows a search. One that isn't understood narrows nothing. */
export interface Filters {
  /** Names of files, as after grep's `--include`. */
  only?: readonly string[];
  /** Names of files, as after grep's `--exclude`. They win over `only`, so leave out one that a later flag could undo. */
  except?: readonly string[];
  /** Names of folders, as after grep's `--exclude-dir`. */
  exceptFolders?: readonly string[];
  /** As after ripgrep's `--glob`, in order: `!` excludes, and the last that matches wins. */
  globs?: readonly string[];
  /** As after ripgrep's `--type`. */
  types?: readonly string[];
  skipsHidden?: boolean;
}

interface Step {
  glob: Glob;
  keeps: boolean;
  on?: "files" | "folders";
}

const MOST_FILTERS = 200;

/** Tells which entries below a folder a search could open, in the order that ripgrep weighs its filters. */
export class SearchFilter {
  /** Each file that could be searched ends with one of these. */
  readonly endings: readonly string[];
  /** The last given comes first. */
  readonly #steps: readonly Step[];
  readonly #types: readonly Glob[];
  readonly #needsMatch: boolean;
  readonly #skipsHidden: boolean;
  readonly #starts: readonly string[];

  /** `starts` holds each text that the tool might put before a path below the folder, when it tries a glob. */
  constructor(filters: Filters, starts: readonly string[]) {
    const { only = [], except = [], exceptFolders = [], globs = [], types = [], skipsHidden } = filters;
    const isTooMany = [only, except, exceptFolders, globs, types].flat().length > MOST_FILTERS;
    const steps: Step[] = isTooMany
      ? [{ glob: UNKNOWN_GLOB, keeps: true }]
      : [
          ...only.map((text): Step => ({ glob: included(text), keeps: true })),
          ...globs.map((text) => ({ glob: readGlob(text.replace(/^!/, "")), keeps: !text.startsWith("!") })),
          ...except.map((text): Step => ({ glob: excluded(text), keeps: false, on: "files" })),
          ...exceptFolders.map((text): Step => ({ glob: excluded(text), keeps: false, on: "folders" })),
        ];
    this.#steps = steps.reverse();
    this.#types = isTooMany ? [] : types.flatMap(globsOfType).map(readGlob);
    this.#needsMatch = steps.some(({ keeps }) => keeps);
    this.#skipsHidden = skipsHidden ?? false;
    this.#starts = starts;
    const wanted = this.#needsMatch
      ? steps.filter(({ keeps }) => keeps).map(({ glob }) => glob)
      : this.#types;
    this.endings = wanted.length > 0 ? wanted.flatMap(({ endings }) => endings) : [""];
  }

  /** `isKept` gives what the ignore files say. */
  passes(path: string, isFolder: boolean, isKept: () => boolean | undefined): boolean {
    for (const { glob, keeps, on } of this.#steps) {
      if (isFolder ? on === "files" : on === "folders" || glob.foldersOnly) continue;
      const starts = glob.anchored ? this.#starts : this.#starts.slice(0, keeps ? undefined : 1);
      if (keeps ? starts.some((at) => glob.may(at + path)) : starts.every((at) => glob.surely(at + path)))
        return keeps;
    }
    if (!isFolder && this.#needsMatch) return false;
    const hasTypes = !isFolder && this.#types.length > 0;
    if (hasTypes && !this.#types.some((glob) => glob.may(path))) return false;
    return isKept() ?? (hasTypes || !(this.#skipsHidden && nameOf(path).startsWith(".")));
  }
}

/** BSD's grep tries a name on the whole path too, where a star crosses slashes. */
function included(text: string): Glob {
  const isUnclear = process.platform !== "linux" && !/^\*?[^*?/]*$/.test(text);
  const glob = isUnclear ? UNKNOWN_GLOB : readGlob(text);
  // To grep, braces are ordinary characters.
  if (!text.includes("{")) return glob;
  return {
    ...glob,
    may: (path) => glob.may(path) || nameOf(path).includes("{"),
    endings: [...glob.endings, text.split(/[*?\]]/).at(-1) ?? ""],
  };
}

function excluded(text: string): Glob {
  const name = text.replace(/\/+$/, "");
  return /[{}/]/.test(name) ? UNKNOWN_GLOB : readGlob(name === text ? name : `${name}/`);
}
