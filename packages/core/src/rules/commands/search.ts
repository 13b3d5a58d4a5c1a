import type { Argument, Invocation, Reach, Role } from "./program.ts";

/** A search prints from the files below its folders that pass its filters. */
export interface Search extends Reach {
  /** Any may be a file. The current folder is `.`, with `word` -1. */
  readonly folders: readonly Argument[];
  /** Globs for names, as grep takes them. */
  readonly only?: readonly string[];
  readonly except?: readonly string[];
  readonly exceptFolders?: readonly string[];
  /** As after ripgrep's `--glob`, in order, and after its `--type`. */
  readonly globs?: readonly string[];
  readonly types?: readonly string[];
}

const HERE: Argument = { text: ".", known: "text", word: -1 };
const FILTERS: readonly Role[] = ["only", "except", "exceptFolder", "glob", "type", "filter"];

/** What a command searches, if it does. Where in doubt, the answer takes in more. */
export function searchOf(
  call: Invocation,
  operands: readonly (readonly [Role, Argument])[],
): Search | undefined {
  const { search } = call.program;
  const specs = operands.flatMap(([role, it]) => (role === "revision" ? [it] : []));
  if (specs.length > 0) return pathspecSearch(call, specs);
  if (!search) return undefined;
  const named = operands.flatMap(([role, it]) => (role === "read" ? [it] : []));
  const folders = named.length > 0 ? named : [HERE];
  return call.open.length > 0 ? { folders, followsLinks: true } : { ...search, folders, ...filtersOf(call) };
}

/** git expands patterns itself, and their `*` crosses folders. A word before `--` may be a revision, so all of it. */
function pathspecSearch({ program, flagsEnd }: Invocation, specs: readonly Argument[]): Search | undefined {
  const wanted = specs.filter(({ text }) => !/^:[!^]|^:\(.*exclude/.test(text));
  const isPattern = ({ text, known }: Argument): boolean =>
    known === "text" && /^[^:]*[*?[\\]|^:[(/]/.test(text);
  const patterns = wanted.filter(isPattern);
  if (!program.search && patterns.length === 0) return undefined;
  const reach = program.search || { obeysIgnoreFiles: true };
  const paths = program.search ? wanted.filter((it) => !isPattern(it)) : [];
  const endings = patterns.map(({ text }) => `*${/^[^:]*(\.\w+)$/.exec(text)?.[1] ?? ""}`);
  if (paths.length === 0)
    return { ...reach, folders: [HERE], only: endings.length > 0 ? endings : undefined };
  const sure = paths.filter(({ word, text }) => word >= flagsEnd || /^\.|\/$/.test(text));
  return { ...reach, folders: sure.length > 0 && patterns.length === 0 ? paths : [HERE, ...paths] };
}

function filtersOf({ flags }: Invocation): Omit<Search, "folders"> {
  const found: Partial<Record<Role, string[]>> = {};
  for (const { kind, guessed, values } of flags) {
    if (!kind || !FILTERS.includes(kind.role)) continue;
    const [value] = values;
    if (kind.role === "filter" || guessed || value?.known !== "text") {
      // What we can't read may bring back anything, even what ripgrep would skip.
      return { skipsHidden: false, obeysIgnoreFiles: false };
    }
    // To grep the last filter that matches wins, and if the first one leaves out, the others only bring back.
    if (kind.role === "only" && found.except) found.only ??= ["*"];
    if (kind.role === "only") delete found.except;
    found[kind.role] ??= [];
    found[kind.role]?.push(value.text);
  }
  const { only, except, exceptFolder: exceptFolders, glob: globs, type: types } = found;
  return Object.fromEntries(
    Object.entries({ only, except, exceptFolders, globs, types }).filter(([, it]) => it),
  );
}
