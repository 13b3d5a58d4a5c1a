import { type Argument, baseName, type Use } from "@autent/core/internal";
import { findFilter } from "./find-filter.ts";
import type { Shell } from "./shell.ts";
import { ANYTHING, type Field, isKnown, type Listing, NUMBER, oneOf, TOKEN, type Value } from "./values.ts";

// Each of these is tried on a command's words, with a tab between them.
/** It prints only numbers. */
const COUNTS =
  /^(?:wc(?:\t-[lwcm]+)+|nproc|date\t\+%s|seq(?:\t\d+){1,3}|grep\t-[iEFv]*c[iEFv]*\t[^\t-][^\t]*(?:\t[^\t-][^\t]*)?)$/;
/** It prints some of the lines of its input, whole. */
const PICKS =
  /^(?:cat|tac|uniq|sort(?:\t-[urnVfz]+)*|(?:head|tail)(?:\t-n\t?\+?\d+|\t-\d+)?|[ef]?grep(?:\t-[viEFwxz]+)*\t[^\t-][^\t]*)$/;

/** The folders whose names a program prints, and what narrows them. */
interface Listed {
  folders: readonly Value[];
  search: Listing["search"];
}
type Lister = (words: readonly Field[], named: readonly Value[]) => Listed | undefined;

const SKIPS = { skipsHidden: true, obeysIgnoreFiles: true };
const flagsOf = (words: readonly Field[]): string[] =>
  words.map(({ text }) => text).filter((text) => text.startsWith("-"));

const fd: Lister = (words, folders) => {
  const flags = flagsOf(words);
  const endings = words.filter((_, at) => /^(?:-e|--extension)$/.test(words[at - 1]?.text ?? ""));
  const only = endings.map(
    ({ text }) => `*${text.replace(/[a-z]/gi, (it) => `[${it.toLowerCase()}${it.toUpperCase()}]`)}`,
  );
  const isPlain = flags.every((flag) =>
    /^(?:-[etd0gis]|-t[fd]|--(?:extension|type|max-depth|glob))$/.test(flag),
  );
  const isNarrowed =
    only.length > 0 && endings.every(({ known, text }) => known === "text" && /^\w+$/.test(text));
  return { folders, search: isPlain ? { ...SKIPS, ...(isNarrowed && { only }) } : { followsLinks: true } };
};

/** The programs that list files without searching in them. Any other lists all below the folders that it names. */
const LISTERS: ReadonlyMap<string, Lister> = new Map(
  Object.entries<Lister>({
    find: (words) => {
      const start = words.findIndex(({ text }, at) => at > 0 && !/^-[HLP]$/.test(text));
      const rest = start < 0 ? [] : words.slice(start);
      const end = rest.findIndex(({ text }) => /^(?:-.|[(!]$)/.test(text));
      // Some systems have more flags before the folders.
      if (end === 0 && /^-(?:[EXxsdfDO]\w?|-)$/.test(rest[0]?.text ?? "")) return undefined;
      const followsLinks = flagsOf(words).some((flag) => flag === "-L" || flag === "-follow");
      const folders = (end < 0 ? rest : rest.slice(0, end)).map(({ value }) => value);
      return { folders, search: { ...findFilter(end < 0 ? [] : rest.slice(end)), followsLinks } };
    },
    ls: (words, folders) => {
      const flags = flagsOf(words);
      if (!flags.every((flag) => /^-[1aAdtrSUvX]+$/.test(flag))) return undefined;
      const skipsHidden = !flags.some((flag) => /[aA]/.test(flag));
      return { folders, search: { skipsHidden, exceptFolders: ["*"] } };
    },
    git: (words, named) => {
      const flags = flagsOf(words);
      const seesIgnored = flags.some((flag) => /^(?:-[a-z]*i[a-z]*|--ignored|--no-index)$/.test(flag));
      const seesOthers =
        flags.some((flag) => /^(?:-[a-z]*o[a-z]*|--others)$/.test(flag)) &&
        !flags.includes("--exclude-standard");
      const obeysIgnoreFiles = !seesIgnored && !seesOthers;
      const paths = words.some(({ text }) => text === "ls-files")
        ? named
        : words
            .slice(words.findIndex(({ text }) => text === "--") + 1 || words.length)
            .map(({ value }) => value);
      const texts = paths.every(isKnown) ? paths.flatMap((value) => value.texts) : ["*"];
      if (!texts.some((text) => /[*?[\\:]/.test(text)))
        return { folders: paths, search: { obeysIgnoreFiles } };
      if (texts.some((text) => /^(?:\.\.|[:/])/.test(text))) return undefined;
      return {
        folders: [],
        search: { obeysIgnoreFiles, only: texts.map((text) => /\*\.\w+$/.exec(text)?.[0] ?? "*") },
      };
    },
    fd,
    fdfind: fd,
    rg: (words, folders) => {
      const valuesOf = (flag: RegExp): string[] =>
        words.filter((_, at) => flag.test(words[at - 1]?.text ?? "")).map(({ text }) => text);
      const isPlain =
        words.every(({ known }) => known === "text") &&
        flagsOf(words).every((flag) => /^(?:-[gt0]|--(?:files|glob|type))$/.test(flag));
      const filters = { ...SKIPS, globs: valuesOf(/^(?:-g|--glob)$/), types: valuesOf(/^(?:-t|--type)$/) };
      return { folders, search: isPlain ? filters : { followsLinks: true } };
    },
  }),
);

/** What a command prints. */
export function outputOf(
  shell: Shell,
  words: readonly Field[],
  use: Use,
  cwds: Value,
  valueAt: (argument: Argument) => Value,
): Value {
  const isText = words.length < 8 && words.every(({ known }) => known === "text");
  const line = isText ? words.map(({ text }) => text.replaceAll("\t", " ")).join("\t") : "";
  if (COUNTS.test(line)) return NUMBER;
  if (PICKS.test(line)) return shell.input.texts.length === 0 ? shell.input : ANYTHING;
  if (line === "pwd") return { ...ANYTHING, other: "operand" };
  if (use.output === "value") return TOKEN;
  if (use.output !== "names" || !isKnown(cwds)) return ANYTHING;

  const named = use.files.filter(({ word, text }) => text === words[word]?.text).map(valueAt);
  const lister = LISTERS.get(baseName(words[0]?.text ?? ""));
  const { folders: searched, ...filters } = use.search ?? { folders: undefined };
  const listed: Listed | undefined = searched
    ? { folders: searched.map(valueAt), search: filters }
    : lister
      ? lister(words, named)
      : { folders: named, search: {} };
  if (!listed) return ANYTHING;
  const { folders, search } = listed;
  // A folder is seldom named like a file.
  const hasEndings = search.only?.every((glob) => /^\*\.[\w.[\]]+$/.test(glob)) ?? false;
  const areFiles = searched !== undefined || hasEndings || /^(?:git|rg)$/.test(words[0]?.text ?? "");
  const listings: Listing[] = [];
  for (const value of folders.length > 0 ? folders : [oneOf(["."])]) {
    if (value.other === "anything" || value.other === "operand") return ANYTHING;
    shell.spend(value.texts.length * cwds.texts.length);
    // A name that it was given may be a folder's.
    for (const { folder, cwd, search: own } of value.listings)
      listings.push({ folder, cwd, search: { ...search, followsLinks: own.followsLinks } });
    for (const folder of value.other ? ["."] : value.texts)
      for (const cwd of cwds.texts) listings.push({ search, folder, cwd, areFiles });
  }
  return { texts: [], listings };
}
