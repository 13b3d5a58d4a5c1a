import type { Word } from "./words.ts";

/** What a flag's value or an operand is. */
export type Role =
  | "text"
  // A file: its contents are read, it is written, both, it is deleted, read and deleted, or only its name is used.
  | "read"
  | "write"
  | "edit"
  | "delete"
  | "move"
  | "name"
  /** A file that names the files to read. */
  | "list"
  /** The folder to work in. */
  | "folder"
  /** Text, or a file behind `@` or `<`, as curl takes them. */
  | "data"
  /** A file that is read as git names it: perhaps behind a revision and a colon, or by a pattern. */
  | "revision"
  // The filters of a search. A `glob` and a `type` are ripgrep's, and a `filter` is one that we don't read.
  | "only"
  | "except"
  | "exceptFolder"
  | "glob"
  | "type"
  | "filter"
  /** The words up to `;` or `{} +`. */
  | "command"
  /** Text, after which no flag is the program's own. */
  | "last";

/** What a search leaves out or takes in unasked. */
export interface Reach {
  readonly skipsHidden?: boolean;
  readonly obeysIgnoreFiles?: boolean;
  readonly followsLinks?: boolean;
}

export type Output = "value" | "names" | "text";

/** What a program does, which its flags may change. */
export interface Behaviour {
  /** The operands' roles in order. One may end in `*`, and takes those that the others leave. Default `read*`. */
  readonly operands?: string;
  /** It changes nothing with `any` flags, or with the `listed` ones that have no mark. */
  readonly readOnly?: "any" | "listed" | false;
  /** A further condition of being read-only. */
  readonly provided?: (call: Invocation) => boolean;
  /** It takes a folder with all that is below it. */
  readonly recursive?: boolean;
  /** It prints from the files below the folders that it reads, or below the current one. */
  readonly search?: Reach | false;
  /** It reads files that its input names. */
  readonly readsListed?: boolean;
  /** The words after its flags are another command, which a deny or ask is held against too. */
  readonly runs?: boolean;
  /** It prints a `value` that is no flag and names no file, or `names` of files. Default `text`. */
  readonly output?: Output | ((call: Invocation) => Output);
  /** Files that no role can express. */
  readonly files?: (call: Invocation) => readonly (readonly [Role, Argument])[];
}

/** A row of the table: a program, or one of its subcommands. */
export interface Program extends Behaviour {
  /**
   * Flags, apart by spaces: `o|output=write`. Synonyms are joined by `|`, and one letter is a short flag.
   * Then `=` if it takes a value, `==` two, or `?` if it may have one attached; then the value's role, if not text.
   * A leading `!` marks a flag that isn't read-only, and `!!` one that loads other code. `D>d,f` is short for others,
   * and `#` stands for a number, as in `-5`, and `+` for a word such as `+nightly`.
   */
  readonly flags?: string;
  /** The values that make a marked flag harmless, tried on `name=value`. */
  readonly harmless?: RegExp;
  /** Long flags may be cut short (the default), are `exact`, or need only one dash and never bundle (`words`). */
  readonly style?: "exact" | "words";
  /** Its flags end at the first operand. */
  readonly stops?: boolean;
  /** Its first word is a bundle of flags even with no dash. */
  readonly dashless?: boolean;
  /** Subcommands, each under its names joined by `|`. */
  readonly sub?: Table;
  /** Subcommands that are short for longer ones, as `docker rm` is for `docker container rm`. */
  readonly short?: Readonly<Record<string, string>>;
  /** The subcommand that runs a script, which may be left out or have one of the script's name in its place. */
  readonly implicit?: string;
  /** Its flags come only before the subcommand. */
  readonly leading?: boolean;
  /** What changes if one of these flags, joined by `|`, is there. Later ones win. */
  readonly when?: Readonly<Record<string, Behaviour>>;
  /** Each operand is a job of its own, so their order doesn't matter to a deny or ask. */
  readonly unordered?: boolean;
  /** What prints its version, besides `--version`; `false` if even that may do more. */
  readonly version?: string | false;
  /** Flags that its operands amount to. */
  readonly implies?: (call: Invocation) => readonly string[];
}

export type Table = Readonly<Record<string, Program>>;

/** A word, or the end of one, with its place in the command. */
export interface Argument extends Word {
  /** The index of its word. */
  readonly word: number;
}

export interface FlagKind {
  /** Its synonyms, with no dashes. */
  readonly names: readonly string[];
  readonly takes?: "=" | "==" | "?";
  readonly role: Role;
  readonly mark?: "!" | "!!";
  readonly means?: readonly string[];
}

export interface Flag {
  readonly names: readonly string[];
  /** Absent if the table lacks it. */
  readonly kind?: FlagKind;
  /** It is cut short, or in a bundle that might be something else. */
  readonly guessed: boolean;
  readonly values: readonly Argument[];
  readonly word: number;
  /** How many subcommands come before it. */
  readonly depth: number;
}

/** A command, taken apart. */
export interface Invocation {
  readonly words: readonly Word[];
  /** The program's row. */
  readonly root: Program;
  /** The row of its last subcommand, as its flags change it. */
  readonly program: Program;
  /** Its subcommands, each under its first name. */
  readonly path: readonly Argument[];
  /** The table lacks the program, or its last subcommand. */
  readonly unlisted: boolean;
  readonly flags: readonly Flag[];
  readonly operands: readonly Argument[];
  /** The index of the first word that can be no flag, as after `--`. */
  readonly flagsEnd: number;
  /** The unknown words that stand where they could be flags. */
  readonly open: readonly Argument[];
  /** The flags that it could take there. */
  readonly kinds: ReadonlyMap<string, FlagKind>;
}

/** The commands that its flags hold, as find's `-exec` does. `{}` stands for names that are found. */
export function heldCommands(call: Invocation): Word[][] {
  return call.flags.flatMap(({ kind, values }) => {
    if (kind?.role !== "command") return [];
    const words = /^[;+]$/.test(values.at(-1)?.text ?? "") ? values.slice(0, -1) : values;
    return [
      words.map(
        (it): Word => (it.known === "text" && it.text.includes("{}") ? { ...it, known: "operand" } : it),
      ),
    ];
  });
}

/** Its subcommands, then its operands. */
export function positional(call: Invocation): Argument[] {
  return [...call.path, ...call.operands];
}

export function isSameFlag(a: Flag, b: Flag): boolean {
  return a.names.some((name) => b.names.includes(name));
}

/** The flags of a call that have one of these names, joined by `|`. */
export function flagsNamed(call: Pick<Invocation, "flags">, names: string): Flag[] {
  const wanted = names.split("|");
  return call.flags.filter((flag) => flag.names.some((name) => wanted.includes(name)));
}

export function has(call: Pick<Invocation, "flags">, names: string): boolean {
  return flagsNamed(call, names).length > 0;
}

export function valuesOf(call: Invocation, names: string): Argument[] {
  return flagsNamed(call, names).flatMap((flag) => flag.values);
}

/** A condition: at most so many operands, none of which might turn out to be several. */
export function atMost(count: number): (call: Invocation) => boolean {
  return ({ operands }) => operands.length <= count && operands.every(({ known }) => known === "text");
}

/** A condition: each operand is known, and matches. */
export function each(pattern: RegExp): (call: Invocation) => boolean {
  return ({ operands }) => operands.every(({ text, known }) => known === "text" && pattern.test(text));
}
