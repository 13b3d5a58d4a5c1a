// The words in which a verdict is told.
import type { ProviderVerdict } from "../roles/providers.ts";
import type { Access } from "../rules/call.ts";
import type { Link } from "../sessions/chain.ts";
import type { Rule } from "../store/shapes.ts";
import { quote, visible } from "../util/index.ts";

export function name({ action, resource }: Access): string {
  return `${visible(action)} on ${visible(resource.type)} ${quote(resource.id)} in ${visible(resource.namespace)}`;
}

export function ancestor({ session }: Link): string {
  return session.name === null
    ? "the root session above this one"
    : `${quote(session.name)}, above this session`;
}

export function source({ provider, role }: ProviderVerdict): string {
  if (provider !== "roles") return `Provider ${quote(provider)}`;
  return role === undefined ? "A direct permission" : `Role ${quote(role)}`;
}

/** Joins the sentences that there are. */
export function told(...sentences: (string | undefined)[]): string {
  return sentences.filter(Boolean).join(" ");
}

export function cite(
  [rule]: readonly Rule[],
  verb: string,
  request: Access | undefined,
  tail: string,
  because?: string,
): string {
  const sentence = `Rule ${quote(rule?.id ?? "")} ${verb} ${request ? name(request) : "this"}${tail}.${because ? ` ${because}` : ""}`;
  return rule?.reason ? `${sentence} ${visible(rule.reason)}` : sentence;
}
