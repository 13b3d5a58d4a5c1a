// The text that a mapping takes from a call's arguments.

import { AutentError, type Limits, type Resource } from "@autent/core";
import { isStorable } from "@autent/core/util";
import { lenientReadings } from "../readers/url/lenient.ts";
import { badArgument, type Found, findArguments, idOf } from "./arguments.ts";
import type { Arguments, ResourceMapping } from "./mapping.ts";

export interface Source extends Found {
  /** What else a server may take a joined id for. */
  aliases?: string[];
}

export function sourcesOf(mapping: ResourceMapping, args: Arguments, limits: Limits): Source[] {
  const { arg, id, optional, default: fallback } = mapping;
  if (arg === undefined) return [{ at: [], value: id }];
  if (typeof arg !== "string") return joined(arg, args, optional);
  // A server that ignores letter case would find an argument that was taken for absent.
  const isGiven = (): boolean =>
    Object.entries(args).some(
      ([name, value]) => value !== undefined && name.toLowerCase() === arg.toLowerCase(),
    );
  if (fallback !== undefined && !isGiven()) return [{ at: [arg], value: fallback }];
  return findArguments(args, arg, { optional, checkCount: (count) => checkCount(count, limits) });
}

function joined(paths: readonly string[], args: Arguments, optional: boolean | undefined): Source[] {
  if (optional && paths.every((path) => findArguments(args, path, { optional }).length === 0)) return [];
  const found = paths.flatMap((path) => findArguments(args, path));
  const parts = found.map((part) => {
    const text = idOf(part, false);
    const readings = [text, ...lenientReadings(text)];
    // Each would let a part pass for another, or leave the place that the others name.
    if (readings.some((each) => /\/|^\.\.?$/.test(each) || !isStorable(each)))
      throw badArgument(part.at, 'must be one name: it can\'t hold "/", or be "." or ".."');
    return readings;
  });
  const spelt = (choice: number): string =>
    parts.map((each) => each[Math.min(choice, each.length - 1)]).join("/");
  const aliases = Array.from({ length: Math.max(...parts.map(({ length }) => length)) - 1 }, (_, at) =>
    spelt(at + 1),
  );
  return [{ at: found[0]?.at ?? [], value: spelt(0), aliases: aliases.length > 0 ? aliases : undefined }];
}

export function checkCount(count: number, { requestsPerCall }: Limits): void {
  if (count <= requestsPerCall) return;
  const message = `The call makes more than ${requestsPerCall} requests (limits.requestsPerCall). Split it up.`;
  throw new AutentError("limit_exceeded", message);
}

export function readAttributes(
  mapping: ResourceMapping["attributes"],
  args: Arguments,
): Resource["attributes"] {
  const read = (path: string): string => {
    const [found] = findArguments(args, path) as [Found];
    return typeof found.value === "boolean" ? String(found.value) : idOf(found, false);
  };
  const entries = Object.entries(mapping ?? {});
  if (entries.length === 0) return undefined;
  return Object.fromEntries(
    entries.map(([key, from]) => [key, typeof from === "string" ? from : read(from.arg)]),
  );
}
