import type { CallExplanation } from "@autent/policy";
import { describeResource } from "./describe.ts";

type Request = CallExplanation["requests"][number];

const MOST_NAMED = 10;

export function explanationLines({ code, reason, requests, lines, unclear }: CallExplanation): string[] {
  const named = (id: string): string =>
    `rule ${id}${Object.hasOwn(lines, id) ? ` (line ${lines[id]})` : " (stored)"}`;
  const details = ({ code, ruleIds, scope, provider, role, ...rest }: Request): string[] => [
    "",
    `${rest.action} ${describeResource(rest.resource)}: ${code}`,
    ...(unclear && rest.resource.type === "script" ? [`  can't be read: ${unclear}`] : []),
    ...reachLines(rest),
    ...ruleIds.map((id) => `  decided by ${named(id)}`),
    ...(scope === undefined ? [] : [`  outside the scope of subagent ${scope}`]),
    ...(provider === undefined
      ? []
      : [`  answered by ${role === undefined ? `the provider ${provider}` : `the role ${role}`}`]),
    ...rest.candidates
      .filter(({ ruleId }) => !ruleIds.includes(ruleId))
      .slice(0, 10)
      .map(
        ({ ruleId, effect, failed }) =>
          `  ${named(ruleId)} would ${effect}, but ${failed.length > 0 ? `fails on ${failed.join(" and ")}` : "is overruled"}`,
      ),
  ];
  const more =
    requests.length > 20 ? ["", `And ${requests.length - 20} more requests, which --json has.`] : [];
  return [`${code}: ${reason}`, ...requests.slice(0, 20).flatMap(details), ...more];
}

/** What a request stands for besides its own resource. */
function reachLines({ also = [], opaque = [] }: Pick<Request, "also" | "opaque">): string[] {
  const types = [...new Set(opaque.map(({ type }) => type))];
  const actionsOn = (wanted: string): string[] =>
    opaque.flatMap(({ action, type }) => (type === wanted ? action : []));
  return [
    ...also
      .slice(0, MOST_NAMED)
      .map(
        ({ action, resource: { type, id }, maybe }) =>
          `  ${maybe ? "could" : "would"} ${action} ${type} ${id}`,
      ),
    ...(also.length > MOST_NAMED ? [`  and ${also.length - MOST_NAMED} more, which --json has`] : []),
    ...types.map((type) => `  could ${actionsOn(type).join(", ")} any ${type}`),
  ];
}
