import {
  type ArithmeticExpression,
  forEachChild,
  type HereDocBody,
  type ParameterExpansionPart,
  type ParsedScript,
  type SyntaxNode,
  type Word,
  type WordPart,
} from "unbash";
import { evaluate } from "./arithmetic.ts";
import { foreseen } from "./foreseen.ts";
import { matcherOf, quotePattern } from "./pattern.ts";
import { apart, assign, giveUp, type Shell } from "./shell.ts";
import { joined, variable } from "./state.ts";
import { ANYTHING, either, isKnown, isNumber, NUMBER, oneOf, orEmpty, type Value } from "./values.ts";

/** Quoted text, or an expansion. */
export interface Piece {
  /** The quoted text itself, or an expansion's source. */
  readonly text: string;
  readonly value?: Value;
  readonly isQuoted: boolean;
  /** It is several words even in quotes, as `"$@"` is. */
  readonly many?: boolean;
}

/** A string is unquoted text. */
export type Token = string | Piece;

const quoted = (text: string): Piece => ({ text, isQuoted: true });

/** Takes a word apart, and walks each script in it. */
export function tokensOf(shell: Shell, word: Word): Token[] {
  checkContinued(shell, word.text);
  return word.parts
    ? word.parts.flatMap((part) => partTokens(shell, part, false))
    : unquoted(shell, word.text);
}

/** A heredoc's text. */
export function bodyTokens(shell: Shell, body: HereDocBody, isQuoted: boolean): Token[] {
  if (!isQuoted) checkContinued(shell, body.text);
  return body.parts?.flatMap((part) => partTokens(shell, part, true)) ?? [quoted(body.text)];
}

/** A shell joins continued lines before it reads an expansion, and the parser does so after. */
function checkContinued(shell: Shell, text: string): void {
  if (/\$(?:\\\n|\w{1,256}\\\n[\w\\])/.test(text)) giveUp(shell);
}

function unquoted(shell: Shell, text: string): Token[] {
  if (!/[\\$`'"]/.test(text)) return [text];
  return (text.match(/\\.?|[^\\]+/gsu) ?? []).flatMap((run): Token[] => {
    if (run.startsWith("\\")) return run === "\\\n" ? [] : [quoted(run.slice(1) || run)];
    // The parser took this for plain text, and a shell may not.
    if (/[`'"]|\$[\w({[=~^]/.test(run)) giveUp(shell);
    return [run];
  });
}

function partTokens(shell: Shell, part: WordPart, isQuoted: boolean): Token[] {
  shell.spend(1);
  const expansion = (value: Value, many = false): Token[] => [{ text: part.text, value, isQuoted, many }];
  switch (part.type) {
    case "Literal":
      return isQuoted ? [quoted(part.value)] : unquoted(shell, part.text);
    case "SingleQuoted":
      return [quoted(part.value)];
    case "AnsiCQuoted":
      // To a shell that lacks these quotes, they end at the escaped quote. Bytes above 127 aren't characters.
      if (part.text.slice(2, -1).includes("'")) giveUp(shell);
      return /\\(?:x[89a-f]|[23]\d\d)/i.test(part.text)
        ? [{ text: part.text, value: ANYTHING, isQuoted: true }]
        : [quoted(part.value)];
    case "DoubleQuoted":
    case "LocaleString":
      return [quoted(""), ...part.parts.flatMap((each) => partTokens(shell, each, true))];
    case "Glob":
      return part.parts ? enclosed(shell, "[", part.parts, "]") : [part.text];
    case "BraceExpansion":
      return part.parts ? enclosed(shell, "{", part.parts, "}") : unquoted(shell, part.text);
    case "SimpleExpansion":
      return expansion(variable(shell.state, part.text.slice(1)), part.text === "$@");
    case "ParameterExpansion":
      return expansion(parameter(shell, part), part.parameter === "@" || part.index?.text === "@");
    case "CommandExpansion":
      // `${ …; }` runs in this shell.
      if (part.text.startsWith("${")) giveUp(shell);
      return expansion(substitute(shell, part.script));
    case "ProcessSubstitution": {
      const input = part.operator === "<" ? shell.input : ANYTHING;
      apart(shell, shell.state, input, () => substitute(shell, part.script));
      return [quoted("/dev/fd/63")];
    }
    case "ArithmeticExpansion": {
      const open = part.text.startsWith("$((") ? 3 : 2;
      calculate(shell, part.text.slice(open, 1 - open), part.expression);
      return expansion(NUMBER);
    }
    default:
      // An extended glob. To zsh, its parentheses may hold code.
      giveUp(shell);
      for (const each of part.parts ?? []) partTokens(shell, each, isQuoted);
      return expansion(ANYTHING);
  }
}

function enclosed(shell: Shell, open: string, parts: readonly WordPart[], close: string): Token[] {
  return [open, ...parts.flatMap((part) => partTokens(shell, part, false)), close];
}

/** What a script prints. */
export function substitute(shell: Shell, script: ParsedScript | undefined): Value {
  if (!script) {
    giveUp(shell);
    return ANYTHING;
  }
  const { output } = apart(shell, shell.state, shell.input, () => shell.run(script));
  return foreseen(shell, script) ?? orEmpty(output);
}

/** Walks the expansions in arithmetic, and then judges it with a number in place of each. */
export function calculate(shell: Shell, text: string, node: ArithmeticExpression | Word | undefined): void {
  let rest = text;
  const visit = (each: SyntaxNode): void => {
    shell.spend(1);
    let value: Value | undefined;
    if (each.type === "ArithmeticCommandExpansion") value = substitute(shell, each.script);
    else if (/^(?:Command|Parameter|Arithmetic)Expansion$/.test(each.type)) {
      value = (partTokens(shell, each as WordPart, true)[0] as Piece).value;
    } else forEachChild(each, visit);
    if (value && isNumber(value)) rest = rest.replace((each as WordPart).text, () => "$?");
  };
  if (node) visit(node);
  evaluate(shell, rest);
}

/** A subscript is arithmetic, unless it stands for all elements. */
export function subscript(shell: Shell, index: Word | undefined): void {
  if (index && !/^[@*]$/.test(index.text)) calculate(shell, index.text, index);
}

function parameter(shell: Shell, part: ParameterExpansionPart): Value {
  const { parameter: name, prefix, index, operation } = part;
  subscript(shell, index);
  const isAll = index !== undefined && /^[@*]$/.test(index.text);
  // `${!name}` evaluates any subscript in the value.
  if (!/^(?:\w+|[@*#?$!-])$/.test(name) || (prefix === "!" && !isAll) || (prefix && operation)) giveUp(shell);
  const held = variable(shell.state, name);
  const value =
    index?.text === "*" && held !== NUMBER ? either(held, ANYTHING) : index ? orEmpty(held) : held;
  const before = shell.state;
  const operand = (word: Word | undefined): Token[] => {
    const tokens = word ? tokensOf(shell, word) : [];
    shell.state = joined(before, shell.state);
    return tokens;
  };
  switch (operation?.type) {
    case undefined:
      return prefix === "#" ? NUMBER : prefix ? ANYTHING : value;
    case "Default": {
      const tokens = operand(operation.operand);
      if (operation.operator.endsWith("?")) return value;
      const text = plainText(tokens);
      // Whether the result is split or matched depends on quotes, both here and around it.
      const other =
        text === undefined || /[\s*?[~'"\\]/.test(text + operation.operand.text) ? ANYTHING : oneOf([text]);
      if (operation.operator.endsWith("+")) return either(other, oneOf([""]));
      if (operation.operator.endsWith("=")) assign(shell, name, either(value, other));
      return isKnown(value) && !value.texts.includes("") && !index ? value : either(value, other);
    }
    case "Remove": {
      const tokens = operand(operation.operand);
      const isPlain = isKnown(value) && !/[$`~]/.test(operation.operand.text);
      return isPlain ? removed(shell, value, operation.operator, tokens) : ANYTHING;
    }
    case "Slice":
      for (const word of [operation.offset, operation.length]) if (word) calculate(shell, word.text, word);
      return ANYTHING;
    case "Replace":
      operand(operation.pattern);
      operand(operation.replacement);
      return ANYTHING;
    case "CaseModification":
      operand(operation.operand);
      return ANYTHING;
    default:
      // `${name@P}` runs the commands in the value, and another shell has more such forms.
      if (operation?.type !== "Transform" || !/^[QULu]$/.test(operation.operand.text)) giveUp(shell);
      return ANYTHING;
  }
}

function plainText(tokens: readonly Token[]): string | undefined {
  const texts = tokens.map((token) =>
    typeof token === "string" ? token : token.value ? undefined : token.text,
  );
  return texts.includes(undefined) ? undefined : texts.join("");
}

/** `${name%pattern}` and its three siblings. */
function removed(shell: Shell, value: Value, operator: string, tokens: readonly Token[]): Value {
  const matches = matcherOf(
    tokens.map((it) => (typeof it === "string" ? it : quotePattern(it.text))).join(""),
  );
  if (!matches || value.texts.some((text) => !/^[ -~]{0,256}$/.test(text))) return ANYTHING;
  shell.spend(value.texts.length * 4);
  const isSuffix = operator.startsWith("%");
  const results = value.texts.map((text) => {
    const cuts = Array.from({ length: text.length + 1 }, (_, at) => at);
    if (isSuffix === (operator.length === 1)) cuts.reverse();
    const cut = cuts.find((at) => matches(isSuffix ? text.slice(at) : text.slice(0, at)));
    return cut === undefined ? text : isSuffix ? text.slice(0, cut) : text.slice(cut);
  });
  return oneOf([...new Set(results)]);
}
