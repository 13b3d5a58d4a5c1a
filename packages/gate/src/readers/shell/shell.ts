import type { Word } from "@autent/core/internal";
import { quote } from "@autent/core/util";
import type { Function as Definition, ParsedScript } from "unbash";
import type { SearchOf } from "../../paths/search.ts";
import type { Disk } from "./disk.ts";
import { type State, variable, withVariable } from "./state.ts";
import { ANYTHING, type Field, type Value } from "./values.ts";
import { isHarmless } from "./variables.ts";

/** Files that something is done to. */
export interface FileUse {
  readonly action: "read" | "write" | "delete";
  readonly value: Value;
  /** The folders that a relative name could be in. */
  readonly folders: Value;
  readonly recursive?: boolean;
  /** The program isn't known, so it may change the file too. */
  readonly isGuess?: boolean;
  /** The filters of a search below it. */
  readonly search?: Omit<SearchOf, "folder">;
}

export type Finding =
  | {
      readonly kind: "command";
      readonly words: readonly Word[];
      readonly files: readonly FileUse[];
      /** Texts in a program that it runs, which may be names of files. */
      readonly mentions?: Pick<FileUse, "value" | "folders">;
      /** The folders that it could run in. */
      readonly folders?: Value;
      /** Its input, a variable or an unknown word has a say in what it does. */
      readonly isSteered?: boolean;
    }
  /** A wrapper or a builtin that needs no allow, though a rule may still restrict it. */
  | { readonly kind: "aside"; readonly words: readonly Word[] }
  | { readonly kind: "redirect"; readonly file: FileUse }
  /** Something could run that isn't among the commands. */
  | { readonly kind: "script"; readonly why?: string; readonly files?: readonly FileUse[] };

/** How a command ends: the state if it succeeds, the state if it fails, and what it prints. */
export interface Outcome {
  readonly ok: State;
  readonly failed: State;
  readonly output: Value;
}

/** The walk of one script, as the parts that read words and commands see it. */
export interface Shell {
  state: State;
  /** The text of the innermost command that is being walked. */
  part: string;
  /** What the standard input holds. */
  input: Value;
  /** The standard input is a pipe, a file or a heredoc. */
  isFed: boolean;
  /** The script has put a variable in the environment. */
  hasExports: boolean;
  /** A command so far may have changed the disk. */
  hasChanged: boolean;
  /** Globs may match other names than they do now, as after a change of options. */
  hasGlobOptions: boolean;
  isInFunction: boolean;
  /** How many times the loops around this point have it walked. */
  rounds: number;
  /** The text goes to a shell that may lack what bash and zsh add to POSIX. */
  isOtherShell: boolean;
  /** The names that have been given elements, which a plain assignment leaves in place. */
  readonly arrays: Set<string>;
  readonly disk: Disk;
  readonly findings: Finding[];
  /** The states at each `break`, `continue` and `return`. */
  readonly jumps: State[];
  /** Counts work, and ends the walk if there is too much. */
  spend(steps: number): void;
  /** Goes one level deeper, and ends the walk if that is too deep. */
  nested<Result>(work: () => Result): Result;
  /** The text from a node's start to a position. */
  sourceOf(node: { pos: number }, end: number): string;
  /** Whether a function of this name would hide a builtin or a well-known program. */
  isTaken(name: string): boolean;
  define(definition: Definition): void;
  /** Walks a script in this shell. */
  run(script: ParsedScript | string): Outcome;
  call(definition: Definition, parameters: readonly Field[] | undefined): Outcome;
}

/** `why` goes on from the text of the command at fault. */
export function giveUp(shell: Shell, why = "has a form, flag or value that could make other code run"): void {
  if (shell.findings.at(-1)?.kind !== "script")
    shell.findings.push({ kind: "script", why: `${quote(shell.part)} ${why}.` });
}

export function ended({ state }: Shell, output: Value = ANYTHING): Outcome {
  return { ok: state, failed: state, output };
}

/** Does something in another process, whose state is lost. */
export function apart<Result>(shell: Shell, state: State, input: Value, work: () => Result): Result {
  const { isOtherShell, isInFunction } = shell;
  const before = { state: shell.state, input: shell.input, isOtherShell, isInFunction };
  const jumps = shell.jumps.length;
  Object.assign(shell, { state, input });
  const result = work();
  Object.assign(shell, before);
  shell.jumps.length = jumps;
  return result;
}

export function assign(shell: Shell, name: string, value: Value, isExported = false): void {
  const isPlain = value.texts.length === 1 && !value.other && value.listings.length === 0;
  if (!isHarmless(name, isExported, isPlain ? value.texts[0] : undefined))
    giveUp(shell, `sets ${quote(name)}, which isn't known to be harmless`);
  shell.hasExports ||= isExported;
  shell.spend(shell.state.variables.size >> 4);
  // Bash sets `_` itself, after each command.
  shell.state = withVariable(shell.state, name, name === "_" ? ANYTHING : value);
}

export const foldersOf = (shell: Shell): Value => variable(shell.state, "PWD");

/** Notes that a command may have made these files. One that looks like a flag would be one, if a later glob matched it. */
export function noteChange(shell: Shell, names: readonly string[]): void {
  shell.hasChanged = true;
  shell.hasGlobOptions ||= names.some((name) => /(?:^|\/)-[^/]+$/.test(name));
}
