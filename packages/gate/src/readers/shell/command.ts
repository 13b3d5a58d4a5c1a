import type { Assignment, Command, Redirection, TestExpression, Word } from "unbash";
import { fieldsOf, wholeValue } from "./fields.ts";
import { subscript } from "./pieces.ts";
import { redirect } from "./redirects.ts";
import { runWords } from "./run.ts";
import { assign, ended, giveUp, type Outcome, type Shell } from "./shell.ts";
import { joined, variable, withVariable } from "./state.ts";
import {
  ANYTHING,
  anyOf,
  EMPTY,
  either,
  type Field,
  isKnown,
  isNumber,
  oneOf,
  type Value,
} from "./values.ts";

const BASH_PARTS = /^(?:AnsiCQuoted|LocaleString|BraceExpansion)$/;
const BASH_BUILTINS = /^(?:pushd|popd|declare|typeset|let|shopt|mapfile|readarray|builtin)$/;

export function simpleCommand(shell: Shell, node: Command): Outcome {
  const { name, args, prefix, redirects } = node;
  if (shell.isOtherShell && usesBash(node)) giveUp(shell, "means one thing to bash and another to sh");
  const words: Field[] = [];
  for (const word of name ? [name, ...args] : args) {
    shell.spend(1);
    for (const field of word.type === "Word" ? fieldsOf(shell, word) : [declared(shell, word)])
      words.push(field);
  }
  // To sh, `a &> file b` is `a &` and then `b`.
  const last = args.at(-1) ?? name;
  if (
    redirects.some(
      (each) => each.operator.startsWith("&") && name && last && each.pos > name.pos && each.pos < last.pos,
    )
  )
    giveUp(shell);
  // With no command, `exec` changes the input of all that follow.
  const keepsRedirects = words.at(-1)?.text === "exec";
  if (keepsRedirects && redirects.some(({ operator }) => operator.startsWith("<"))) giveUp(shell);

  const assignments = prefix.filter((each) => each.type === "Assignment");
  if (words.length === 0) {
    for (const each of assignments) assign(shell, each.name, assigned(shell, each));
    // `$(< file)` prints the file.
    return withRedirects(shell, redirects, () => ended(shell, redirects.length > 0 ? ANYTHING : EMPTY));
  }
  return withRedirects(shell, redirects, () => {
    for (const each of assignments) {
      const value = assigned(shell, each);
      if (each.name === "IFS" && words[0]?.text === "read" && !shell.state.functions.has("read")) {
        if (!isKnown(value) || value.texts.some((text) => /\S/.test(text))) shell.input = ANYTHING;
        continue;
      }
      const old = variable(shell.state, each.name);
      assign(shell, each.name, value, true);
      // Whether it outlasts the command depends on the command and the shell.
      shell.state = withVariable(shell.state, each.name, either(old, value));
    }
    return runWords(shell, words);
  });
}

function usesBash({ name, args, prefix, redirects }: Command): boolean {
  const differs = (word: Word | Assignment | Redirection): boolean => {
    if (word.type === "Assignment") return word.append || word.value.type !== "Word" || differs(word.value);
    if (word.type !== "Word")
      return (
        word.operator.startsWith("&") || (word.type !== "HereDoc" && !!word.target && differs(word.target))
      );
    const parts = word.parts ?? [];
    return (
      /^\w+=~/.test(word.text) ||
      parts.some(({ type, text }) => BASH_PARTS.test(type) || (type === "Glob" && text.startsWith("[^")))
    );
  };
  const isBuiltin = BASH_BUILTINS.test(name?.value ?? "");
  return isBuiltin || [...(name ? [name] : []), ...args, ...prefix, ...redirects].some(differs);
}

/** If a redirect fails, the command doesn't run. */
export function withRedirects(shell: Shell, redirects: readonly Redirection[], run: () => Outcome): Outcome {
  const { input: outer, isFed } = shell;
  const start = shell.state;
  const { input, mixesOutput } = redirect(shell, redirects);
  // For a program, they are expanded in its own process.
  const before = joined(start, shell.state);
  Object.assign(shell, { input, state: before });
  shell.isFed ||= redirects.some(
    (each) =>
      each.operator.startsWith("<") && (each.type !== "Redirect" || each.target?.text !== "/dev/null"),
  );
  const outcome = run();
  Object.assign(shell, { input: outer, isFed });
  if (redirects.length === 0) return outcome;
  const canFail = redirects.some(
    (each) => each.type === "Redirect" && !/^(?:\/dev\/null|[12])$/.test(each.target?.text ?? ""),
  );
  const failed = canFail ? joined(outcome.failed, before) : outcome.failed;
  return { ok: outcome.ok, failed, output: mixesOutput ? ANYTHING : outcome.output };
}

/** An array's value is that of any of its elements. */
function assigned(shell: Shell, { name, value: given, index, append }: Assignment): Value {
  subscript(shell, index);
  const old = variable(shell.state, name);
  if (given.type === "Word") {
    const value = wholeValue(shell, given);
    const isWhole = !index && !append && !/:~/.test(given.text) && !shell.arrays.has(name);
    if (index) shell.arrays.add(name);
    return isWhole ? value : either(value, ANYTHING);
  }
  shell.arrays.add(name);
  // `[i]=x` has a subscript.
  if (given.elements.some(({ text }) => text.startsWith("["))) giveUp(shell);
  const fields = given.elements.flatMap((word) => fieldsOf(shell, word));
  return anyOf([oneOf([""]), ...fields.map(({ value }) => value), ...(append ? [old] : [])]);
}

/** `NAME=value` after `export` and its kin. */
function declared(shell: Shell, node: Assignment): Field {
  const value = assigned(shell, node);
  const texts = value.texts.map((text) => `${node.name}=${text}`);
  return {
    text: node.text.replace(/^[^=]*/, node.name),
    known: "operand",
    value: { ...value, texts },
    isAssignment: true,
  };
}

/** `[[ … ]]` */
export function condition(shell: Shell, node: TestExpression): void {
  shell.spend(1);
  const before = shell.state;
  if (node.type === "TestLogical") for (const each of node.operands) condition(shell, each);
  else if (node.type === "TestNot") condition(shell, node.operand);
  else if (node.type === "TestGroup") condition(shell, node.expression);
  else if (node.type === "TestUnary") {
    wholeValue(shell, node.operand);
    if (/^-[vR]$/.test(node.operator) && !/^\w+$/.test(node.operand.text)) giveUp(shell);
  } else {
    for (const word of [node.left, node.right]) {
      const value = wholeValue(shell, word);
      // These compare by arithmetic, in which a name stands for its variable.
      const held = /^[A-Za-z_]\w*$/.test(word.text) ? variable(shell.state, word.text) : value;
      if (/^-(?:eq|ne|lt|le|gt|ge)$/.test(node.operator) && !isNumber(held)) giveUp(shell);
    }
  }
  shell.state = joined(before, shell.state);
}
