// What a preset can say beyond a policy file's mapping: when a request is made, and where in a text its id is.

import { isAbsolute, resolve } from "node:path";
import type { Access } from "@autent/core";
import { pathId } from "../paths/canonical.ts";
import { findArguments, idOf } from "./arguments.ts";
import type { Arguments, RequestMapping } from "./mapping.ts";

/** Holds if the text of each argument fits. What is absent or `false` is empty, and an object is its JSON. */
export type Test = Readonly<Record<string, RegExp>>;

/** How ids are taken from `arg`, which is forwarded as it came. */
export interface Take {
  /** Each match gives an id. Without it, each value is one. */
  find?: RegExp;
  /** The id, with `$1` for the match's first group. That group is the default. */
  as?: string;
  /** Another spelling, on which a deny or ask holds too. */
  alias?: string;
  /** Arguments whose text follows that of `arg`, as words on one line. */
  with?: readonly string[];
  /** The id when the call gives none. */
  or?: string;
  /** For a path: the argument that names the folder which it starts from. */
  from?: string;
}

export interface PresetMapping extends RequestMapping {
  when?: Test;
  /** Any one of these rules the request out. */
  unless?: readonly Test[];
  take?: Take;
  /** Other actions that it amounts to. A deny or ask on the resource holds for them, and they need no allow. */
  also?: readonly { action: string; maybe?: boolean }[];
  /** What it may do to resources that the call doesn't name. It asks while any such is denied or asked for. */
  could?: Access["opaque"];
  aliases?: readonly string[];
  /** Some versions or settings of the server don't have the argument. */
  mayBeAbsent?: boolean;
}

export function dependsOnCall({ when, unless, take }: PresetMapping): boolean {
  return (when ?? unless ?? take) !== undefined;
}

/** The mappings that apply to a call, each with the id that it takes. */
export function casesFor(all: readonly PresetMapping[], args: Arguments): readonly PresetMapping[] {
  if (!all.some(dependsOnCall)) return all;
  const holds = (test: Test): boolean =>
    Object.entries(test).every(([path, pattern]) => pattern.test(textsAt(args, path).join(" ")));
  return all
    .filter(({ when = {}, unless = [] }) => holds(when) && !unless.some(holds))
    .flatMap((mapping) => (mapping.take ? taken(mapping, mapping.take, args) : mapping));
}

/** Puts on a request what its mapping knows besides. */
export function widened(request: Access, { also, could, aliases }: PresetMapping): Access {
  if (!(also ?? could ?? aliases)) return request;
  const { resource, ignoreCase, looseId, includes } = request;
  const names = [...(request.aliases ?? []), ...(aliases ?? [])];
  const named = { resource, ignoreCase, looseId, includes, ...(names.length > 0 && { aliases: names }) };
  return {
    ...request,
    ...(named.aliases && { aliases: named.aliases }),
    ...(also && { also: [...(request.also ?? []), ...also.map((other) => ({ ...named, ...other }))] }),
    ...(could && { opaque: [...(request.opaque ?? []), ...could] }),
  };
}

function taken(mapping: PresetMapping, take: Take, args: Arguments): PresetMapping[] {
  const { arg, ...resource } = mapping.resource;
  const { find, as: spelling = "$1", alias, or: fallback } = take;
  const path = String(arg);
  const ids = new Map<string, string[] | undefined>();
  if (find) {
    const texts = [path, ...(take.with ?? [])].flatMap((each) => textsAt(args, each));
    for (const text of take.with ? [texts.join(" ")] : texts) {
      for (const match of text.matchAll(new RegExp(find, `${find.flags}g`))) {
        const spelt = (form: string): string => form.replace(/\$(\d)/g, (_, at) => match[Number(at)] ?? "");
        ids.set(spelt(spelling), alias === undefined ? undefined : [spelt(alias)]);
      }
    }
  } else {
    for (const found of findArguments(args, path, { optional: true })) ids.set(idOf(found, false), undefined);
  }
  if (ids.size === 0 && fallback !== undefined) ids.set(fallback, undefined);
  const [folder = "."] = take.from === undefined ? [] : textsAt(args, take.from);
  return [...ids].map(([id, aliases]) => {
    if (resource.type !== "path" || isAbsolute(id))
      return { ...mapping, aliases, resource: { ...resource, id } };
    // A server that this process started begins in its folder, which need not be the root.
    const here = [pathId(resolve(folder, id))];
    // The server reads the name as it came, so a leading "~" is no home folder.
    return { ...mapping, aliases: here, resource: { ...resource, id: `${folder}/${id}` } };
  });
}

function textsAt(args: Arguments, path: string): string[] {
  return findArguments(args, path, { optional: true })
    .filter(({ value }) => value !== false)
    .map(({ value }) =>
      typeof value === "object"
        ? JSON.stringify(value, (_, inner) => (typeof inner === "bigint" ? String(inner) : inner))
        : String(value),
    );
}
