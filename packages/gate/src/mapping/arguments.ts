import { AutentError } from "@autent/core";
import { hasOtherCase } from "@autent/core/internal";
import { isRecord, quote } from "@autent/core/util";
import type { Arguments } from "./mapping.ts";

type Key = string | number;

/** One value in a call's arguments, and where it is. */
export interface Found {
  at: Key[];
  value: unknown;
}

export function badArgument(at: readonly Key[], problem: string): AutentError {
  const name = at
    .map((key, index) => (typeof key === "number" ? `[${key}]` : `${index ? "." : ""}${key}`))
    .join("");
  return new AutentError("invalid_input", `The argument ${quote(name)} ${problem}.`);
}

/**
 * The values at a dotted path. It throws rather than find none, since no request would mean no check.
 * With `optional`, what is missing, `null`, `""` or `[]` gives no value. `checkCount` is told how many there are so far, before a list is copied.
 */
export function findArguments(
  args: Arguments,
  path: string,
  { optional, checkCount }: { optional?: boolean; checkCount?: (count: number) => void } = {},
): Found[] {
  const isGiven = ({ value }: Found): boolean =>
    !optional ||
    !(value === undefined || value === null || value === "" || (Array.isArray(value) && value.length === 0));
  let found: Found[] = [{ at: [], value: args }];
  for (const step of path.match(/\[\]|[^.[\]]+/g) ?? []) {
    let count = 0;
    found = found
      .flatMap(({ at, value }): Found[] => {
        if (step === "[]") {
          if (!Array.isArray(value) || value.length === 0)
            throw badArgument(at, "must be a list of at least one item");
          count += value.length;
          checkCount?.(count);
          return Array.from(value, (item, index) => ({ at: [...at, index], value: item }));
        }
        if (!isRecord(value)) throw badArgument(at, "must be an object");
        const inner = Object.hasOwn(value, step) ? value[step] : undefined;
        // A server that ignores letter case would find an argument that was taken for absent.
        const hasTwin = hasOtherCase(value, step);
        if (inner === undefined && (hasTwin || !optional))
          throw badArgument(
            [...at, step],
            hasTwin ? "is missing, but is given in another letter case" : "is missing",
          );
        if (hasTwin) throw badArgument([...at, step], "is given twice, in different letter case");
        return [{ at: [...at, step], value: inner }];
      })
      .filter(isGiven);
  }
  return found;
}

/** An id is text, or a whole number where the resource is not a path or a URL. */
export function idOf({ at, value }: Found, textOnly: boolean): string {
  if (typeof value === "string" && value !== "") return value;
  if (!textOnly && (Number.isSafeInteger(value) || typeof value === "bigint")) return String(value);
  throw badArgument(
    at,
    textOnly ? "must be text, and not empty" : "must be text or a whole number, and not empty",
  );
}

/** A copy with some values replaced. What doesn't change is shared, and with no change it is `args` itself. */
export function replaceArguments(args: Arguments, changes: readonly Found[]): Arguments {
  const copies = new Set<unknown>();
  const own = (container: unknown): Record<Key, unknown> => {
    // Object.assign also carries over symbol keys, under which a transport may keep notes.
    const copy = Array.isArray(container) ? Object.assign([], container) : { ...(container as object) };
    copies.add(copy);
    return copy as Record<Key, unknown>;
  };
  if (changes.length === 0) return args;
  const result = own(args);
  for (const { at, value } of changes) {
    let container = result;
    for (const key of at.slice(0, -1)) {
      if (!copies.has(container[key])) container[key] = own(container[key]);
      container = container[key] as Record<Key, unknown>;
    }
    container[at.at(-1) ?? ""] = value;
  }
  return result;
}
