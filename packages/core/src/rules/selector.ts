import type { Context, Resource, Selector } from "../store/shapes.ts";
import { addressMatcher, hostMatcher } from "./address.ts";
import { commandMatcher } from "./commands/matcher.ts";
import { type CompiledCondition, compileCondition } from "./condition.ts";
import { type CompiledDuring, compileDuring } from "./during.ts";
import { compilePattern, compilePatterns, type Fold, type Matcher } from "./pattern.ts";

/** A misspelt "attributes" would slip past a deny rule that tests one. */
export function unknownKeyOf(resource: object): string | undefined {
  for (const key in resource) {
    if (key !== "id" && key !== "type" && key !== "namespace" && key !== "attributes") return key;
  }
  return undefined;
}

/** What is asked, with the action in lower case. */
export interface Target {
  action: string;
  resource: Resource;
  tool: string | undefined;
  context: Context | undefined;
  /** The time of the decision, as ISO text. */
  now?: string;
  /** Only for wording a refusal: an allow is supposed to be in its hours, and given the benefit of each doubt. */
  supposing?: boolean;
}

export const lowerCase: Fold = (text) => text.toLowerCase();

// The lower case of sigma depends on the letters after it, which a pattern may leave to a wildcard.
export const loosen: Fold = (text) => text.toUpperCase().toLowerCase().replaceAll("ς", "σ").normalize("NFC");

/** For clauses that were compiled with `loosen`. */
export function loosened(target: Target): Target {
  const { id, attributes } = target.resource;
  const folded = attributes && Object.entries(attributes).map(([key, value]) => [key, loosen(value)]);
  const resource = { ...target.resource, id: loosen(id), attributes: folded && Object.fromEntries(folded) };
  return { ...target, resource };
}

/** A selector narrowed to one of its resources, which is the unit that gets indexed. */
export interface Clause {
  readonly tools: Matcher | undefined;
  readonly actions: Matcher;
  readonly namespace: Matcher;
  readonly type: Matcher;
  readonly id: Matcher;
  readonly attributes: readonly (readonly [string, Matcher])[];
  readonly conditions: readonly CompiledCondition[];
  readonly during: CompiledDuring | undefined;
  readonly restricts: boolean;
  /** Its id stands for a `commands` list. */
  readonly isCommands?: boolean;
  /** It matches the commands that may turn out to be the selector's, so a deny only asks. */
  readonly unsure?: boolean;
}

const NONE: readonly never[] = [];

/**
 * `restricts` says that a match takes rights away, so that an unclear value must match. Clauses that
 * are given the same `shared` use one matcher for equal patterns, which keeps a large policy small.
 */
export function compileSelector(
  selector: Selector,
  restricts: boolean,
  foldId?: Fold,
  shared: Map<string, Matcher> = new Map(),
): Clause[] {
  const share = (matcher: Matcher): Matcher => {
    if (!shared.has(matcher.source)) shared.set(matcher.source, matcher);
    return shared.get(matcher.source) ?? matcher;
  };
  const tools = selector.tools && share(compilePatterns(selector.tools));
  const actions = share(compilePatterns(selector.commands ? ["execute"] : selector.actions, lowerCase));
  const conditions = Object.entries(selector.when ?? {}).map(([path, condition]) =>
    compileCondition(path, condition, restricts),
  );
  const during = selector.during && compileDuring(selector.during, restricts);
  return (selector.resources ?? [{}]).flatMap(({ namespace = "*", type = "*", id = "*", attributes }) => {
    const types = share(compilePattern(selector.commands ? "command" : type));
    const onUrls = restricts && (types.test("url") || types.test("resource"));
    const clause: Clause = {
      tools,
      actions,
      namespace: share(compilePattern(namespace)),
      type: types,
      id: compilePattern(id, foldId),
      attributes: attributes
        ? Object.entries(attributes).map(([key, value]) => [
            key,
            onUrls && key === "host" ? hostMatcher(value) : compilePattern(value, foldId),
          ])
        : NONE,
      conditions: conditions.length > 0 ? conditions : NONE,
      during,
      restricts,
    };
    if (selector.commands) {
      const sure = { ...clause, id: commandMatcher(selector.commands, restricts, true), isCommands: true };
      if (!restricts) return [sure];
      return [sure, { ...sure, id: commandMatcher(selector.commands, true, false), unsure: true }];
    }
    const address = onUrls && addressMatcher(id);
    return address ? [clause, { ...clause, id: address }] : clause;
  });
}

/** The two commonest kinds are tested here, where the compiler can see them. */
function fits(matcher: Matcher, text: string): boolean {
  return matcher.kind === "exact" ? matcher.prefix === text : matcher.kind === "any" || matcher.test(text);
}

/** Everything but the resource's id and attributes. */
export function matchesKind(clause: Clause, target: Target): boolean {
  const { tool, action, resource, context } = target;
  if (
    !fits(clause.actions, action) ||
    !fits(clause.namespace, resource.namespace) ||
    !fits(clause.type, resource.type)
  )
    return false;
  if (clause.tools !== undefined && (tool === undefined || !fits(clause.tools, tool))) return false;
  if (target.supposing && !clause.restricts)
    return clause.conditions.every((condition) => condition.answer(context) !== false);
  if (clause.during?.test(target.now) === false) return false;
  return clause.conditions === NONE || clause.conditions.every((condition) => condition.test(context));
}

/** `idFits` spares the test of an id that an index has settled. */
export function matches(clause: Clause, target: Target, idFits = false): boolean {
  if (!(idFits || fits(clause.id, target.resource.id)) || !matchesKind(clause, target)) return false;
  if (clause.attributes === NONE) return true;
  const { attributes } = target.resource;
  return clause.attributes.every(([key, matcher]) => {
    const value = attributes?.[key];
    return typeof value === "string" && matcher.test(value);
  });
}

/**
 * Whether a clause that matches a command line's whole text may stand in for one on its parts. An entry for a wrapper,
 * such as "timeout", says nothing of what it wraps. Beside `commands`, a clause on all scripts means the opaque ones.
 */
export function speaksOfWhole({ isCommands, type, id }: Clause, besideCommands: boolean): boolean {
  return !isCommands && !(besideCommands && type.kind !== "any" && id.kind === "any");
}
