import { z } from "zod";
import type { Condition, Pattern } from "../store/shapes.ts";
import { fields, mapOf } from "../util/index.ts";
import { foldText } from "./operators.ts";

const scalar = z.union([z.string(), z.number(), z.boolean(), z.null()], {
  error: "must be text, a number, true, false or null",
});
const bound = z.number().optional();

function isPath(key: string): boolean {
  return !/^$|^\.|\.$|\.\.|\[.*\]/.test(key.replace(/(?<=[^.\]])(\[\])+(?=\.|$)/g, ""));
}

/** The schema of `when`, given that of a pattern. */
export function whenSchema(pattern: z.ZodType<Pattern>): z.ZodType<Record<string, Condition>> {
  const conditionWith = (not: z.ZodType): z.ZodType<Condition> =>
    fields({
      equals: scalar.optional(),
      oneOf: z
        .array(scalar)
        .min(1, "must not be an empty list. Leave the key out to match anything.")
        .optional(),
      matches: pattern.optional(),
      contains: z
        .string("must be one text. For several, write a rule for each.")
        .max(8192)
        .refine((text) => foldText(text) !== "", "must not be empty, since every text contains that")
        .optional(),
      present: z.boolean().optional(),
      lt: bound,
      lte: bound,
      gt: bound,
      gte: bound,
      not: not.optional(),
    }).refine(
      (condition) => Object.values(condition).some((operand) => operand !== undefined),
      "needs an operator, such as { equals: … }",
    ) as z.ZodType<Condition>;

  // Two are enough to say "absent, or else this". With a bound, no input can nest until the stack runs out.
  const third = z.never('is a third "not" inside two others. Write two rules.');
  return mapOf(conditionWith(conditionWith(conditionWith(third)))).refine(
    (when) => Object.keys(when).every(isPath),
    'must have dotted paths as keys, such as "args.amount", "args.items.0" or, for each item, "args.items[].sku"',
  );
}
