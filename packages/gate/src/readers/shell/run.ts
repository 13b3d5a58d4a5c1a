import { baseName, changesNothing, systemName, type Word } from "@autent/core/internal";
import { CHECKED, STEERING } from "./builtins.ts";
import { replaced, splitFind } from "./find.ts";
import { changeFolder, moved } from "./folders.ts";
import { describe } from "./programs.ts";
import { apart, assign, ended, foldersOf, giveUp, noteChange, type Outcome, type Shell } from "./shell.ts";
import { childOf, withVariable } from "./state.ts";
import {
  ANYTHING,
  anyOf,
  either,
  type Field,
  fieldOf,
  isKnown,
  literal,
  oneOf,
  type Value,
} from "./values.ts";
import { unwrap, WRAPPERS, type Wrapped, type Wrapper } from "./wrappers.ts";

const SHELLS = /^(?:ba|da|z|k|mk|a|rba)?sh$/;
/** Their language isn't bash's. */
const OTHER_SHELLS = /^(?:fish|t?csh|pwsh|powershell|cmd|nu|su|runuser|parallel)$/;
/** They take a program as a word or as their input, in which a quoted string may be a file's name. */
const RUNS_CODE = /^(?:node|deno|bun|tsx|python|ruby|perl|php|lua|sqlite3|g?awk)$/;
const SHELL_FLAG = /^(?:-[celuxvo]+|--(?:login|noprofile|norc))$/;

/** Runs a simple command's words in this shell, where the first may be a function or a builtin. */
export function runWords(shell: Shell, words: readonly Field[], seesFunctions = true): Outcome {
  const [first, ...rest] = words;
  if (first?.known !== "text") return ended(shell, first ? runProgram(shell, words) : ANYTHING);
  const name = first.text;
  const definition = seesFunctions ? shell.state.functions.get(name) : undefined;
  if (definition) return shell.call(definition, rest);
  if (definition === null) giveUp(shell);

  const steer = STEERING.get(name);
  // With no words, these print the environment.
  const prints =
    /^(?:export|declare|typeset|set)$/.test(name) && rest.every(({ text }) => /^-[ap-]$/.test(text));
  if (steer && !prints) {
    shell.findings.push({ kind: "aside", words: [first] });
    return steer(shell, rest) ?? ended(shell);
  }
  if (/^(?:cd|pushd|popd)$/.test(name)) {
    shell.findings.push({
      kind: "command",
      words: words.map(({ text, known }) => ({ text, known })),
      files: [],
    });
    return changeFolder(shell, words);
  }
  const wrapper = WRAPPERS.get(name);
  const inner = wrapper?.isBuiltin ? unwrap(wrapper, words) : undefined;
  if (inner?.command.length) {
    if (inner.isUnclear) giveUp(shell);
    shell.findings.push({ kind: "aside", words: [first] });
    return runWords(shell, inner.command, false);
  }
  // It is there for its redirects.
  if (name === "exec" && rest.length === 0) return ended(shell);
  const output = runProgram(shell, words);
  return (steer ?? CHECKED.get(name))?.(shell, rest) ?? ended(shell, output);
}

/** Starts a program, and gives what it prints. */
function runProgram(shell: Shell, words: readonly Field[]): Value {
  shell.spend(1 + (words.length >> 3));
  const [first] = words as [Field];
  if (first.known !== "text" || first.glob || first.text.startsWith("="))
    giveUp(shell, "doesn't say which program it runs");
  if (first.known !== "text") return runUnknown(shell, words);
  const name = baseName(first.text);
  const isSystem = systemName(first) === name;
  const wrapper = WRAPPERS.get(name);
  const wrapped = wrapper && unwrap(wrapper, words);
  if (name === "xargs" && isSystem && wrapped?.command.length === 0 && !wrapped.isUnclear)
    return record(shell, [literal("echo"), fieldOf("$@", ANYTHING, true)]);
  if (wrapped?.isUnclear || OTHER_SHELLS.test(name)) giveUp(shell);
  if (wrapper && wrapped?.command.length) {
    if (isSystem && !wrapper.isCommand)
      shell.findings.push({ kind: "aside", words: words.slice(0, -wrapped.command.length) });
    else
      shell.findings.push({
        kind: "command",
        words: describe(shell, words).words,
        files: [],
        folders: foldersOf(shell),
      });
    return apart(shell, shell.state, shell.input, () => runWrapped(shell, name, wrapper, wrapped));
  }
  if (SHELLS.test(name)) return runShell(shell, words, isSystem);
  if (name !== "find") return record(shell, words);

  const { own, actions } = splitFind(shell, words);
  const output = record(shell, own);
  for (const { command, isElsewhere } of actions) {
    const state = isElsewhere
      ? withVariable(shell.state, "PWD", either(foldersOf(shell), ANYTHING))
      : shell.state;
    if (command.length > 0) apart(shell, state, ANYTHING, () => runProgram(shell, command));
  }
  return actions.length > 0 ? ANYTHING : output;
}

function record(shell: Shell, fields: readonly Field[]): Value {
  const { words, files, output } = describe(shell, fields);
  const quoted = [...fields.map(({ text }) => text), ...shell.input.texts].flatMap(quotedIn);
  const isOpen = quoted.length > 0 && RUNS_CODE.test(baseName(fields[0]?.text ?? ""));
  const changes = !changesNothing(words);
  shell.findings.push({
    kind: "command",
    words,
    files,
    folders: foldersOf(shell),
    isSteered: changes && isSteered(shell, words),
    mentions: isOpen ? { value: oneOf(quoted), folders: foldersOf(shell) } : undefined,
  });
  if (changes)
    noteChange(
      shell,
      files.flatMap(({ action, value }) => (action === "write" ? value.texts : [])),
    );
  return systemName(fields[0]) === undefined ? ANYTHING : output;
}

function isSteered({ isFed, hasExports }: Shell, words: readonly Word[]): boolean {
  const isGlob = (text: string): boolean => /[*?[]/.test(text) && !/[$`]/.test(text);
  return isFed || hasExports || words.some(({ known, text }) => known !== "text" && !isGlob(text));
}

function quotedIn(text: string): string[] {
  return text.match(/(?<=['"`])[^\s'"`]{1,1024}(?=['"`])/g) ?? [];
}

/** The program is one of several, or any. Its other words may still name files. */
function runUnknown(shell: Shell, [first, ...rest]: readonly Field[]): Value {
  const names = first?.many ? [] : (first?.value.texts.slice(0, 8) ?? []);
  for (const name of names) runProgram(shell, [literal(name), ...rest]);
  // An empty variable leaves the next word as the program, as in `$SUDO rm x`.
  if (first?.many && rest[0]?.known === "text" && /^\w/.test(rest[0].text)) runProgram(shell, rest);
  const folders = foldersOf(shell);
  const value = anyOf(rest.map((word) => word.value));
  shell.findings.push({ kind: "script", files: [{ action: "read", value, folders, isGuess: true }] });
  shell.hasChanged = true;
  return ANYTHING;
}

function runWrapped(shell: Shell, name: string, wrapper: Wrapper, { flags, command: given }: Wrapped): Value {
  let command = given;
  for (let word = command[0]; wrapper.assigns && word?.text.includes("="); word = command[0]) {
    const variable = word.text.slice(0, word.text.indexOf("="));
    if (word.many) giveUp(shell);
    assign(
      shell,
      variable,
      { ...word.value, texts: word.value.texts.map((text) => text.slice(variable.length + 1)) },
      true,
    );
    command = command.slice(1);
  }
  // With nothing left to run, `env` prints the environment.
  if (command.length === 0) return record(shell, [literal(name)]);
  for (const flag of wrapper.folder?.split(" ") ?? []) {
    const to = flags.get(flag);
    if (to) shell.state = withVariable(shell.state, "PWD", moved(shell, foldersOf(shell), to.value));
  }
  if (wrapper.isCommand || (name === "env" && flags.size > 0)) {
    shell.state = withVariable(
      shell.state,
      "HOME",
      either(shell.state.variables.get("HOME") ?? ANYTHING, ANYTHING),
    );
  }
  if (name === "xargs") return runProgram(shell, withInput(shell, flags, command));
  if (name === "watch" && !flags.has("x") && !flags.has("exec")) {
    const text = command.map((word) => word.text).join(" ");
    runText(
      shell,
      { ...literal(text), known: command.every(({ known }) => known === "text") ? "text" : "nothing" },
      [],
      false,
    );
    return ANYTHING;
  }
  const output = runProgram(shell, command);
  return wrapper.isCommand ? ANYTHING : output;
}

/** The words that xargs runs, which uses up the input. */
function withInput(shell: Shell, flags: Wrapped["flags"], command: readonly Field[]): Field[] {
  const delimiter = flags.get("d") ?? flags.get("delimiter");
  const keepsNames =
    shell.input.texts.length === 0 && (!delimiter || /^(?:\\n|\n|\\0)$/.test(delimiter.text));
  const names = keepsNames && shell.input.other !== "number" ? shell.input : ANYTHING;
  shell.input = ANYTHING;
  const replacing = ["I", "i", "replace"].filter((flag) => flags.has(flag));
  const added = fieldOf("$@", names, true);
  if (replacing.length === 0) return [...command, added];
  const marker = flags.get(replacing[0] as string) ?? literal("{}");
  if (marker.known !== "text" || marker.text === "" || replacing.length > 1) giveUp(shell);
  const words = replaced(command, marker.text, names, false);
  // A later count of words or lines turns the replacing off.
  const isCounted = ["n", "max-args", "L", "l", "max-lines"].some((flag) => flags.has(flag));
  return isCounted ? [...words, added] : words;
}

function runShell(shell: Shell, words: readonly Field[], isSystem: boolean): Value {
  let at = 1;
  let hasText = false;
  for (let word = words[at]; word?.known === "text" && /^[-+]/.test(word.text); word = words[++at]) {
    if (/^(?:--version|--help|-n)$/.test(word.text) && at === 1 && !words[2]?.text.match(/^[-+]/))
      return record(shell, words);
    if (word.text === "--") continue;
    if (!SHELL_FLAG.test(word.text)) giveUp(shell);
    if (word.text.startsWith("--")) continue;
    hasText ||= word.text.includes("c");
    for (const _ of word.text.match(/o/g) ?? [])
      if (!/^(?:pipefail|errexit|nounset)$/.test(words[++at]?.text ?? "")) giveUp(shell);
  }
  const [operand, , ...parameters] = words.slice(at);
  const isBash = /^(?:ba|z)sh$/.test(baseName(words[0]?.text ?? ""));
  if (hasText && operand) {
    if (isSystem) shell.findings.push({ kind: "aside", words: words.slice(0, at) });
    else record(shell, words.slice(0, at));
    return runText(shell, operand, words[at + 1]?.many ? undefined : parameters, isBash);
  }
  // A script in a file is a program like any other. One that comes through a pipe is text.
  const couldBePipe = (text: string): boolean =>
    /^[-+]|(?:^|\/)(?:dev|proc|fd)\/|std(?:in|out|err)$|^\d+$/.test(text);
  if (!operand || !isKnown(operand.value) || operand.value.texts.some(couldBePipe)) {
    giveUp(shell, "runs a script from its input, or from a file that it doesn't name");
    for (const text of shell.input.texts.slice(0, 1)) runText(shell, literal(text), undefined, isBash);
  }
  return record(shell, words);
}

/** Text that isn't fully known is still walked, for the commands that it plainly holds. */
function runText(
  shell: Shell,
  text: Field,
  parameters: readonly Field[] | undefined,
  isBash: boolean,
): Value {
  if (text.known !== "text") giveUp(shell, "runs text that isn't written out");
  const input = shell.input.texts.length > 0 ? ANYTHING : shell.input;
  return apart(shell, { ...childOf(shell.state), parameters }, input, () => {
    shell.isOtherShell = !isBash;
    shell.isInFunction = false;
    return shell.run(text.text).output;
  });
}
