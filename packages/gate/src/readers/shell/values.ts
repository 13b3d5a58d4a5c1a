import type { Word } from "@autent/core/internal";
import type { SearchOf } from "../../paths/search.ts";

/** The names that a program prints of the files below a folder. */
export interface Listing {
  readonly search: Omit<SearchOf, "folder">;
  /** As it was written. */
  readonly folder: string;
  /** Where the program ran. */
  readonly cwd: string;
  /** None of the names is a folder's. */
  readonly areFiles?: boolean;
}

/** From most to least known. A `token`, such as a commit's hash, is no flag and names no file. An `operand` is no flag. */
const KINDS = ["number", "token", "operand", "anything"] as const;
const MOST_TEXTS = 4096;

/** All that a variable, a word or an output could be: one of some texts, listed names, or some other kind of text. */
export interface Value {
  readonly texts: readonly string[];
  readonly listings: readonly Listing[];
  readonly other?: (typeof KINDS)[number];
}

/** A word of a command, once it is expanded. */
export interface Field extends Word {
  readonly value: Value;
  /** It could turn out to be no word, or several. */
  readonly many?: boolean;
  /** It is `NAME=value` with the name unquoted, after a builtin that declares variables. */
  readonly isAssignment?: boolean;
  /** The glob that it is a match of. Its matches share the object. */
  readonly glob?: { readonly text: string };
}

export const EMPTY: Value = { texts: [], listings: [] };
export const NUMBER: Value = { ...EMPTY, other: "number" };
export const TOKEN: Value = { ...EMPTY, other: "token" };
export const ANYTHING: Value = { ...EMPTY, other: "anything" };

export const oneOf = (texts: readonly string[]): Value => ({ texts, listings: [] });
export const literal = (text: string): Field => ({ text, known: "text", value: oneOf([text]) });

export function isKnown(value: Value): boolean {
  return value.other === undefined && value.listings.length === 0;
}

export function isNumber({ texts, listings, other = "number" }: Value): boolean {
  return other === "number" && listings.length === 0 && texts.every((text) => /^\s*-?\d*\s*$/.test(text));
}

/** A word that stands for a value. */
export function fieldOf(text: string, value: Value, many = false): Field {
  const [only] = value.texts;
  if (only !== undefined && value.texts.length === 1 && isKnown(value) && !many) return literal(only);
  const couldBeFlag =
    value.other === "anything" || value.other === "number" || value.texts.some((it) => it.startsWith("-"));
  return { text, known: couldBeFlag ? "nothing" : "operand", value, many };
}

/** Either value. It is the first itself if the second adds nothing, which is how a loop is seen to have settled. */
export function either(first: Value, second: Value): Value {
  if (first === second) return first;
  const texts = [...new Set([...first.texts, ...second.texts])];
  const listings = [...new Set([...first.listings, ...second.listings])];
  const rank = Math.max(...[first, second].map(({ other }) => (other ? KINDS.indexOf(other) : -1)));
  const other = texts.length > MOST_TEXTS ? "anything" : KINDS[rank];
  const isSame = texts.length === first.texts.length && listings.length === first.listings.length;
  return isSame && other === first.other ? first : { texts: texts.slice(0, MOST_TEXTS), listings, other };
}

export function anyOf(values: readonly Value[]): Value {
  const texts = oneOf([...new Set(values.flatMap((value) => value.texts))]);
  const rest = values.filter((value) => !isKnown(value)).map((value) => ({ ...value, texts: [] }));
  return [texts, ...rest].reduce(either, EMPTY);
}

/** A command may print nothing, which matters only where no more is known of it. */
export function orEmpty(value: Value): Value {
  return isKnown(value) ? either(value, oneOf([""])) : value;
}
