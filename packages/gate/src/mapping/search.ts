import type { Search } from "../paths/search.ts";
import type { Reading } from "../readers/reader.ts";
import { findArguments } from "./arguments.ts";
import type { Arguments, SearchMapping } from "./mapping.ts";

const ANY_FILE = ["*"];

/** Adds to the reading of a folder what a search of it could print. */
export async function withSearch(
  reading: Reading,
  mapping: true | SearchMapping,
  args: Arguments,
  { search, cwd }: { search: Search; cwd: string },
): Promise<Reading> {
  const [first, ...others] = reading.requests;
  if (!first) return reading;
  const { glob, type, ...reach } = mapping === true ? ({} as SearchMapping) : mapping;
  const { attributes, id } = first.resource;
  const filters = {
    globs: textsAt(args, glob)?.flatMap(splitGlobs) ?? ANY_FILE,
    types: textsAt(args, type),
  };
  const folder = first.aliases?.[0] ?? id;
  const { also, opaque, samples = [] } = await search({ ...reach, ...filters, folder, cwd }, true);
  const alike = <T extends typeof first>(other: T): T =>
    attributes ? { ...other, resource: { ...other.resource, attributes } } : other;
  const below = also.filter(({ maybe }) => maybe).map(alike);
  const request = { ...first, ...(below.length > 0 && { also: below }), ...(opaque && { opaque }) };
  return { ...reading, requests: [request, ...others, ...samples.map(alike)] };
}

/** Undefined for a filter that can't be read. */
function textsAt(args: Arguments, path: string | undefined): string[] | undefined {
  try {
    const found = path === undefined ? [] : findArguments(args, path, { optional: true });
    const values = found.flatMap(({ value }) => value);
    return values.every((value) => typeof value === "string") ? values : undefined;
  } catch {
    return undefined;
  }
}

/** Spaces, and commas outside braces, separate globs. A tool that splits less could search more, so that counts too. */
function splitGlobs(text: string): string[] {
  if (text.length > 4096) return ANY_FILE;
  const words = text.split(/\s+/).filter(Boolean);
  const globs = words.flatMap((word) => word.split(/,(?![^{]*\})/)).filter(Boolean);
  const unsplit = words.filter((word) => word.includes("{") && !globs.includes(word));
  if (unsplit.some((word) => word.includes("!"))) return ANY_FILE;
  const whole = globs.length > 1 && !text.includes("!") ? [text.trim()] : [];
  return [...whole, ...unsplit, ...globs];
}
