// The scenarios of model.test.ts keep their conditions few, so that rules often meet. These are many.
import { compilePolicy } from "@autent/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isMet } from "./model-conditions.ts";
import { runs, seed } from "./settings.ts";
import { TIMEOUT } from "./support.ts";

const START = Date.parse("2030-01-01T00:00:00Z");
const REQUEST = {
  principal: { id: "ann", type: "user" },
  client: { id: "cli", type: "cli" },
  action: "read",
  resource: { namespace: "a", type: "doc", id: "x" },
};
const pick = fc.constantFrom;

const operator = pick(
  ...[{ equals: 1 }, { equals: "a" }, { lte: 1 }, { gt: 1 }, { contains: "A" }, { contains: "a b" }],
  ...[{ present: true }, { present: false }],
);
const together = (part) =>
  fc.array(part, { minLength: 1, maxLength: 2 }).map((all) => Object.assign({}, ...all));
const negating = (inner) => together(fc.oneof(operator, fc.record({ not: inner })));
const condition = negating(negating(together(operator)));

const scalar = pick(1, 2, "a", "B", "bAb", "", null);
const texts = fc.array(pick("a", "B", "bAb"), { minLength: 1, maxLength: 2 });
const value = fc.oneof({ weight: 4, arbitrary: scalar }, texts, fc.array(scalar, { maxLength: 2 }));
/** Mostly of the shape that the steps lead through. */
function shaped([step, ...rest]) {
  if (step === undefined) return value;
  const inner = shaped(rest);
  const right = step === "[]" ? fc.array(inner, { maxLength: 3 }) : fc.record({ [step]: inner });
  return fc.oneof({ weight: 8, arbitrary: right }, value, pick({}));
}
const PATHS = ["args.a", "args.a[]", "args.a[].b", "args.a[][]", "args.a[].b[].c"];
const withArguments = fc.oneof(
  ...PATHS.map((path) =>
    fc.record({ when: fc.record({ [path]: condition }), args: shaped(path.match(/\[\]|\w+/g).slice(1)) }),
  ),
);

const HOURS = ["00:00", "05:45", "09:00", "19:00", "23:45"];
const during = fc.record({
  days: fc.subarray(["mon", "tue", "wed", "thu", "fri", "sat", "sun"], { minLength: 1 }),
  hours: fc
    .tuple(pick(...HOURS), pick(...HOURS, "24:00"))
    .filter(([from, to]) => from !== to)
    .map((ends) => ends.join("-")),
  zone: pick("UTC", "America/New_York", "Asia/Kathmandu"),
});
// On a quarter of an hour or just before it, in two weeks of January.
const withTime = fc.record({
  during,
  now: fc.tuple(fc.integer({ min: 1, max: 14 * 96 }), pick(0, 1)).map(([at, early]) => at * 900_000 - early),
});

test.each([
  ["arguments", withArguments],
  ["times", withTime],
])("promise 6: a rule matches the %s that the model says", { timeout: TIMEOUT }, (_name, cases) => {
  const met = new Set();
  const property = fc.property(cases, pick("allow", "ask", "deny"), ({ args, now = 0, ...terms }, effect) => {
    const rule = { id: "r", effect, actions: ["*"], ...terms };
    const { ruleIds } = compilePolicy([rule]).evaluate({
      ...REQUEST,
      context: { args },
      at: new Date(START + now),
    });
    expect(ruleIds.length > 0).toBe(isMet(rule, { args }, now));
    met.add(`${effect} ${ruleIds}`);
  });
  fc.assert(property, { seed, numRuns: runs(5000, 200_000) });
  expect(met.size).toBe(6);
});
