import type { Rule } from "@autent/core";
import { quote } from "@autent/core/util";
import { argumentNames, mayTake } from "../mapping/input-schema.ts";
import type { Catalogue, Listing } from "./catalogue.ts";
import { accepts, type Outline } from "./outline.ts";
import { hint } from "./unmatched.ts";

/** Why a rule's sum would refuse a tool's every call: an amount that is missing is never free. */
export function budgetProblem(
  { limit }: Rule,
  parts: readonly Outline[],
  catalogue: Catalogue,
  listing: Listing | undefined,
): string | undefined {
  const sum = limit?.sum;
  if (sum === undefined || !parts.some((part) => catalogue.canMatch(part))) return undefined;
  if (!sum.startsWith("args.")) {
    const meant = quote(`args.${sum.replace(/^(args?|arguments)(\.|$)/, "") || "amount"}`);
    return `adds up ${quote(sum)}, which a tool call doesn't have. For an argument, write ${meant}.`;
  }
  const argument = sum.slice("args.".length);
  const lacking = parts.flatMap((part) =>
    catalogue
      .fitting(part)
      .flatMap(({ server, tools }) => (server === listing?.name ? [...tools] : []))
      .flatMap((name) => (accepts(part.tools, name) && listing?.tools.get(name)) || [])
      .filter((tool) => !mayTake(tool, argument)),
  );
  const [tool] = lacking;
  if (!tool) return undefined;
  return `adds up the argument ${quote(argument)}, which ${quote(tool.name)} doesn't take, so its calls are refused.${hint(argument, argumentNames(tool))}`;
}
