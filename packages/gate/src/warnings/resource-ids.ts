import type { ResourcePattern } from "@autent/core";
import { quote } from "@autent/core/util";
import type { Kind } from "./catalogue.ts";
import { hint } from "./unmatched.ts";

/** Why a restriction's URL, URI or host misses what it was meant for. */
export function urlProblem({
  type,
  id,
  attributes: { host, scheme } = {},
}: ResourcePattern): string | undefined {
  const text = typeof id === "string" ? id : id && ("exact" in id ? id.exact : undefined);
  if (type === "resource" && /^file:/i.test(text ?? Object.values(id ?? {})[0] ?? ""))
    return "names a file: URI as a resource, but those are judged as paths. Write type: path, and the file's path.";
  const site = typeof id === "string" && /^((https?|wss?|ftp|\*):\/\/[^/]*[^/*])(\*|\/\*?)?$/i.exec(id)?.[1];
  if (site) {
    const fix = `Write ${quote(`${site}/**`)}, or { exact: … } for one page.`;
    return `has the URL ${quote(id)}, which misses pages further down that site. ${fix}`;
  }
  if (type !== "url") return undefined;
  if (text !== undefined && text !== "*" && !/^(\*\*|[a-z*][a-z\d+*-]*:(?!\d))/i.test(text))
    return `has the URL ${quote(text)}, with no scheme. For a whole site, write attributes: { host: … }.`;
  if (typeof host === "string" && /[/@]|^[^:]*:[^:]*$|\]:/.test(host))
    return `has the host ${quote(host)}, but a host has no scheme, port or path. Match those with id.`;
  if (typeof host === "string" && host.startsWith("."))
    return `has the host ${quote(host)}, but none starts with a dot. Write ${quote(`*${host}`)}, and ${quote(host.slice(1))} for the site itself.`;
  if (typeof scheme === "string" && /[A-Z:/]/.test(scheme))
    return `has the scheme ${quote(scheme)}. Write ${quote(scheme.toLowerCase().replace(/[:/]/g, ""))}.`;
  return undefined;
}

/** What a resource asks for that none of the kinds of request that it fits can have. */
export function absentPart(
  { type, id, attributes = {} }: ResourcePattern,
  kinds: readonly Kind[],
): string | undefined {
  if (kinds.length === 0) return undefined;
  const known = new Set(kinds.flatMap((kind) => [...kind.attributes]));
  const unknown = Object.keys(attributes).find((key) => !known.has(key));
  if (unknown !== undefined)
    return `tests the attribute ${quote(unknown)}, which no mapping gives it.${hint(unknown, known)}`;
  if (type !== "tool" || typeof id !== "string") return undefined;
  const isMapped = kinds.every((kind) => kind.mapped?.has(id) && !kind.tools.has(id)) || undefined;
  return (
    isMapped &&
    `names ${quote(id)} as a resource, but its mapping gives it others. Write tools: [${quote(id)}].`
  );
}
