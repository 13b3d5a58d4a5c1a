import { compilePolicy } from "@autent/core";
import { describe, expect, test } from "vitest";
import { access, evaluate, failure, setUp, WHO } from "./support.ts";

/** "unclear" is a value that matches deny and ask rules, and no allow rule. */
function outcome(when, args) {
  const matched = ["allow", "ask", "deny"].filter(
    (effect) => evaluate([{ id: "r", effect, actions: ["*"], when }], { context: { args } }).ruleIds.length,
  );
  return { "allow,ask,deny": "match", "": "miss", "ask,deny": "unclear" }[matched.join()];
}

test.each([
  [{ equals: "a" }, ["a"], ["A", "", undefined], [1, null, ["a"], {}]],
  [{ equals: 0 }, [0, -0], [1, 5n], ["0", false, null, Number.NaN]],
  [{ equals: 2 ** 53 }, [2 ** 53], [2n ** 54n], [2n ** 53n + 1n]],
  [{ equals: false }, [false], [true, undefined], [0, "false", null]],
  [{ equals: null }, [null], [0, "null", undefined], []],
  [{ oneOf: ["a", 1] }, ["a", 1], ["1", 2, undefined], [true, null, ["a"]]],
  [{ matches: "a/*" }, ["a/b"], ["a/b/c", undefined], [1, null, ["a/b"]]],
  [{ matches: { prefix: "git " } }, ["git log"], ["gitk"], [{}]],
  [{ present: true }, [0, "", false, {}], [undefined], [null]],
  [{ present: false }, [undefined], [0, "", false], [null]],
  [{ lt: 50 }, [49.9, -1, 49n], [50, undefined], ["1", null, true, [1], Number.NaN]],
  [{ lte: 50 }, [50], [50.1, 10n ** 30n], ["50"]],
  [{ gt: 50 }, [51, 10n ** 30n], [50, undefined], ["900", { valueOf: () => 900 }]],
  [{ gte: 0 }, [0], [-1], [null, ""]],
  [{ gt: 0, lte: 50 }, [1, 50], [0, 51], ["1"]],
  [{ present: false, lt: 5 }, [], [undefined, 1], []],
  [
    { contains: "Gift" },
    ["gift", "a/b\nGIFT-card", "ｇｉｆｔ", "gi\u200bft", "giﬅ gift"],
    ["gif t", "", undefined],
    [1, null, {}],
  ],
  [{ contains: "café" }, ["CAFE\u0301S"], ["cafe"], []],
  [{ contains: "straße" }, ["STRASSE", "STRAẞE"], ["strase"], []],
  [{ contains: "ΟΔΟΣ" }, ["οδοσα", "οδος"], [], []],
  [{ contains: "a*" }, ["A*"], ["ab"], []],
  [{ contains: "safe" }, [["x", "SAFE"]], [[], ["x"]], [["unsafe"], [1], [["safe"]], ["safe", null]]],
  [{ contains: "rm -rf" }, [["rm -rf"]], [["rm"]], [["rm", "-rf"]]],
  [{ not: { equals: "a" } }, ["b", ""], ["a"], [undefined, null, 1, ["a"]]],
  [{ not: { contains: "gift" } }, ["book", ["book"], []], ["GIFT", ["gift"]], [undefined, 1, ["gifts"]]],
  [{ not: { gte: 1, lte: 5 } }, [0, 6], [1, 5], ["0", Number.NaN, undefined]],
  [{ not: { present: true } }, [undefined], [0], [null]],
  [{ not: { present: false } }, [0], [undefined], [null]],
  [{ not: { present: true, equals: true } }, [false, undefined], [true], [null, "true"]],
  [{ present: true, not: { equals: "a" } }, ["b"], ["a", undefined], [null]],
  [{ gt: 0, not: { equals: 2 } }, [1], [0, 2, undefined], ["1"]],
  [{ not: { present: true, not: { lt: 5 } } }, [undefined, 4], [5], ["4", null]],
])("%j", (condition, match, miss, unclear) => {
  for (const [expected, values] of Object.entries({ match, miss, unclear })) {
    for (const x of values) expect([x, outcome({ "args.x": condition }, { x })]).toEqual([x, expected]);
  }
});

test.each([
  ["args.a.b", { a: { b: 9 } }, "match"],
  ["args.a.1", { a: [0, 9] }, "match"],
  ["args.a.2", { a: [0, 9] }, "miss"],
  ["args.a.b", {}, "miss"],
  ["args.a.b", { "a.b": 9 }, "miss"],
  ["args.constructor.length", {}, "miss"],
  ["args.a.length", { a: [1, 2, 3, 4, 5, 6] }, "unclear"],
  ["args.a.length", { a: "long enough" }, "unclear"],
  ["args.a.b", { a: null }, "unclear"],
  ["args.a.b", { a: [{ b: 9 }] }, "unclear"],
  ["args.a.b", { a: new Map([["b", 9]]) }, "unclear"],
  ["args.a.b", { a: Object.create({ b: 9 }) }, "unclear"],
  ["args.size", { Size: 9 }, "unclear"],
  ["args.size", { size: 1, SIZE: 9 }, "unclear"],
  ["args.size", { ſize: 9 }, "unclear"],
])("the path %s in %o is: %s", (path, args, expected) => {
  expect(outcome({ [path]: { gt: 5 } }, args)).toBe(expected);
});

test("all conditions must hold, and a clear miss outweighs an unclear value", () => {
  const when = { "args.a": { gt: 0 }, "args.b": { gt: 0 } };
  const outcomes = [1, 0, "1"].flatMap((a) => [1, 0].map((b) => outcome(when, { a, b })));
  expect(outcomes).toEqual(["match", "miss", "miss", "miss", "unclear", "miss"]);
});

/** The effects whose rule matches. */
function matching(when, args) {
  const matches = (effect) =>
    evaluate([{ id: "r", effect, actions: ["*"], when }], { context: { args } }).ruleIds.length;
  return ["allow", "ask", "deny"].filter(matches).join();
}
const [ALL, RESTRICTING, NONE] = ["allow,ask,deny", "ask,deny", ""];

test.each([
  [[{ n: 9 }, { n: 8 }], ALL, NONE],
  [[{ n: 1 }, { n: 2 }], NONE, ALL],
  [[{ n: 1 }, { n: 9 }], RESTRICTING, RESTRICTING],
  [[{ n: 9 }, {}], RESTRICTING, RESTRICTING],
  [[{ n: 1 }, {}], NONE, RESTRICTING],
  [[], NONE, NONE],
  [undefined, NONE, NONE],
  ...[
    [{ n: 1 }, { n: "1" }],
    [{ n: 1, N: 9 }],
    [null],
    [[{ n: 9 }]],
    { n: 9 },
    { 0: { n: 9 } },
    "[]",
    null,
  ].map((items) => [items, RESTRICTING, RESTRICTING]),
])("the list %j matches [%s] for a test, and [%s] for its opposite", (items, plain, negated) => {
  const both = (path, args) => [{ gt: 5 }, { not: { gt: 5 } }].map((it) => matching({ [path]: it }, args));
  expect(both("args.items[].n", { items })).toEqual([plain, negated]);
  expect(both("args.orders[].items[].n", { orders: [{ items }, { items }] })).toEqual([plain, negated]);
  expect(both("args.rows[][].n", { rows: [items] })).toEqual([plain, negated]);
});

test("an empty list among full ones passes no allow", () => {
  expect(matching({ "args.rows[][]": { gt: 5 } }, { rows: [[9], []] })).toBe(RESTRICTING);
  expect(matching({ "args.rows[]": { present: false } }, { rows: [] })).toBe(ALL);
});

test.each([
  ...["[]", "args.[]", "args.a[]b", "args.a[*].b", "args.a[].", "args.a[0][]"].map((path) => [
    { [path]: { gt: 1 } },
    '"args.items[].sku"',
  ]),
  [{ a: { not: {} } }, "not needs an operator"],
  [{ a: { not: "staging" } }, "not must be a mapping with keys from: equals"],
  [{ a: { not: { equal: 1 } } }, 'Did you mean "equals"?'],
  [{ a: { not: { not: { not: { equals: 1 } } } } }, 'third "not"'],
  [{ a: { contains: "" } }, "contains must not be empty"],
  [{ a: { contains: "\u200b" } }, "contains must not be empty"],
  [{ a: { contains: ["a", "b"] } }, "write a rule for each"],
])("%j is refused", (when, text) => {
  expect(() => matching(when, {})).toThrow(expect.objectContaining(failure("invalid_policy", text)));
});

test("contains reads past a million accents", () => {
  const x = `a${"\u0301\u0316".repeat(500_000)} GIFT`;
  expect(outcome({ "args.x": { contains: "gift" } }, { x })).toBe("match");
});

test("a list that is edited between calls is read again", async () => {
  const rules = [{ id: "r", effect: "allow", actions: ["*"], when: { "args.ids[]": { lt: 5 } } }];
  const [{ code }, policy] = [await setUp({ rules }), compilePolicy(rules)];
  const request = { ...access("read"), context: { args: { ids: [1] } } };
  const codes = async () => [await code(request), policy.evaluate({ ...WHO, ...request }).code];
  expect(await codes()).toEqual(["allow", "allow"]);
  request.context.args.ids.push(9);
  expect(await codes()).toEqual(["deny", "deny"]);
});

describe("a refusal for an unclear value", () => {
  const reasonFor = async (rules, args, scope?) => {
    const { autent, token, child } = await setUp({ rules: rules.map((it) => ({ actions: ["*"], ...it })) });
    const caller = scope ? await child({ scope }) : { token };
    const { code, reason } = await autent.authorize({
      token: caller.token,
      ...access("read"),
      context: { args },
    });
    expect(code).not.toBe("allow");
    return reason;
  };

  test.each([
    ["args.force", { equals: true }, { force: null }, "has the wrong type: it must be true or false"],
    ["args.n", { gt: 5 }, { n: "hunter2" }, "has the wrong type: it must be a number"],
    ["args.n", { gt: 5 }, { N: "hunter2" }, "is given in another letter case"],
    ["args.to[]", { contains: "x" }, { to: "hunter2" }, "has the wrong type"],
    ["args.env", { not: { equals: "staging" } }, {}, "is missing"],
  ])("names %s under %j, and not its value", async (path, condition, args, text) => {
    const when = { [path]: condition };
    const reasons = [
      ...["deny", "ask", "allow"].map((effect) => reasonFor([{ id: "r", effect, when }], args)),
      reasonFor([{ id: "r", effect: "allow" }], args, [{ actions: ["*"], when }]),
    ];
    for (const reason of await Promise.all(reasons)) {
      expect(reason).toContain(`"${path}" ${text}`);
      expect(reason).not.toContain("hunter2");
    }
  });

  test("blames no type where the rule's answer is clear anyway", async () => {
    const deny = { id: "r", effect: "deny", when: { "args.ids[]": { gt: 5 } } };
    expect(await reasonFor([deny], { ids: ["1", 9] })).toBe('Rule "r" denies read on doc "a" in docs.');
    const allow = { id: "r", effect: "allow", when: { "args.a": { gt: 5 }, "args.b": { gt: 5 } } };
    expect(await reasonFor([allow], { a: "9", b: 1 })).toBe('No rule allows read on doc "a" in docs.');
  });
});
