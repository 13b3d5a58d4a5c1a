import { isRecord } from "@autent/core/util";
import { decodeHeader, encodeHeader } from "../wire/header-value.ts";
import { fieldsOf } from "../wire/json-rpc.ts";

/**
 * Modern HTTP repeats a request's name and some arguments in headers, and servers refuse a mismatch.
 * This gives the headers to replace where a value was made canonical. One that didn't match is left so.
 */
export function remirrored(
  headers: Iterable<[string, string]>,
  before: unknown,
  after: unknown,
): [string, string][] {
  if (before === after) return [];
  const changes = new Map(changedText(fieldsOf(before).params, fieldsOf(after).params));
  return [...headers].flatMap(([name, value]): [string, string][] => {
    const replacement = /^mcp-(name$|param-)/i.test(name) ? changes.get(decodeHeader(value)) : undefined;
    return replacement === undefined ? [] : [[name, encodeHeader(replacement)]];
  });
}

function changedText(before: unknown, after: unknown): [string, string][] {
  if (before === after) return [];
  if (typeof before === "string" && typeof after === "string") return [[before, after]];
  if (!isRecord(before) || !isRecord(after)) return [];
  return Object.keys(after).flatMap((key) => changedText(before[key], after[key]));
}
