import { hasOtherCase } from "../rules/condition.ts";
import type { Context } from "../store/shapes.ts";
import { isPlain, visible } from "../util/index.ts";
import { toUnits } from "./decimal.ts";

/** What a call would spend: the number at `path`, or the sum of those in its lists. Text says why there is none. */
export function amountAt(path: string, context: Context): bigint | string {
  return add(context, path.match(/\[\]|[^.[]+/g) ?? [], "");
}

function add(value: unknown, [key, ...rest]: readonly string[], place: string): bigint | string {
  const fault = (text: string, at = place): string => `${visible(at)} ${text}`;
  if (value === undefined) return fault("is missing");
  if (key === undefined) {
    if (typeof value === "string") return fault("is text, not a number");
    if (typeof value !== "number" && typeof value !== "bigint") return fault("is not a number");
    return value < 0 ? fault("is negative") : toUnits(value);
  }

  if (key === "[]") {
    if (!Array.isArray(value)) return fault("is not a list");
    let sum = 0n;
    for (const [at, item] of value.entries()) {
      const amount = add(item, rest, `${place}[${at}]`);
      if (typeof amount === "string") return amount;
      sum += amount;
    }
    return sum;
  }

  const inner = place === "" ? key : `${place}.${key}`;
  if (!(isPlain(value) || (Array.isArray(value) && /^\d+$/.test(key)))) return fault("is missing", inner);
  // The server may read either one.
  if (hasOtherCase(value, key)) return fault("is given in another letter case", inner);
  return add(Object.hasOwn(value, key) ? (value as Context)[key] : undefined, rest, inner);
}
