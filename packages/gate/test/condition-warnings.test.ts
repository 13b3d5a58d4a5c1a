import { join } from "node:path";
import { checkPolicy } from "@autent/gate";
import { expect, test } from "vitest";
import { tempDir } from "../../dev/src/helpers.ts";

const text = { type: "string" };
const listOf = (items) => ({ type: "array", items });
const objectOf = (properties) => ({ type: "object", properties });
const ORDER = {
  name: "order",
  inputSchema: objectOf({
    note: text,
    tags: { anyOf: [listOf(text), { type: "null" }] },
    either: { type: ["string", "array"] },
    free: {},
    rows: listOf(listOf({ type: "number" })),
    items: listOf(objectOf({ sku: text })),
  }),
};

async function warningsOn(rules, server = {}, tools = undefined) {
  const policy = JSON.stringify({ version: 1, servers: { shop: server }, rules });
  const { errors, warnings } = await checkPolicy(join(tempDir({ "p.json": policy }), "p.json"), { tools });
  expect(errors).toEqual([]);
  return warnings.map(({ message }) => message);
}
const onOrder = (effect, path, condition) =>
  warningsOn([{ id: "r", effect, tools: ["order"], when: { [path]: condition } }], {}, [ORDER]);

test.each([
  ["deny", "args.items.sku", { contains: "gift" }, 'Write "args.items[].sku"'],
  ["allow", "args.tags", { not: { equals: "a" } }, 'Write "args.tags[]"'],
  ["deny", "args.rows[]", { gt: 1 }, 'Write "args.rows[][]"'],
  ["deny", "args.note[]", { equals: "a" }, '[] is only for a list. Write "args.note"'],
  ["deny", "args.items.*.sku", { equals: "a" }, 'write "args.items[].sku"'],
  ["deny", "args.items[].skew", { equals: "a" }, "none of its tools takes"],
  ["deny", "items[].sku", { equals: "a" }, 'write "args.items[].sku"'],
  ...["*DROP*", "%DROP%", ".*DROP.*"].map((matches) => [
    "deny",
    "args.note",
    { matches },
    'contains: "DROP"',
  ]),
  ["ask", "args.note", { equals: "*DROP*" }, 'contains: "DROP"'],
  ["deny", "args.note", { contains: "*DROP*" }, 'contains: "DROP"'],
  ["deny", "args.note", { contains: "DROP|TRUNCATE" }, "a rule for each text"],
  ["allow", "args.note", { not: { matches: "*DROP*" } }, 'contains: "DROP"'],
  ["allow", "args.note", { not: { contains: "%DROP%" } }, 'contains: "DROP"'],
])("%s on %s with %j is told: %s", async (effect, path, condition, advice) => {
  expect(await onOrder(effect, path, condition)).toEqual([expect.stringContaining(advice)]);
});

test.each([
  ["args.items[].sku", { not: { contains: "gift" } }],
  ["args.items.0.sku", { equals: "a" }],
  ["args.tags", { contains: "urgent" }],
  ["args.tags", { not: { present: true, contains: "urgent" } }],
  ["args.tags[]", { present: true, not: { matches: "*@example.com" } }],
  ["args.rows[][]", { not: { gte: 1, lte: 5 } }],
  ...["args.either", "args.either[]", "args.free", "args.free[].a"].map((path) => [path, { equals: "a" }]),
  ...["SELECT *", "rm -rf *", "| sh", "curl|sh", "100%", "%2e%2e", "C:\\bin", "$(", "{a,b}"].map(
    (contains) => ["args.note", { contains }],
  ),
])("nothing is said of %s with %j", async (path, condition) => {
  for (const effect of ["allow", "deny"]) expect(await onOrder(effect, path, condition)).toEqual([]);
});

test.each([
  ["args.paths", { matches: "/srv/**" }, 'Write "args.paths[]"'],
  ["args.paths[]", { not: { matches: "src/**" } }, "the relative path"],
])("a mapping is enough to tell that %s with %j is amiss", async (path, condition, advice) => {
  const rule = { id: "r", effect: "deny", actions: ["read"], when: { [path]: condition } };
  expect(await warningsOn([rule], { preset: "filesystem" })).toEqual([expect.stringContaining(advice)]);
});

test.each([
  "rules: [{ id: r, effect: deny, tools: [a], when: { args.items[].sku: { contains: a } } }]",
  "rules: [{ id: r, effect: deny, tools: [a], when: { args.to[]: { contains: a } } }]",
  "servers: { a: { tools: { b: { action: c, resource: { type: d, arg: to[] } } } } }",
])("a path with [] and no quotes is told to have them: %s", async (line) => {
  const { errors } = await checkPolicy(join(tempDir({ "p.yaml": `version: 1\n${line}\n` }), "p.yaml"));
  expect(errors).toMatchObject([{ line: 2, message: expect.stringContaining("must be in quotes") }]);
});

const NIGHT = { during: { days: ["sun-mon"], hours: "20:00-06:00", zone: "UTC" } };
const at = (days, hours, zone = "UTC") => ({ during: { days: [days], hours, zone } });
const env = (condition) => ({ when: { "args.env": condition } });
const pair = (deny, allow) =>
  warningsOn([
    { id: "no", effect: "deny", tools: ["order"], ...deny },
    { id: "yes", effect: "allow", tools: ["order"], ...allow },
  ]);

test.each([
  [{}, false],
  [NIGHT, true],
  [at("mon", "01:00-06:00"), true],
  [at("mon", "01:00-06:01"), false],
  [at("sun", "01:00-06:00"), false],
  [at("mon", "01:00-06:00", "Asia/Tokyo"), false],
])("a deny at night shadows an allow with %j: %s", async (allow, isShadowed) => {
  expect(await pair(NIGHT, allow)).toEqual(isShadowed ? [expect.stringContaining("never decides")] : []);
});

test.each([
  [NIGHT, at("mon", "06:00-20:00"), false],
  [NIGHT, at("mon", "05:59-20:00"), true],
  [env({ not: { equals: "staging" } }), env({ equals: "staging" }), false],
  [env({ equals: "prod" }), env({ not: { equals: "prod" } }), false],
  [env({ not: { equals: "staging" } }), env({ equals: "test" }), true],
  [env({ not: { equals: "staging" } }), env({ present: false }), true],
])("a deny with %j is outranked by a higher allow with %j: %s", async (deny, allow, isOutranked) => {
  const said = await pair(deny, { ...allow, priority: 1 });
  expect(said).toEqual(isOutranked ? [expect.stringContaining("outranks")] : []);
});
