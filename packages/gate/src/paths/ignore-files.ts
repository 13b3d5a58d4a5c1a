import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { lookAt, pathId } from "./canonical.ts";
import { type Glob, nameOf, readGlob, UNKNOWN_GLOB } from "./search-glob.ts";

interface Line {
  glob: Glob;
  /** It starts with `!`, and so takes a file back in, even a hidden one. */
  keeps: boolean;
  /** Where, in a path's id, the part below the ignore file's folder starts. */
  from: number;
  isAbove: boolean;
}

const LARGEST = 256 * 1024;

/** The ignore files that ripgrep obeys in one folder. Where they are unclear, a file counts as searched. */
export class IgnoreFiles {
  /** By kind of file, strongest first, and in each the nearest and latest line first. */
  readonly #lines: readonly (readonly Line[])[];
  readonly #inRepository: boolean;

  private constructor(lines: readonly (readonly Line[])[], inRepository: boolean) {
    this.#lines = lines;
    this.#inRepository = inRepository;
  }

  /** Those of the folders above the one that is searched. */
  static above(folder: string): IgnoreFiles {
    const parent = dirname(folder);
    if (parent === folder) return new IgnoreFiles([], false);
    return IgnoreFiles.above(parent).#with(parent, (name) => lookAt(join(parent, name)) !== undefined, true);
  }

  /** Adds those of a folder that holds these names. */
  within(folder: string, has: (name: string) => boolean): IgnoreFiles {
    return this.#with(folder, has, false);
  }

  /** Undefined if no line speaks of it. */
  keeps(id: string, isFolder: boolean): boolean | undefined {
    for (const lines of this.#lines) {
      for (const { glob, keeps, from, isAbove } of lines) {
        if (glob.foldersOnly && !isFolder) continue;
        // Before version 15, ripgrep misreads where a line from above the search starts.
        if (isAbove && glob.anchored) {
          if (keeps && glob.endings.some((ending) => nameOf(id).endsWith(ending))) return true;
        } else if (keeps ? glob.may(id.slice(from)) : glob.surely(id.slice(from))) return keeps;
      }
    }
    return undefined;
  }

  #with(folder: string, has: (name: string) => boolean, isAbove: boolean): IgnoreFiles {
    const isRepository = has(".git");
    const inRepository = isRepository || this.#inRepository;
    const from = pathId(join(folder, "x")).length - 1;
    const read = (name: string, isThere: boolean = has(name)): Line[] =>
      isThere ? linesOf(join(folder, name)).map((line) => ({ ...line, from, isAbove })) : [];
    // Git's own files hold only inside a repository, and not in one that is nested in it.
    const [rg = [], plain = [], git = [], exclude = []] = this.#lines.slice(
      0,
      isRepository || has(".jj") ? 2 : 4,
    );
    return new IgnoreFiles(
      [
        [...read(".rgignore"), ...rg],
        [...read(".ignore"), ...plain],
        inRepository ? [...read(".gitignore"), ...git] : [],
        [...read(".git/info/exclude", isRepository), ...exclude],
      ],
      inRepository,
    );
  }
}

function linesOf(file: string): Pick<Line, "glob" | "keeps">[] {
  const anythingKept = [{ glob: UNKNOWN_GLOB, keeps: true }];
  try {
    const stats = statSync(file);
    if (!stats.isFile() || stats.size > LARGEST) return anythingKept;
    // Ripgrep stops reading at a line that isn't UTF-8, and versions differ on a byte order mark.
    const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(readFileSync(file));
    return text
      .replace(/^\uFEFF!/, "!")
      .split("\n")
      .map((line) => line.trimEnd())
      .filter((line) => line !== "" && !line.startsWith("#"))
      .map((line) => ({ glob: readGlob(line.replace(/^!/, "")), keeps: line.startsWith("!") }))
      .reverse();
  } catch (error) {
    return ["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "") ? [] : anythingKept;
  }
}
