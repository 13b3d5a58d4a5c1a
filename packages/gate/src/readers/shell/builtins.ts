import { evaluate } from "./arithmetic.ts";
import { apart, assign, ended, foldersOf, giveUp, type Outcome, type Shell } from "./shell.ts";
import { childOf, joined, variable, withVariable } from "./state.ts";
import {
  ANYTHING,
  EMPTY,
  either,
  type Field,
  isKnown,
  isNumber,
  oneOf,
  orEmpty,
  type Value,
} from "./values.ts";
import { isHarmless } from "./variables.ts";
import { unwrap } from "./wrappers.ts";

/** It gets the words after the name. With no outcome, it prints anything and leaves the state as it has set it. */
// biome-ignore lint/suspicious/noConfusingVoidType: most give nothing
type Builtin = (shell: Shell, words: readonly Field[]) => Outcome | void;

const NAME = /^[A-Za-z_]\w*$/;
const SET_FLAG = /^[-+][euxvCEo]+$/;
const SET_OPTION = /^(?:errexit|nounset|pipefail|xtrace|verbose|noclobber|errtrace)$/;
const GLOB_OPTION = /^(?:nullglob|dotglob|globstar|extglob|nocaseglob|failglob|noglob)$/;

const isText = (word: Field | undefined, pattern: RegExp): boolean =>
  word?.known === "text" && pattern.test(word.text);

/** Gives each named variable a value, unless the builtin fails. */
function fill(shell: Shell, names: readonly Field[], value: Value): Outcome {
  const before = shell.state;
  for (const name of names) {
    if (isText(name, NAME)) assign(shell, name.text, value);
    else giveUp(shell);
  }
  return { ok: shell.state, failed: joined(shell.state, before), output: EMPTY };
}

const jump: Builtin = (shell) => {
  shell.jumps.push(shell.state);
  return ended(shell, EMPTY);
};

const declare =
  (isExport: boolean): Builtin =>
  (shell, words) => {
    // What is made local comes back when the function ends, as it was here.
    if (shell.isInFunction && !isExport) shell.jumps.push(shell.state);
    const makesArrays = words.some((word) => isText(word, /^-a$/));
    for (const word of words) {
      if (isText(word, /^--$/) || (!isExport && isText(word, /^-a$/))) continue;
      const [, name, sign] = /^([A-Za-z_]\w*)(=|$)/.exec(word.text) ?? [];
      if (name === undefined || word.many || (!sign && word.known !== "text")) giveUp(shell);
      else {
        const texts = word.value.texts.map((text) => text.slice(name.length + 1));
        const given = word.value.other && !word.isAssignment ? ANYTHING : word.value;
        const value = sign ? { ...given, texts } : either(variable(shell.state, name), oneOf([""]));
        if (makesArrays) shell.arrays.add(name);
        // Where the variable is an array, a value in parentheses is read as words to expand.
        const couldBeList =
          shell.arrays.has(name) &&
          !(word.isAssignment && word.text.startsWith(`${name}=(`)) &&
          !isKnown(value);
        if (sign && (couldBeList || texts.some((text) => text.startsWith("(")))) giveUp(shell);
        assign(shell, name, value, isExport);
      }
    }
    return ended(shell, words.length > 0 ? EMPTY : ANYTHING);
  };

const read: Builtin = (shell, words) => {
  const { flags, command, isUnclear } = unwrap({ flags: "r s d= n= N= t= u= p= a=" }, [
    words[0] as Field,
    ...words,
  ]);
  if (isUnclear) giveUp(shell);
  const array = flags.get("a");
  if (array) shell.arrays.add(array.text);
  const names = array
    ? [array]
    : command.length > 0
      ? command
      : [{ text: "REPLY", known: "text", value: EMPTY } as const];
  const isWhole = [...flags].every(
    ([name, value]) => name === "r" || (name === "d" && isText(value ?? undefined, /^$/)),
  );
  const isLine = isWhole && names.length === 1 && shell.input.texts.length === 0;
  return fill(shell, names, isLine ? orEmpty(shell.input) : ANYTHING);
};

const set: Builtin = (shell, words) => {
  for (let at = 0; at < words.length; at++) {
    const word = words[at] as Field;
    if (isText(word, /^--$/)) {
      shell.state = { ...shell.state, parameters: words.slice(at + 1) };
      break;
    }
    if (isText(word, /^[-+]f$/)) shell.hasGlobOptions = true;
    else if (!isText(word, SET_FLAG)) giveUp(shell);
    for (const _ of word.text.match(/o/g) ?? []) if (!isText(words[++at], SET_OPTION)) giveUp(shell);
  }
};

const trap: Builtin = (shell, words) => {
  const [action] = isText(words[0], /^--$/) ? words.slice(1) : words;
  if (!action || isText(action, /^-[lp]?$/)) return;
  if (action.known !== "text") giveUp(shell);
  // It runs at some later time, in whichever folder that is, and must leave the shell as it finds it.
  const later = withVariable(childOf(shell.state), "PWD", either(foldersOf(shell), ANYTHING));
  const state = { ...later, functions: shell.state.functions };
  const { ok, failed } = apart(shell, state, ANYTHING, () => shell.run(action.text));
  const isLast = words.slice(words.indexOf(action) + 1).every((word) => isText(word, /^(?:EXIT|0)$/));
  if (!isLast && (ok.variables !== state.variables || failed.variables !== state.variables)) giveUp(shell);
};

/** The builtins that only steer the script. They need no allow. */
export const STEERING: ReadonlyMap<string, Builtin> = new Map(
  Object.entries<Builtin>({
    ":": (shell) => ended(shell, EMPTY),
    break: jump,
    continue: jump,
    return: jump,
    exit: (shell, words) => {
      const isSure = words.length === 0 || (words.length === 1 && isText(words[0], /^\d+$/));
      shell.state = isSure ? { ...shell.state, isPastExit: true } : shell.state;
      return ended(shell, EMPTY);
    },
    export: declare(true),
    declare: declare(false),
    typeset: declare(false),
    local: (shell, words) => {
      // Outside a function it fails, and sets nothing.
      if (!shell.isInFunction) giveUp(shell);
      return declare(false)(shell, words);
    },
    unset: (shell, words) => {
      for (const word of words) {
        if (isText(word, /^-v$/)) continue;
        if (!isText(word, NAME) || !isHarmless(word.text, false, "") || shell.state.functions.has(word.text))
          giveUp(shell);
        shell.state = withVariable(shell.state, word.text, ANYTHING);
      }
    },
    let: (shell, words) => {
      const before = shell.state;
      for (const word of words)
        evaluate(shell, word.known === "text" && !word.text.includes("$") ? word.text : "[");
      shell.state = joined(shell.state, before);
    },
    read,
    set,
    shift: (shell) => {
      shell.state = { ...shell.state, parameters: undefined };
    },
    shopt: (shell, words) => {
      if (!words.every((word) => isText(word, /^-[suq]$/) || isText(word, GLOB_OPTION))) giveUp(shell);
      shell.hasGlobOptions = true;
    },
    mapfile,
    readarray: mapfile,
    trap,
    wait: (shell, words) => {
      if (words.some((word) => !isNumber(word.value) && !isText(word, /^(?:-n|%\w*)$/))) giveUp(shell);
    },
  }),
);

function mapfile(shell: Shell, words: readonly Field[]): Outcome {
  if (words.length !== 2 || !isText(words[0], /^-t$/)) giveUp(shell);
  shell.arrays.add(words.at(-1)?.text ?? "");
  return fill(shell, words.slice(-1), shell.input.texts.length === 0 ? orEmpty(shell.input) : ANYTHING);
}

const couldBe = ({ value }: Field, pattern: RegExp): boolean =>
  value.other === "anything" || value.texts.some((text) => pattern.test(text));

/** `-v NAME` evaluates a subscript in the name. */
const test: Builtin = (shell, words) => {
  for (const [at, word] of words.entries()) {
    const next = words[at + 1];
    const couldBeElement = next !== undefined && (couldBe(next, /\[/) || next.value.other === "operand");
    if (couldBe(word, /^-[vR]$/) && (word.many || couldBeElement)) giveUp(shell);
  }
};

/** `-v` and `%n` set a variable. */
const printf: Builtin = (shell, words) => {
  const [first, second] = words;
  const isNamed = isText(first, /^-v$/) && second !== undefined;
  if (isNamed) shell.state = fill(shell, [second], ANYTHING).failed;
  const [format, ...rest] = words
    .slice(isNamed ? 2 : 0)
    .filter((word, at) => at > 0 || !isText(word, /^--$/));
  if (!format || (rest.length === 0 && !format.many)) return;
  if (couldBe(format, /^-v|%[^a-zA-Z%]*[hjlLtz]*n/) || format.value.other === "operand") giveUp(shell);
};

const runsText: Builtin = (shell) => giveUp(shell, "runs other text, or changes what later words mean");

/** The builtins that are commands like any other, but may do more than their words say. */
export const CHECKED: ReadonlyMap<string, Builtin> = new Map([
  ["test", test],
  ["[", test],
  ["printf", printf],
  [
    "eval",
    (shell, words) => {
      giveUp(shell, "runs text as a script");
      return shell.run(words.map(({ text }) => text).join(" "));
    },
  ],
  ["jobs", (shell, words) => (words.every((word) => isText(word, /^-[lprs]+$/)) ? undefined : giveUp(shell))],
  [
    "hash",
    (shell, words) => (words.every((word) => isText(word, /^(?:-r$|\w)/)) ? undefined : giveUp(shell)),
  ],
  ...`source . alias enable readonly getopts fc bind complete compgen compopt coproc
    emulate setopt unsetopt autoload zmodload noglob nocorrect repeat integer float functions`
    .split(/\s+/)
    .map((name) => [name, runsText] as const),
]);
