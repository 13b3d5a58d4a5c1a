import type { Condition, Pattern, Rule } from "../store/shapes.ts";
import { log, quote } from "../util/index.ts";
import { compilePattern } from "./pattern.ts";
import { SUBJECT_KEYS } from "./rule-set.ts";

const MOST_SHOWN = 10;
const LITERAL = "To mean this very text, write { exact: … }.";
const REGEX = `looks like a regular expression, but a pattern has only *, ** and ?. ${LITERAL}`;

type Signs = readonly (readonly [sign: RegExp, problem: string])[];

/** What other pattern languages have, and these patterns take as plain text. */
const IN_ANY: Signs = [
  [/^\^|\(\?[i:!=]|\\[bdsw][*+]|\.[*+]\$$|\(\w+(\|\w+)+\)|^\.\*\w.*\.\*$/, REGEX],
  [
    /\{[^{}",]*,[^{}"]*\}/,
    `has braces, which are ordinary characters. List each choice by itself. ${LITERAL}`,
  ],
  [
    /\[([!^]\w+|(\w-\w)+|\d{2,}|[A-Z][a-z]|[a-z][A-Z])\]|\.\[\w{2,4}\]$/,
    `has brackets, which are ordinary characters. Use ?, or list each choice by itself. ${LITERAL}`,
  ],
  [
    /^![\w*./]/,
    `starts with "!", which negates nothing. Make an exception with a higher priority. ${LITERAL}`,
  ],
];
/** Ids and people's names may hold what would be a mistake in these. */
const IN_WORDS: Signs = [
  ...IN_ANY,
  [/^\.[*+]|[ _]\.[*+]|\w\|\w|\w\$$|\\[bdsw.(]|^\/[^/]+\/[gimsu]{1,3}$/, REGEX],
];
const IN_TEXT: Signs = [
  ...IN_WORDS,
  [/^[A-Z ]+\.[*+]|\w\.\*\w+\.\*/, REGEX],
  [
    /^%[^*?]*[A-Za-z][^*?]*%$|^[A-Z][A-Z ]+%$/,
    `has "%", which is an ordinary character. For any text, write **. ${LITERAL}`,
  ],
];
/** `contains` has no way to say that such text is meant, so these are only what nobody looks for. */
const NOT_PLAIN =
  /^\*+\w[^*]*\*+$|^\*\*\/|^%[A-Za-z][A-Za-z ]{2,}%$|^\^\w|^\.\*\w|\w\.\*\w|\\[dsw][*+]|\(\?i\)|\(\w+(\|\w+)+\)|^[A-Z]+(\|[A-Z]+)+$/;
const PRINCIPAL_TYPES = ["user", "agent", "service"];
const IN_NAMES: Signs = [
  ...IN_WORDS,
  [
    /^\w+\(.*\)$/,
    "has parentheses, but is compared with a name alone. Match the rest with resources or when.",
  ],
  [/\w, ?\w/, "has a comma. Make each name an item of the list."],
];

/**
 * What keeps a deny or ask rule, or a `not` in an allow, from matching as it was meant, whatever the mappings.
 * Each goes on from "the rule …".
 */
export function mistakesIn(rule: Rule): string[] {
  const inConditions = Object.entries(rule.when ?? {}).flatMap(
    ([path, condition]) => mistakeAtAnyDepth(path, condition, rule.effect !== "allow") ?? [],
  );
  if (rule.effect === "allow") return inConditions;
  const found: string[] = [];
  const look = (patterns: readonly (Pattern | undefined)[] | undefined, signs: Signs): void => {
    for (const pattern of patterns ?? []) {
      const problem = signIn(pattern, signs);
      if (problem) found.push(problem);
    }
  };
  look(rule.tools, IN_NAMES);
  look(rule.actions, IN_NAMES);
  for (const key of SUBJECT_KEYS) look(rule[key], IN_ANY);
  for (const pattern of found.length === 0 ? (rule.principalTypes ?? []) : []) {
    if (!PRINCIPAL_TYPES.some(compilePattern(pattern, (text) => text.toLowerCase()).test))
      found.push(
        `names the principal type ${quote(typeof pattern === "string" ? pattern : Object.values(pattern).join(""))}, but there are only ${PRINCIPAL_TYPES.map(quote).join(", ")}.`,
      );
  }
  for (const { namespace, type, id, attributes = {} } of rule.resources ?? []) {
    look([namespace, type], IN_NAMES);
    look([id, ...Object.values(attributes)], IN_ANY);
  }
  return [...found, ...inConditions];
}

function signIn(pattern: Pattern | undefined, signs: Signs): string | undefined {
  if (typeof pattern !== "string") return undefined;
  const problem = signs.find(([sign]) => sign.test(pattern))?.[1];
  return problem && `has the pattern ${quote(pattern)}, which ${problem}`;
}

/** `guards` says that a call gets through where this part misses, so that nobody would notice. Each `not` turns that round. */
function mistakeAtAnyDepth(path: string, { not, ...own }: Condition, guards: boolean): string | undefined {
  return (guards ? conditionMistake(path, own) : undefined) ?? (not && mistakeAtAnyDepth(path, not, !guards));
}

/** Advice for what is plain text between two wildcards, of any pattern language. */
function orContains(pattern: string): string {
  const [, text] = /^(?:\*+|\.\*|%)([^*?%|\\()[\]{}]+?)(?:\*+|\.\*|%)$/.exec(pattern) ?? [];
  return text ? ` To find it anywhere, in any letter case, write contains: ${quote(text)}.` : "";
}

function conditionMistake(path: string, condition: Condition): string | undefined {
  const { equals, oneOf = [], matches, contains, present, ...bounds } = condition;
  if (/[*?]/.test(path)) {
    const forItems = path.replace(/(?<=\..+)\.\*(?=\.|$)/g, "[]");
    const list = /[*?]/.test(forItems) ? "" : ` For the items of a list, write ${quote(forItems)}.`;
    return `tests ${quote(path)}, but a key has no wildcards. Write a rule for each argument.${list}`;
  }
  const { lt = Infinity, lte = Infinity, gt = -Infinity, gte = -Infinity } = bounds;
  const tests = Object.values(condition).filter((value) => value !== undefined).length;
  if (lt <= Math.max(gt, gte) || lte <= gt || lte < gte || (present === false && tests > 1))
    return `has tests on ${quote(path)} that no value passes together. For either one, write two rules.`;
  for (const value of [equals, ...oneOf]) {
    if (typeof value === "string" && /^\*|\*$/.test(value) && /\w/.test(value))
      return `compares ${quote(path)} with the very text ${quote(value)}. For wildcards, use matches.${orContains(value)}`;
  }
  if (contains !== undefined && NOT_PLAIN.test(contains)) {
    const fix = orContains(contains) || " Write a rule for each text, or use matches.";
    return `looks in ${quote(path)} for the very text ${quote(contains)}, since contains has no wildcards.${fix}`;
  }
  if (typeof matches !== "string") return undefined;
  const sign = signIn(matches, IN_TEXT);
  if (sign || !stopsEarly(matches)) return sign && sign + orContains(matches);
  const meant = quote(matches.replace(/\*+/g, "**"));
  return `matches ${quote(path)} with ${quote(matches)}, but * stops at a "/", so text with one gets past. Write ${meant}.${orContains(matches)}`;
}

/** Whether a lone `*` stands for free text, and not for part of a name (`prod-*`, `*@example.com`) or one segment. */
function stopsEarly(glob: string): boolean {
  const [opens, closes] = [/^\*[^*]/.test(glob), /[^*]\*$/.test(glob)];
  if (opens && closes) return true;
  if (/\s/.test(glob)) return /(?<!\*)\*(?!\*)/.test(glob);
  if (opens) return !/^\*([@_-]|\.[\w-]+\.)/.test(glob);
  return closes && (glob.includes("://") || /^[A-Z]+\*$|^\*\*[^/]*$/.test(glob));
}

export interface Warning {
  message: string;
  /** A file and a line. */
  where?: string;
}

const given = new WeakMap<object, Set<string>>();

/** Writes warnings to stderr, each once for an instance. Its `limits` stand for it, as each has its own. */
export function warnOnce({ limits }: { limits: object }, warnings: readonly Warning[]): void {
  const seen = given.get(limits) ?? new Set<string>();
  given.set(limits, seen);
  const fresh = warnings.filter(({ message }) => !seen.has(message) && seen.add(message));
  const lines = fresh
    .slice(0, MOST_SHOWN)
    .map(({ message, where }) => `${where ? `${where}: ` : ""}warning: ${message}`);
  if (fresh.length > MOST_SHOWN)
    lines.push(`${fresh.length - MOST_SHOWN} more warnings. "autent policy check" lists them.`);
  for (const line of lines) log(line);
}

export function warnOfMistakes(instance: { limits: object }, rules: readonly Rule[]): void {
  warnOnce(
    instance,
    rules.flatMap((rule) =>
      mistakesIn(rule).map((text) => ({ message: `the rule ${quote(rule.id)} ${text}` })),
    ),
  );
}
