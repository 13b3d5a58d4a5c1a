import { quote } from "@autent/core/util";
import { hasSmartQuotes, unseenCharacter } from "./characters.ts";
import type { Expectation } from "./expectation.ts";
import type { SourceScalar } from "./tree.ts";

/** A value, or why it could be read in more than one way. */
export type Reading = { value: unknown } | { problem: string };

/** Keys whose text no request is compared with. */
const PROSE = new Set(["reason", "description", "$schema", "args", "env", "headers"]);
/** Keys whose quoted text is meant to the letter. */
const LITERAL = new Set(["exact", "prefix", "rest", "default", "contains"]);
/** Keys where a space at either end can't be meant. */
const WORDS = new Set([
  ...["action", "actions", "type", "includes", "principalTypes", "clientTypes", "methods"],
  ...["roles", "inherits", "permissions", "ttl", "per", "commands", "days", "hours", "zone", "sum"],
]);

const BOOLEANS = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off"].map((word) => [word, false] as const),
]);
const DECIMAL = /^[-+]?(0|[1-9]\d*)(\.\d+)?$/;
const GROUPED = /^[1-9]\d{0,2}(_\d{3})+(\.\d+)?$/;

/** `key` is the nearest key above the value that the schema names. */
export function readScalar(node: SourceScalar, { scalars, words }: Expectation, key: string): Reading {
  const { value, text } = node;
  if (value === null) return readNull(text, scalars);
  const word = text.trim().toLowerCase();
  if (words.length > 0) {
    const fixed = words.find((option) => option.toLowerCase() === word);
    return fixed === undefined ? readText(node, key) : { value: fixed };
  }
  if (key === "max" && typeof value === "number" && /^[1-9]\d{0,2}\.000$/.test(text))
    return {
      problem: `is ${text}, which is a thousand times as much in some countries. Write ${value} or ${value}000.`,
    };
  if (typeof value === "number" && scalars.has("number")) return readNumber(value, text, scalars, key);
  if (typeof value === "boolean" && scalars.has("boolean")) return { value };
  if (scalars.has("string")) return readText(node, key);
  if (scalars.has("boolean") && BOOLEANS.has(word)) return { value: BOOLEANS.get(word) };
  if (scalars.has("number") && GROUPED.test(word))
    return readNumber(Number(word.replaceAll("_", "")), word, scalars);
  // In quotes, "1.000" is as likely to be a thousand.
  if (scalars.has("number") && DECIMAL.test(word) && !/\.\d{3}$/.test(word)) {
    return readNumber(Number(word), word, scalars);
  }
  return { value };
}

function readNull(text: string, scalars: Expectation["scalars"]): Reading {
  if (scalars.has("null") && (text !== "" || !scalars.has("string"))) return { value: null };
  if (text !== "" && scalars.has("string")) {
    return { problem: `has no value, since ${text} means none. If it is text, write "${text}" in quotes.` };
  }
  return {
    problem: "has no value. Give it one, or remove it. Was the file cut short, or a line not indented?",
  };
}

function readNumber(value: number, text: string, scalars: Expectation["scalars"], key?: string): Reading {
  const fix = scalars.has("string") ? ", or put it in quotes if it is text" : "";
  if (/^[-+]?0[\dxo]/.test(text)) {
    return {
      problem: `is ${text}, which can be read in several ways. Write it without the leading 0${fix}.`,
    };
  }
  // Seventeen digits are what a program writes for any number.
  const isRounded =
    /^[-+]?\d+\.\d+$/.test(text) && text.replace(/\D/g, "").replace(/^0+|0+$/g, "").length > 17;
  if (/^[-+]?\d+$/.test(text) ? !Number.isSafeInteger(value) : isRounded && key === "max") {
    return { problem: `has more digits than a number can keep. Use a smaller one${fix}.` };
  }
  return { value };
}

function readText({ text: written, quoted }: SourceScalar, key: string): Reading {
  if (PROSE.has(key) || (quoted && LITERAL.has(key))) return { value: written };
  const isWord = WORDS.has(key);
  const isDuration = key === "ttl" || key === "per";
  const text = isDuration ? written.replace(/\s/g, " ").trim() : isWord ? written.trim() : written;
  const refuse = (what: string): Reading => ({ problem: `is ${quote(text)}, which ${what}` });
  const literally = isWord ? "" : " A pattern that means it is written { exact: … } or { prefix: … }.";

  if (!quoted && hasSmartQuotes(text)) return refuse('has curly quotes. Use straight ones (").');
  if (!quoted && /\s\/\/|\s\/\*\s/.test(text)) {
    return refuse("seems to hold a comment. In YAML one starts with #. Else put the value in quotes.");
  }
  if (text !== text.trim())
    return refuse(`starts or ends with a space or a line break. Remove it.${literally}`);
  const unseen = quoted && key === "root" ? undefined : unseenCharacter(text);
  return unseen ? refuse(`holds ${unseen}. Retype it.${literally}`) : { value: text };
}

/** Why a list's item looks like several, if it does. As one item, it would match nothing. */
export function runTogether(
  { text, quoted }: SourceScalar,
  key: string,
  inList: boolean,
): string | undefined {
  const item = text.trim();
  const isName = key === "actions" || key === "tools";
  // A command has spaces of its own.
  const suspect =
    inList || (key === "commands" && !/^[[\u2010-\u2015\u2022-]/.test(item))
      ? !PROSE.has(key) &&
        ((isName && /[,;|]/.test(item)) || (!quoted && (isName ? / / : /, | - /).test(item)))
      : /[\s,;|]|^[[\u2010-\u2015\u2022]|^-\D/.test(item);
  if (!suspect) return undefined;
  const one = isName ? "[{ exact: … }]" : '["…"]';
  return `is ${quote(item)}, which looks like a list. Write one as [a, b], or ${one} if this is one item.`;
}
