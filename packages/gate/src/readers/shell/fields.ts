import { userInfo } from "node:os";
import type { Word } from "unbash";
import { expandBraces } from "./braces.ts";
import { hasWildcard, quotePattern, unquotePattern } from "./pattern.ts";
import { type Piece, type Token, tokensOf } from "./pieces.ts";
import { foldersOf, type Shell } from "./shell.ts";
import { variable } from "./state.ts";
import {
  ANYTHING,
  anyOf,
  either,
  type Field,
  fieldOf,
  isKnown,
  isNumber,
  literal,
  NUMBER,
  oneOf,
  type Value,
} from "./values.ts";

const PLAIN = /^[\w./:=@%+,-]+$/;
/** A range of commits, or an ancestor of one, with a NUL for each unknown part. */
const REVISIONS =
  /^(?:\w[\w/-]*\.{2,3})?(?:origin\/)?\0(?:[~^]\d*)*(?:\.{2,3}(?:(?:origin\/)?\0|\w[\w/-]*)?)?$/;
const MOST_CHOICES = 2048;
const LONGEST_CHOICES = 1 << 20;

/** The words that the shell makes of one: by braces, `~`, expansions, splitting and globs. */
export function fieldsOf(shell: Shell, word: Word): Field[] {
  if (PLAIN.test(word.text)) return [literal(word.text)];
  if (/^"\$(?:@|\{@\})"$/.test(word.text) && shell.state.parameters) return [...shell.state.parameters];
  const tokens = tokensOf(shell, word);
  const hasBraces = tokens.some((token) => typeof token === "string" && token.includes("{"));
  if (!hasBraces) return expand(shell, withHome(shell, tokens));
  const words = expandBraces<Piece>(
    tokens.flatMap((token) => (typeof token === "string" ? [...token] : [token]) as Token[]),
  );
  // Braces come first, so `$a{b,c}` is the variables `ab` and `ac`.
  if (!words || /\$\w*[{,}]*[{,}][\w,]/.test(word.text.replace(/\$\{/g, ""))) {
    return [fieldOf(word.text, /^\{\d+\.\.\d+\}$/.test(word.text) ? NUMBER : ANYTHING, true)];
  }
  shell.spend(words.length);
  return words.flatMap((each) => expand(shell, withHome(shell, rejoined(each))));
}

/** A word that is neither split nor matched against files, as in an assignment. */
export function wholeValue(shell: Shell, word: Word): Value {
  return joinedValue(shell, withHome(shell, tokensOf(shell, word)));
}

export function joinedValue(shell: Shell, tokens: readonly Token[]): Value {
  const whole = tokens.map((token) => ({
    ...(typeof token === "string" ? { text: token } : token),
    isQuoted: true,
  }));
  const fields = expand(shell, [{ text: "", isQuoted: true }, ...whole]);
  return fields.some(({ many }) => many) ? ANYTHING : anyOf(fields.map(({ value }) => value));
}

function rejoined(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  for (const token of tokens) {
    const last = result.at(-1);
    if (typeof token === "string" && typeof last === "string") result[result.length - 1] = last + token;
    else result.push(token);
  }
  return result;
}

function withHome(shell: Shell, given: readonly Token[]): readonly Token[] {
  if (typeof given[0] !== "string" || !given.some((it) => typeof it === "string" && it.includes("~")))
    return given;
  const [first, ...rest] = rejoined(given) as [string, ...Token[]];
  const [, name = "", user, after = ""] = /^([A-Za-z_]\w*=)?~([^/]*)(.*)$/s.exec(first) ?? [];
  if (user === undefined || (after === "" && rest.length > 0)) return given;
  const held = { "": "HOME", "+": "PWD", "-": "OLDPWD" }[user];
  const value = typeof held === "string" ? variable(shell.state, held) : homeOf(user);
  return [name, { text: `~${user}`, value, isQuoted: true }, after, ...rest];
}

function homeOf(user: string): Value {
  try {
    const { username, homedir } = userInfo();
    return user === username ? oneOf([homedir]) : ANYTHING;
  } catch {
    return ANYTHING;
  }
}

function expand(shell: Shell, tokens: readonly Token[]): Field[] {
  const text = tokens.map((token) => (typeof token === "string" ? token : token.text)).join("");
  const expansions = tokens.filter(
    (token): token is Piece & { value: Value } => typeof token !== "string" && !!token.value,
  );
  const count = expansions.reduce((product, { value }) => product * value.texts.length, 1);
  const longest = expansions.reduce(
    (sum, { value }) => sum + value.texts.reduce((most, it) => Math.max(most, it.length), 0),
    text.length,
  );
  const isTooMany = count > MOST_CHOICES || (expansions.length > 0 && count * longest > LONGEST_CHOICES);
  const choices: Field[][] = [];
  for (let choice = 0; choice < count && !isTooMany; choice++) {
    shell.spend(1 + (longest >> 10));
    choices.push(split(tokens, choice).flatMap((pattern) => matched(shell, pattern)));
  }
  const isExact = !isTooMany && expansions.every(({ value }) => isKnown(value));
  // Text beside an array joins only its first or last element.
  const isArray = expansions.some((piece) => piece.many);
  if (isArray && expansions[0]?.text !== text) return [fieldOf(text, ANYTHING, true)];
  if (isExact && choices.length === 1 && !isArray) return choices[0] as Field[];

  let value = anyOf(choices.flat().map((field) => field.value));
  let many = isArray || choices.some((fields) => fields.length !== 1 || fields[0]?.many);
  if (!isExact) {
    const splits = expansions.some(
      (piece) => !piece.isQuoted && (isTooMany || !(isKnown(piece.value) || isNumber(piece.value))),
    );
    many ||= splits;
    value = either(value, isTooMany ? ANYTHING : unknownPart(tokens, text, expansions, splits));
  }
  return [fieldOf(text, value, many)];
}

/** What a word could be, beyond the texts that are known. */
function unknownPart(
  tokens: readonly Token[],
  text: string,
  expansions: readonly (Piece & { value: Value })[],
  splits: boolean,
): Value {
  const [only] = expansions;
  if (only && only.text === text) {
    return splits && only.value.other === "operand" ? ANYTHING : { ...only.value, texts: [] };
  }
  const around = tokens
    .map((token) => (typeof token === "string" ? token : token.value ? "\0" : token.text))
    .join("");
  const areTokens = expansions.every(({ value }) => value.other === "token" && value.listings.length === 0);

  if (areTokens && REVISIONS.test(around)) {
    return { texts: [], listings: [], other: "token" };
  }
  const start = around.startsWith("\0") && only && isKnown(only.value) ? only.value.texts : [around];
  const isOperand = !splits && start.every((it) => /^[^\0*?[-]/.test(it));
  return { texts: [], listings: [], other: isOperand ? "operand" : "anything" };
}

/** The patterns that one choice of the expansions' texts is split into. */
function split(tokens: readonly Token[], choice: number): string[] {
  const patterns: string[] = [];
  let current: string | undefined;
  let rest = choice;
  for (const token of tokens) {
    if (typeof token === "string") {
      if (token !== "") current = (current ?? "") + token;
      continue;
    }
    const texts = token.value?.texts ?? [token.text];
    const text = texts[rest % texts.length] as string;
    rest = Math.floor(rest / texts.length);
    if (token.isQuoted) {
      current = (current ?? "") + quotePattern(text);
      continue;
    }
    for (const [index, part] of text.split(/[ \t\n]+/).entries()) {
      if (index > 0 && current !== undefined) patterns.push(current);
      if (index > 0) current = undefined;
      // A backslash in a value stays, unless the word is a glob: then it quotes. `\0` marks it until that is known.
      if (part !== "") current = (current ?? "") + part.replaceAll("\\", "\0");
    }
  }
  return current === undefined ? patterns : [...patterns, current];
}

function matched(shell: Shell, pattern: string): Field[] {
  const text = unquotePattern(pattern).replaceAll("\0", "\\");
  if (!hasWildcard(pattern)) return [literal(text)];
  const folders = pattern.startsWith("/") ? oneOf(["/"]) : foldersOf(shell);
  const lists = folders.texts.map((folder) => shell.disk.glob(pattern, folder));
  const names = [...new Set(lists.flatMap((list) => list ?? []))];
  shell.spend(names.length >> 3);
  const glob = { text };
  const fields = (names.length > 0 ? names : [text]).map((name): Field => ({ ...literal(name), glob }));
  if (!isKnown(folders) || lists.includes(undefined) || shell.hasGlobOptions || pattern.includes("\0")) {
    const other = /^[*?[-]/.test(text) ? "anything" : "operand";
    return [fieldOf(text, { texts: names, listings: [], other }, true)];
  }
  // To zsh, `**/` is any number of folders.
  const [, start, last] = /^((?:[^*?[]*\/)?)\*\*\/(?:.*\/)?([^/]*)$/s.exec(text) ?? [];
  if (start === undefined) return fields;
  const search = { only: [last || "*"], skipsHidden: !text.includes("/.", start.length) };
  const listings = folders.texts.map((cwd) => ({ search, folder: start || ".", cwd }));
  return [fieldOf(text, { texts: fields.map((field) => field.text), listings }, true)];
}
