import { ANYTHING, compilePattern, contains, type Matcher, overlaps } from "./pattern.ts";
import type { Clause } from "./selector.ts";

/** A call whose arguments are not known yet. Whatever is left out could be anything, but for `tool`. */
export interface PartialRequest {
  tool?: string;
  action?: string;
  resource: { namespace?: string; type?: string; id?: string; idPrefix?: string };
}

const FIELDS = ["actions", "namespace", "type", "id"] as const;

/** A request, compiled. */
export type Outline = Record<(typeof FIELDS)[number], Matcher> & { tool: string | undefined };

export function outlineOf({
  tool,
  action,
  resource: { namespace, type, id, idPrefix },
}: PartialRequest): Outline {
  const known = (exact: string | undefined): Matcher =>
    exact === undefined ? ANYTHING : compilePattern({ exact });
  return {
    tool,
    actions: known(action?.toLowerCase()),
    namespace: known(namespace),
    type: known(type),
    id: id === undefined && idPrefix ? compilePattern({ prefix: idPrefix }) : known(id),
  };
}

/** Whether the clause matches with some arguments. */
export function couldMatch(clause: Clause, outline: Outline): boolean {
  const { tool } = outline;
  return (
    (clause.tools === undefined || (tool !== undefined && clause.tools.test(tool))) &&
    FIELDS.every((field) => overlaps(clause[field], outline[field])) &&
    clause.conditions.every((condition) => condition.root !== "tool" || condition.test({ tool }))
  );
}

/** For a clause that could match: whether it matches at all times, with all the arguments that `within` does. */
export function alwaysMatches(clause: Clause, outline: Outline, within: Omit<Outline, "tool">): boolean {
  return (
    clause.attributes.length === 0 &&
    clause.during === undefined &&
    clause.conditions.every((condition) => condition.root === "tool") &&
    FIELDS.every((field) => contains(clause[field], outline[field]) || contains(clause[field], within[field]))
  );
}
