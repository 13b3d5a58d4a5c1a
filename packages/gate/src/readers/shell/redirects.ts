import type { Redirect, Redirection } from "unbash";
import { fieldsOf, joinedValue, wholeValue } from "./fields.ts";
import { bodyTokens, substitute } from "./pieces.ts";
import { foldersOf, giveUp, noteChange, type Shell } from "./shell.ts";
import { ANYTHING, anyOf, either, isKnown, oneOf, type Value } from "./values.ts";

const NO_FILE = /^\/dev\/(?:null|stdout|stderr|tty|fd\/[12])$/;
const NO_FILE_TO_READ = /^\/dev\/(?:null|stdin|zero|u?random|tty|fd\/\d+)$/;

export interface Redirected {
  /** What the standard input then holds. */
  input: Value;
  /** The standard output may get more than the command's own. */
  mixesOutput: boolean;
}

/** Walks redirects, and records the files that they open. */
export function redirect(shell: Shell, redirects: readonly Redirection[]): Redirected {
  const result = { input: shell.input, mixesOutput: false };
  for (const each of redirects) {
    shell.spend(1);
    const { descriptor, operator } = each;
    // `{name}>file` sets a variable, and leaves the file open.
    if (descriptor?.type === "FileDescriptorVariable") giveUp(shell);
    const number =
      descriptor?.type === "FileDescriptor" ? descriptor.value : operator.startsWith("<") ? 0 : 1;
    // `/dev/stdout` opens anew whichever file is there, and then for writing.
    if (operator.startsWith("<") && (number === 1 || number === 2)) giveUp(shell);
    let held = ANYTHING;
    if (each.type === "HereDoc") {
      const { delimiter, body } = each;
      // Shells differ on where such a heredoc ends.
      if (!delimiter || /[$`\n]/.test(delimiter.text)) giveUp(shell);
      held = joinedValue(shell, bodyTokens(shell, body, delimiter?.quoted ?? false));
      if (!isKnown(held)) held = either(oneOf([body.text]), ANYTHING);
    } else if (!each.target) giveUp(shell);
    else if (each.type === "HereString") held = wholeValue(shell, each.target);
    else {
      held = open(shell, each, number);
      result.mixesOutput ||= operator !== "<" && each.target.text !== "/dev/null";
    }
    if (number === 0) result.input = held;
  }
  return result;
}

/** Gives what can be read from it. */
function open(shell: Shell, { operator, target }: Redirect, number: number): Value {
  const [part, ...others] = target?.parts ?? [];
  if (part?.type === "ProcessSubstitution" && others.length === 0) {
    const input = shell.input;
    if (part.operator === ">") shell.input = ANYTHING;
    const output = substitute(shell, part.script);
    shell.input = input;
    return { ...output, texts: [], other: output.texts.some(Boolean) ? "anything" : output.other };
  }
  const fields = target ? fieldsOf(shell, target) : [];
  // A shell that isn't bash takes a glob here as it is written.
  const globs = fields.flatMap(({ glob }) => (glob && operator !== "<" ? [oneOf([glob.text])] : []));
  let value = anyOf([...fields.map((field) => field.value), ...globs]);
  if (value.other === "number" || value.other === "token") value = { ...value, other: "anything" };
  if (operator.endsWith("&") && isKnown(value) && value.texts.every((text) => /^(?:\d+-?|-)$/.test(text))) {
    if ((number === 1 || number === 2) && value.texts.some((text) => !/^[12-]$/.test(text))) giveUp(shell);
    return ANYTHING;
  }
  // Bash expands the word after `>&` a second time.
  if (operator.endsWith("&") && !(isKnown(value) && value.texts.every((text) => /^[\w./-]+$/.test(text))))
    giveUp(shell);
  // These are connections, not files.
  if (value.texts.some((text) => /^\/dev\/(?:tcp|udp)\//.test(text))) giveUp(shell);
  const actions =
    operator === "<>"
      ? (["read", "write"] as const)
      : operator.startsWith("<")
        ? (["read"] as const)
        : (["write"] as const);
  for (const action of actions) {
    const texts = value.texts.filter((text) => !(action === "read" ? NO_FILE_TO_READ : NO_FILE).test(text));
    if (texts.length === 0 && isKnown(value)) continue;
    if (action === "write") noteChange(shell, texts);
    if (texts.includes("/dev/stdin")) giveUp(shell);
    shell.findings.push({
      kind: "redirect",
      file: { action, value: { ...value, texts }, folders: foldersOf(shell) },
    });
  }
  return ANYTHING;
}
