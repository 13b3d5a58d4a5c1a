import { z } from "zod";
import type { RuleLimit } from "../store/shapes.ts";
import { durationSchema, fields } from "../util/index.ts";

const SUM_PATH = /^[^.[\]]+(\[\])*(\.[^.[\]]+(\[\])*)*$/;
const PATH = 'must be the path of an amount, such as "args.amount" or "args.items[].price"';

export const limitSchema: z.ZodType<RuleLimit> = fields({
  calls: z.int().min(1).max(1_000_000).optional(),
  sum: z.string(PATH).max(1024).regex(SUM_PATH, PATH).optional(),
  max: z.number().min(0).optional(),
  per: z
    .string('needs a unit, as in "1m"')
    .refine(
      (text) => durationSchema.safeParse(text).success,
      'must be a duration, such as "30s", "1m" or "1d"',
    ),
  by: z.enum(["principal", "tree"]).optional(),
  over: z.enum(["deny", "ask"]).optional(),
}).superRefine(({ calls, sum, max }, context) => {
  const fault = (message: string, ...path: string[]): void =>
    context.addIssue({ code: "custom", path, message });
  if (calls === undefined && sum === undefined) fault('needs either "calls", or "sum" and "max".');
  else if (calls !== undefined && sum !== undefined)
    fault('can\'t stand beside "calls". Write a rule for each, at the same priority.', "sum");
  else if (sum !== undefined && max === undefined)
    fault("is missing. It is the most that the amounts may add up to.", "max");
  else if (sum === undefined && max !== undefined)
    fault('goes with "sum". Remove it: "calls" is the most calls.', "max");
});
