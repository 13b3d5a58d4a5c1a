// What a condition says of one value.
import type { Condition } from "../store/shapes.ts";
import { compilePattern } from "./pattern.ts";

/** Why a value has no honest answer. It goes on from the value's path, and never shows the value. */
export type Doubt = string;
export type Answer = boolean | Doubt;
/** It is given `undefined` for an absent value. */
type Test = (value: unknown) => Answer;

const MISSING: Doubt = "is missing or empty";
const INSIDE_ITEM: Doubt = "is a list that has the text, but not as a whole item";
const KINDS: Readonly<Record<string, string>> = {
  string: "text",
  number: "a number",
  boolean: "true or false",
};

export function wrongType(expected?: string): Doubt {
  return expected ? `has the wrong type: it must be ${expected}` : "has the wrong type";
}

const NO_TEXT = wrongType("text");
const NO_NUMBER = wrongType("a number");

/**
 * An absent value fails a test of what it is. Under `not` that would turn into a pass, though the tool's
 * default may be the very value that is ruled out, so there it is a doubt.
 */
export function compileOperators(condition: Condition, whenAbsent: Answer = false): Test {
  const { present, not } = condition;
  const tests = valueTests(condition).map(
    (test): Test =>
      (value) =>
        value === undefined ? whenAbsent : test(value),
  );
  // Servers differ on whether null means "not given".
  if (present !== undefined)
    tests.push((value) => (value === null ? wrongType() : (value !== undefined) === present));
  if (not !== undefined) {
    const inner = compileOperators(not, MISSING);
    tests.push((value) => {
      const answer = inner(value);
      return typeof answer === "string" ? answer : !answer;
    });
  }
  return (value) => {
    let doubt: Doubt | undefined;
    for (const test of tests) {
      const answer = test(value);
      if (answer === false) return false;
      if (answer !== true) doubt ??= answer;
    }
    return doubt ?? true;
  };
}

function valueTests({ equals, oneOf, matches, contains, lt, lte, gt, gte }: Condition): Test[] {
  const tests: Test[] = [];
  if (equals !== undefined) tests.push(among([equals]));
  if (oneOf !== undefined) tests.push(among(oneOf));
  if (matches !== undefined) {
    const matcher = compilePattern(matches);
    tests.push((value) => (typeof value === "string" ? matcher.test(value) : NO_TEXT));
  }
  if (contains !== undefined) tests.push(containing(foldText(contains)));
  if (lt !== undefined) tests.push(numeric((value) => value < lt));
  if (lte !== undefined) tests.push(numeric((value) => value <= lte));
  if (gt !== undefined) tests.push(numeric((value) => value > gt));
  if (gte !== undefined) tests.push(numeric((value) => value >= gte));
  return tests;
}

function among(options: readonly unknown[]): Test {
  const values = new Set(options);
  const types = new Set(options.filter((option) => option !== null).map((option) => typeof option));
  const doubt = wrongType([...types].map((type) => KINDS[type]).join(", or "));
  return (value) => {
    if (values.has(value)) return true;
    // A rule's number can't spell an integer this large, so one that rounds to it is no clear miss.
    if (typeof value === "bigint" && types.has("number"))
      return values.has(Number(value)) ? "is too large to compare" : false;
    return types.size === 0 || (types.has(typeof value) && !Number.isNaN(value)) ? false : doubt;
  };
}

function numeric(test: (value: number | bigint) => boolean): Test {
  return (value) =>
    typeof value === "bigint" || (typeof value === "number" && !Number.isNaN(value))
      ? test(value)
      : NO_NUMBER;
}

/** A list contains its items. Whether ["unsafe"] contains "safe", or ["rm", "-rf"] "rm -rf", depends on who is asked. */
function containing(wanted: string): Test {
  return (value) => {
    if (typeof value === "string") return foldText(value).includes(wanted);
    if (!Array.isArray(value)) return NO_TEXT;
    const texts = value.filter((item) => typeof item === "string").map(foldText);
    if (texts.length < value.length) return wrongType("text, or a list of texts");
    return texts.includes(wanted) || (texts.join(" ").includes(wanted) && INSIDE_ITEM);
  };
}

/** One spelling for texts that differ only in letter case, Unicode form or characters that don't show. */
export function foldText(text: string): string {
  if (!/[\u0080-\uffff]/.test(text)) return text.toLowerCase();
  return (
    text
      .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
      // Normalising sorts each run of accents in quadratic time, so long runs are broken up.
      .replace(/[\p{Grapheme_Extend}\p{M}]{30}/gu, "$&\u034f")
      .normalize("NFKC")
      // Down, up and down again takes both ẞ and ß to ss.
      .toLowerCase()
      .toUpperCase()
      .toLowerCase()
      .replaceAll("ς", "σ")
      .normalize("NFKC")
  );
}
