// A mapping with `asGiven` may be wrong about its argument, so it neither changes nor refuses it.
// What it can't read could name anything, and asks while any resource of its type is restricted.

import { type Access, AutentError, type Limits, type Resource } from "@autent/core";
import { isRecord, isStorable } from "@autent/core/util";
import type { Reading } from "../readers/reader.ts";
import { lenientReadings } from "../readers/url/lenient.ts";
import { type Found, findArguments } from "./arguments.ts";
import type { Arguments, ResourceMapping } from "./mapping.ts";
import { checkCount, type Source, sourcesOf } from "./sources.ts";

const PATHS = /^(remote-)?path$/;
/** A wildcard may be expanded, and ".." after a link leads elsewhere than its text says. */
const LOOSE_PATH = /[*?]|\{.*,|[^./\\]\.*[/\\]+(\.[/\\]+)*\.\.([/\\]|$)|^file:/i;
const BARE_HOST = /^(\/\/)?(localhost|[\p{L}\p{N}_-]+(\.[\p{L}\p{N}_-]+)+\.?)(:\d+)?([/?#]|$)/u;
const MOST_PARTS = 100;

const isEmpty = (value: unknown): boolean => value === undefined || value === null || value === "";
const isBadInput = (error: unknown): boolean =>
  error instanceof AutentError && error.code === "invalid_input";

/** One source for each value, whether the call has it alone or in a list. One that is no text has no value. */
export function givenSources(mapping: ResourceMapping, args: Arguments, limits: Limits): Source[] {
  const { arg = "", type, optional, default: fallback } = mapping;
  if (typeof arg !== "string") return joinedSources(mapping, arg, args, limits);
  const spread = ({ at, value }: Found): Found[] => {
    if (!Array.isArray(value) || at.length > limits.nesting) return isEmpty(value) ? [] : [{ at, value }];
    checkCount(value.length, limits);
    return value.flatMap((item, index) => spread({ at: [...at, index], value: item }));
  };
  let found: Found[] = [{ at: [], value: args }];
  for (const key of arg.match(/[^.[\]]+/g) ?? []) {
    found = found.flatMap(({ at, value }) =>
      isRecord(value)
        ? findArguments(value, key, { optional: true }).flatMap((inner) =>
            spread({ at: [...at, key], value: inner.value }),
          )
        : // Some servers take an id in place of the object that would hold it.
          [{ at, value }],
    );
    checkCount(found.length, limits);
  }
  if (found.length > 0) return found.map((each) => textOf(each, type));
  return optional ? [] : [{ at: [arg], value: fallback ?? (PATHS.test(type) ? "." : undefined) }];
}

function joinedSources(
  mapping: ResourceMapping,
  paths: readonly string[],
  args: Arguments,
  limits: Limits,
): Source[] {
  const parts = paths.flatMap((path) => findArguments(args, path, { optional: true }));
  try {
    return sourcesOf(mapping, args, limits);
  } catch (error) {
    if (!isBadInput(error)) throw error;
    const texts = parts.map(({ value }) => value).filter((value) => typeof value === "string");
    // Such as "acme/site" for the repository, with no owner.
    return [{ at: [], value: undefined, aliases: texts.flatMap((text) => [text, ...lenientReadings(text)]) }];
  }
}

function textOf({ at, value }: Found, type: string): Source {
  const text = typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER ? `${value}` : value;
  // Some servers parse text that spells a list or an object.
  if (typeof text !== "string" || /^\s*(\[\s*["\d{]|\{\s*").*[\]}]\s*$/s.test(text))
    return { at, value: undefined };
  const parts = text.split(",", MOST_PARTS + 1).map((part) => part.trim());
  if (parts.length > MOST_PARTS && type !== "email") return { at, value: undefined };
  const aliases = new Set([...parts, ...lenientReadings(text)]);
  const others = [...aliases].filter((alias) => alias !== text && alias !== "" && isStorable(alias));
  return { at, value: text, ...(others.length > 0 && { aliases: others }) };
}

/** Reads a source with `read`, and has nothing to forward. */
export async function readAsGiven(
  { value, aliases }: Source,
  action: string,
  resource: Omit<Resource, "id">,
  read: (text: string) => Promise<Reading>,
): Promise<Reading> {
  const { type } = resource;
  const opaque = [...new Set([type, PATHS.test(type) ? "path" : type])].map((each) => ({
    action,
    type: each,
  }));
  // The text stays out of the id, as it may hold a password.
  const unread: Access = { action, resource: { ...resource, id: "(unreadable)" }, opaque };
  if (typeof value !== "string" || !isStorable(value))
    return { requests: [{ ...unread, ...(aliases?.length && { aliases: aliases.filter(isStorable) }) }] };
  const text = type === "url" ? likelyUrl(value) : value;
  try {
    const { requests, touches } = await read(text);
    const isLoose = text !== value || (PATHS.test(type) && LOOSE_PATH.test(text));
    // A server may take one text for several paths.
    const parts = PATHS.test(type) && text.includes(",") ? (aliases ?? []) : [];
    const also = (await Promise.all(parts.map(read))).flatMap((part) => part.requests.slice(0, 1));
    const widened = requests.map((request, at) => ({
      ...request,
      ...(isLoose && { opaque }),
      ...(at === 0 &&
        also.length > 0 && {
          also: [
            ...(request.also ?? []),
            ...also.map((one) => ({ ...one, resource: { ...one.resource, type: "path" } })),
          ],
        }),
    }));
    return { requests: widened, touches };
  } catch (error) {
    if (!isBadInput(error)) throw error;
    return { requests: [unread] };
  }
}

/** Where a server would most likely go, so that a deny on that host holds. */
function likelyUrl(text: string): string {
  if (BARE_HOST.test(text)) return `https://${text.replace(/^\/\//, "")}`;
  if (!URL.canParse(text)) return text;
  const url = new URL(text);
  return url.username || url.password ? Object.assign(url, { username: "", password: "" }).href : text;
}
