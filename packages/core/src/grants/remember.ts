// How long a yes may be remembered.
import type { GrantRow } from "../store/rows.ts";
import type { Rule } from "../store/shapes.ts";
import { outlivesSession } from "./keys.ts";

export type Remember = NonNullable<Rule["remember"]>;

const STRICTEST_FIRST: readonly Remember[] = ["never", "session", "always"];

/** The strictest cap among some rules, or among what a grant recorded of them. */
export function capOf(capped: readonly { remember?: Remember }[]): Remember {
  return STRICTEST_FIRST.find((cap) => capped.some(({ remember }) => remember === cap)) ?? "always";
}

/** Several uses of one exact call are a yes that is remembered too, for as long as its holder lasts. */
export function isWithin(
  cap: Remember,
  { widen, usageLimit, holder }: Pick<GrantRow, "widen" | "usageLimit" | "holder">,
): boolean {
  if (cap === "always" || (!widen && usageLimit === 1)) return true;
  return cap === "session" && widen !== "always" && !outlivesSession(holder);
}
