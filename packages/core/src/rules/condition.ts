import type { Condition, Context } from "../store/shapes.ts";
import { isPlain } from "../util/index.ts";
import { type Answer, compileOperators, type Doubt, wrongType } from "./operators.ts";

export interface CompiledCondition {
  readonly path: string;
  /** The first key of its path. */
  readonly root: string;
  /** What it says before a doubt is settled. */
  answer(context: Context | undefined): Answer;
  test(context: Context | undefined): boolean;
}

const EACH = "[]";
const NO_LIST: Doubt = "has the wrong type: where it has [], there must be a list";
const THROUGH_LIST: Doubt = "has the wrong type: there is a list on the way to it";
const OTHER_CASE: Doubt = "is given in another letter case";

/** The keys of a path, with `[]` as a step of its own. */
export function stepsOf(path: string): string[] {
  return path.split(".").flatMap((part) => part.split(/(\[\])/).filter((step) => step !== ""));
}

/** `restricts` says that a match takes rights away. Then a doubt matches, and one item of a list is enough. */
export function compileCondition(path: string, condition: Condition, restricts: boolean): CompiledCondition {
  const steps = stepsOf(path);
  const test = compileOperators(condition);
  const absent = test(undefined);
  // A restriction needs an item to match. An allow needs one too, as servers may read no items as "all".
  const noItems = restricts && typeof absent === "string" ? false : absent;
  const lastList = steps.lastIndexOf(EACH);

  function answerFrom(start: unknown, from: number): Answer {
    let value = start;
    for (let at = from; at < steps.length; at++) {
      if (value === undefined) return at <= lastList ? noItems : absent;
      const key = steps[at] ?? "";
      if (key === EACH) return Array.isArray(value) ? answerForItems(value, at + 1) : NO_LIST;
      if (typeof value !== "object" || value === null) return wrongType();
      if (Array.isArray(value) && !/^\d+$/.test(key)) return THROUGH_LIST;
      if (hasOtherCase(value, key)) return OTHER_CASE;
      if (Object.hasOwn(value, key)) value = (value as Context)[key];
      // A Map or a class may hold the value where own keys don't show it.
      else if (Array.isArray(value) || isPlain(value)) value = undefined;
      else return wrongType();
    }
    return test(value);
  }

  function answerForItems(items: readonly unknown[], from: number): Answer {
    if (items.length === 0) return noItems;
    let doubt: Doubt | undefined;
    for (const item of items) {
      const answer = answerFrom(item, from);
      if (answer === restricts) return answer;
      if (typeof answer === "string") doubt ??= answer;
    }
    return doubt ?? !restricts;
  }

  const fresh = (context: Context | undefined): Answer => answerFrom(context, 0);
  const isCostly = steps.includes(EACH) || (condition.contains ?? condition.not) !== undefined;
  const answer = isCostly ? oncePerCall(fresh) : fresh;
  return {
    path,
    root: steps[0] ?? "",
    answer,
    test(context) {
      const found = answer(context);
      return typeof found === "string" ? restricts : found;
    },
  };
}

const unchanging = new WeakSet<Context>();

/** Marks a call's own copy of its context. A list that gives a request for each item is then read once, and not for each. */
export function asUnchanging(context: Context): Context {
  unchanging.add(context);
  return context;
}

function oncePerCall(answer: CompiledCondition["answer"]): CompiledCondition["answer"] {
  const known = new WeakMap<Context, Answer>();
  return (context) => {
    if (!context || !unchanging.has(context)) return answer(context);
    const found = known.get(context) ?? answer(context);
    known.set(context, found);
    return found;
  };
}

/** Some JSON decoders, Go's among them, read `Amount` as `amount`, so such a key can't count as absent. */
export function hasOtherCase(object: object, key: string): boolean {
  if (Array.isArray(object)) return false;
  const fold = (text: string): string => text.toUpperCase().toLowerCase();
  for (const other in object) {
    if (other.length === key.length && other !== key && fold(other) === fold(key)) return true;
  }
  return false;
}
