import {
  type AndOr,
  type Case,
  type CompoundList,
  type Function as Definition,
  type For,
  type If,
  type ParsedScript,
  type Pipeline,
  type PipelineNode,
  parse,
  type Select,
  type Statement,
} from "unbash";
import { condition, simpleCommand, withRedirects } from "./command.ts";
import { fieldsOf, wholeValue } from "./fields.ts";
import { calculate } from "./pieces.ts";
import { apart, assign, ended, giveUp, type Outcome, type Shell } from "./shell.ts";
import { joined, type State, widened } from "./state.ts";
import { ANYTHING, anyOf, EMPTY, either, type Value } from "./values.ts";

/** A `for` over so few known words is walked once for each. */
const FEW = 12;

export const settled = ({ ok, failed }: Outcome): State => joined(ok, failed);

export function walkScript(shell: Shell, given: ParsedScript | string): Outcome {
  if (typeof given === "string") shell.spend(given.length >> 6);
  const script = typeof given === "string" ? parse(given) : given;
  const outcome = list(shell, script.commands);
  if (typeof given === "string") shell.part = given;
  if (script.errors?.length) giveUp(shell, "doesn't parse as bash");
  return outcome;
}

function list(shell: Shell, statements: readonly Statement[]): Outcome {
  let outcome = ended(shell, EMPTY);
  let output = EMPTY;
  for (const { command, background } of statements) {
    shell.state = settled(outcome);
    outcome = background ? inSubshell(shell, shell.input, command) : walk(shell, command);
    output = either(output, outcome.output);
  }
  return { ...outcome, output };
}

function inSubshell(shell: Shell, input: Value, node: PipelineNode | AndOr | CompoundList): Outcome {
  return ended(shell, apart(shell, shell.state, input, () => walk(shell, node)).output);
}

function from(shell: Shell, state: State, node: PipelineNode | CompoundList): Outcome {
  shell.state = state;
  return walk(shell, node);
}

function eitherOutcome(first: Outcome, second: Outcome): Outcome {
  return {
    ok: joined(first.ok, second.ok),
    failed: joined(first.failed, second.failed),
    output: either(first.output, second.output),
  };
}

export function walk(shell: Shell, node: PipelineNode | AndOr | CompoundList): Outcome {
  const outer = shell.part;
  shell.part = shell.sourceOf(node, node.end);
  const outcome = shell.nested(() => walkNode(shell, node));
  shell.part = outer;
  return outcome;
}

function walkNode(shell: Shell, node: PipelineNode | AndOr | CompoundList): Outcome {
  // To sh these are other things: `[[ a || b ]]` and `((b))` both run b.
  if (shell.isOtherShell && /^(?:TestCommand|ArithmeticCommand)$/.test(node.type)) giveUp(shell);
  switch (node.type) {
    case "Command":
      return simpleCommand(shell, node);
    case "CompoundList":
      return list(shell, node.commands);
    case "AndOr":
      return andOr(shell, node);
    case "Pipeline":
      return pipeline(shell, node);
    case "Subshell":
      return inSubshell(shell, shell.input, node.body);
    case "BraceGroup":
      return walk(shell, node.body);
    case "Redirected":
      return withRedirects(shell, node.redirects, () => walk(shell, node.command));
    case "If":
      return branches(shell, node);
    case "Case":
      return cases(shell, node);
    case "For":
    case "Select":
      return forEach(shell, node);
    case "While":
      return loop(shell, () => {
        const test = walk(shell, node.clause);
        const [stays, leaves] = node.kind === "while" ? [test.ok, test.failed] : [test.failed, test.ok];
        return eitherOutcome(from(shell, stays, node.body), { ...test, ok: leaves, failed: leaves });
      });
    case "ArithmeticFor": {
      const header = shell.sourceOf(node, node.body.pos);
      const parts = /^for\s*\(\(([^;]*);([^;]*);([^;]*)\)\)[\s;]*(?:do|\{)?\s*$/.exec(header)?.slice(1) ?? [
        "[",
      ];
      calculate(shell, parts[0] ?? "", node.initialize);
      return loop(shell, () => {
        calculate(shell, parts[1] ?? "", node.test);
        const jumps = shell.jumps.length;
        const outcome = walk(shell, node.body);
        shell.state = shell.jumps.slice(jumps).reduce(joined, settled(outcome));
        calculate(shell, parts[2] ?? "", node.update);
        return ended(shell, outcome.output);
      });
    }
    case "ArithmeticCommand":
      calculate(shell, node.body, node.expression);
      return ended(shell, EMPTY);
    case "TestCommand":
      condition(shell, node.expression);
      return ended(shell, EMPTY);
    case "Function":
      return define(shell, node);
    default:
      giveUp(shell);
      return inSubshell(shell, ANYTHING, node.body);
  }
}

function andOr(shell: Shell, { commands, operators }: AndOr): Outcome {
  let outcome = walk(shell, commands[0] as PipelineNode);
  for (const [at, node] of commands.slice(1).entries()) {
    const isAnd = operators[at] === "&&";
    const next = from(shell, isAnd ? outcome.ok : outcome.failed, node);
    const both = eitherOutcome(outcome, next);
    outcome = isAnd ? { ...both, ok: next.ok } : { ...both, failed: next.failed };
  }
  return outcome;
}

function pipeline(shell: Shell, { commands, operators, prefixes }: Pipeline): Outcome {
  const [only] = commands;
  if (only && commands.length === 1) {
    const outcome = walk(shell, only);
    if (!prefixes.some(({ type }) => type === "Negation")) return outcome;
    shell.state = settled(outcome);
    return ended(shell, outcome.output);
  }
  let last = ended(shell, shell.input);
  const { isFed } = shell;
  for (const [at, node] of commands.entries()) {
    shell.isFed = isFed || at > 0;
    const input = operators[at - 1] === "|&" ? ANYTHING : last.output;
    last = apart(shell, shell.state, input, () => walk(shell, node));
  }
  shell.isFed = isFed;
  // Some shells run the last command themselves.
  shell.state = joined(shell.state, settled(last));
  return ended(shell, last.output);
}

function branches(shell: Shell, node: If): Outcome {
  const outcomes: Outcome[] = [];
  let output = EMPTY;
  for (const branch of [node, ...node.elif]) {
    const test = walk(shell, branch.clause);
    outcomes.push(from(shell, test.ok, branch.then));
    output = either(output, test.output);
    shell.state = test.failed;
  }
  const last = node.else ? walk(shell, node.else) : ended(shell, EMPTY);
  return outcomes.reduce(eitherOutcome, { ...last, output: either(output, last.output) });
}

function cases(shell: Shell, node: Case): Outcome {
  wholeValue(shell, node.word);
  let result = ended(shell, EMPTY);
  for (const { pattern, body, terminator } of node.items) {
    const before = shell.state;
    for (const word of pattern) wholeValue(shell, word);
    const start = joined(before, shell.state);
    const outcome = from(shell, start, body);
    shell.state = terminator === ";&" || terminator === ";;&" ? joined(start, settled(outcome)) : start;
    result = eitherOutcome(eitherOutcome(result, outcome), ended(shell, EMPTY));
  }
  return result;
}

function forEach(shell: Shell, node: For | Select): Outcome {
  const fields = node.wordlist?.flatMap((word) => fieldsOf(shell, word)) ?? shell.state.parameters;
  const name = node.name.text;
  if (shell.isOtherShell && node.wordlist?.some(({ text }) => /\$['"]|(?<!\$)\{/.test(text))) giveUp(shell);
  if (node.type === "Select") assign(shell, "REPLY", ANYTHING);
  const isFew =
    fields && fields.length > 0 && fields.length * shell.rounds <= FEW ** 2 && fields.length <= FEW;
  if (node.type === "Select" || !isFew || fields.some(({ known, glob }) => known !== "text" || glob)) {
    const value = fields && node.type === "For" ? anyOf(fields.map((field) => field.value)) : ANYTHING;
    return loop(shell, () => {
      assign(shell, name, value === EMPTY ? ANYTHING : value);
      return walk(shell, node.body);
    });
  }
  let output = EMPTY;
  const jumps = shell.jumps.length;
  shell.rounds *= fields.length;
  for (const { value } of fields) {
    assign(shell, name, value);
    const outcome = walk(shell, node.body);
    shell.state = shell.jumps.slice(jumps).reduce(joined, settled(outcome));
    output = either(output, outcome.output);
  }
  shell.rounds /= fields.length;
  return ended(shell, output);
}

/** Walks a loop's body until a further round could bring nothing new, and keeps the findings of that round. */
function loop(shell: Shell, round: () => Outcome): Outcome {
  const [findings, jumps] = [shell.findings.length, shell.jumps.length];
  for (let start = shell.state, count = 0; ; count++) {
    const { hasChanged, hasGlobOptions } = shell;
    const outcome = round();
    const end = joined(start, shell.jumps.slice(jumps).reduce(joined, settled(outcome)));
    shell.state = count < 2 ? end : widened(start, end);
    if (shell.state === start && hasChanged === shell.hasChanged && hasGlobOptions === shell.hasGlobOptions) {
      return ended(shell, outcome.output);
    }
    start = shell.state;
    shell.findings.length = findings;
  }
}

function define(shell: Shell, node: Definition): Outcome {
  const name = node.name.value;
  // It would change what a later call's commands mean, in a shell that lives on.
  if (!/^[\w-]+$/.test(name) || shell.isTaken(name)) giveUp(shell);
  shell.state = { ...shell.state, functions: new Map(shell.state.functions).set(name, node) };
  shell.define(node);
  return ended(shell, EMPTY);
}
