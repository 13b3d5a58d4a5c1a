import type { Pattern, Rule } from "@autent/core";
import { ANYTHING, commandMatcher, compilePattern, type Matcher } from "@autent/core/internal";

export const REQUEST_FIELDS = ["id", "tools", "actions", "namespace", "type"] as const;
export const SUBJECT_FIELDS = [
  "principals",
  "principalTypes",
  "clients",
  "clientTypes",
  "subagents",
] as const;
/** A principal holds many of these at once, so two different ones don't exclude each other. */
const HELD_FIELDS = ["roles", "groups"] as const;
export const FIELDS = [...REQUEST_FIELDS, ...SUBJECT_FIELDS, ...HELD_FIELDS] as const;
export type Field = (typeof FIELDS)[number];

/** A rule narrowed to one of its resources. A field that the rule leaves out is undefined. */
export interface Outline extends Record<Field, readonly Matcher[] | undefined> {
  rule: Rule;
  priority: number;
  attributes: ReadonlyMap<string, Matcher>;
}

const lowerCase = (text: string): string => text.toLowerCase();

export function outlinesOf(rule: Rule): Outline[] {
  const all = (patterns: readonly Pattern[] | undefined, fold?: typeof lowerCase): Matcher[] | undefined =>
    patterns?.map((pattern) => compilePattern(pattern, fold));
  const one = (pattern: Pattern | undefined): Matcher[] | undefined =>
    pattern === undefined ? undefined : [compilePattern(pattern)];
  const { commands } = rule;
  const [tools, actions] = [all(rule.tools), all(commands ? ["execute"] : rule.actions, lowerCase)];
  const [principals, principalTypes] = [all(rule.principals), all(rule.principalTypes, lowerCase)];
  const [clients, clientTypes] = [all(rule.clients), all(rule.clientTypes, lowerCase)];
  const [subagents, roles, groups] = [all(rule.subagents), all(rule.roles), all(rule.groups)];
  return (rule.resources ?? [{}]).map(({ namespace, type, id, attributes = {} }) => ({
    rule,
    priority: rule.priority ?? 0,
    tools,
    actions,
    principals,
    principalTypes,
    clients,
    clientTypes,
    subagents,
    roles,
    groups,
    namespace: one(namespace),
    type: one(commands ? "command" : type),
    id: commands ? [commandMatcher(commands, rule.effect !== "allow", true)] : one(id),
    attributes: new Map(Object.entries(attributes).map(([key, value]) => [key, compilePattern(value)])),
  }));
}

export function orAnything(matchers: readonly Matcher[] | undefined): readonly Matcher[] {
  return matchers ?? [ANYTHING];
}

export function accepts(matchers: readonly Matcher[] | undefined, text: string): boolean {
  return matchers?.some((matcher) => matcher.test(text)) ?? true;
}
