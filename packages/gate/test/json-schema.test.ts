import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { checkPolicy } from "@autent/gate";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { ROOT, tempDir } from "../../dev/src/helpers.ts";
import { fileSchema } from "../../policy/src/file/load.ts";
import { expectationOf } from "../../policy/src/syntax/expectation.ts";

const require = createRequire(join(ROOT, "packages/dev/package.json"));
const schema = createRequire(join(ROOT, "package.json"))("autent/schema.json");
const fits = new (require("ajv"))({ allowUnionTypes: true, strictTypes: false }).compile(schema);

/** Every key and fixed word, by its path. A list counts as its item. */
function fromZod(type, path = "") {
  const { fields = {}, values, items, words } = expectationOf(type);
  return [
    ...words.map((word) => `${path}=${word}`),
    ...Object.entries(fields).flatMap(([key, inner]) => [
      `${path}.${key}`,
      ...fromZod(inner, `${path}.${key}`),
    ]),
    ...(values ? fromZod(values, `${path}.*`) : []),
    ...(items ? fromZod(items, path) : []),
  ];
}

function fromJson(node, path = "") {
  const { properties = {}, additionalProperties: values, items, $ref, anyOf = [], allOf = [] } = node;
  const same = [...anyOf, ...allOf, items, $ref && schema.definitions[$ref.split("/").at(-1)]].filter(
    Boolean,
  );
  return [
    ...(node.enum ?? []).map((word) => `${path}=${word}`),
    ...Object.entries(properties).flatMap(([key, inner]) => {
      expect(inner.description, `${path}.${key}`).toBeTypeOf("string");
      return [`${path}.${key}`, ...fromJson(inner, `${path}.${key}`)];
    }),
    ...(values ? fromJson(values, `${path}.*`) : []),
    ...same.flatMap((inner) => fromJson(inner, path)),
  ];
}

const loaderKeys = new Set(fromZod(fileSchema));

test("the editors' schema has the loader's keys, each with a description", () => {
  expect(loaderKeys).toContain(".servers.*.tools.*.resource.arg");
  expect(new Set(fromJson(schema))).toEqual(loaderKeys);
});

const rule = (text) => `version: 1\nrules: [{ id: a, effect: ask, ${text} }]`;
const tool = (text) => `version: 1\nservers: { s: { tools: { t: { ${text} } } } }`;
const mapping = (text) => tool(`action: a, resource: { ${text} }`);
const GOOD = [
  ...["agent-harness", "ai-sdk", "claude"].map((name) =>
    readFileSync(join(ROOT, "examples", name, "autent.yaml"), "utf8"),
  ),
  rule("actions: read, resources: { id: 7 }, approval: operator, when: { args.a: { oneOf: [1, a, null] } }"),
  rule("tools: [{ exact: a }, { prefix: a, rest: '*' }]"),
  rule("tools: a, limit: { calls: 20, per: 1m, by: tree }"),
  rule("commands: [read-only, git push, true], remember: never"),
  rule("commands: git push, during: { days: [mon-fri, sun], hours: 09:00-18:00, zone: Europe/Berlin }"),
  rule("tools: a, when: { 'args.a[].b': { not: { contains: gift, not: { present: false } } } }"),
  mapping("type: t, arg: [a, b], ignoreCase: true, optional: true"),
  mapping("as: email, arg: 'to[]'"),
  rule("tools: a, limit: { sum: args.a, max: 0.10, per: 1d, over: deny }"),
  tool("resource: { as: shell, arg: a, cwd: b }, ignore: [c]"),
  tool("resource: { as: sqlite, arg: a }, ignore: c"),
  "version: 1\nsubagents: { s: { scope: [{ commands: [ls], during: { days: sat, zone: UTC } }] } }",
  mapping("type: t, arg: a, attributes: { k: { arg: b }, l: c }"),
  "version: 1\nx-any: [1]\nservers: { s: }\nroles: { r: { permissions: ['a:b'] } }\nlimits: { rules: 5 }",
];
const BAD = [
  "rules: []",
  "version: 2",
  "version: 1\nrule: []",
  "version: 1\nrules: [{ id: a, tools: a }]",
  "version: 1\nlimits: { nesting: 1001 }",
  "version: 1\nsubagents: { s: { scope: [], ttl: 15 } }",
  rule("priority: 1"),
  rule("actions: []"),
  rule("actions: a, priority: 1.5"),
  rule("resources: [{}]"),
  rule("tools: [{ exact: a, prefix: b }]"),
  rule("tools: a, when: { args.a: {} }"),
  rule("tools: a, limit: { calls: 20 }"),
  rule("commands: []"),
  rule("tools: a, limit: { sum: args.a, per: 1d }"),
  rule("tools: a, limit: { calls: 1, max: 5, per: 1d }"),
  rule("tools: a, limit: { calls: 1, sum: args.a, max: 5, per: 1d }"),
  rule("tools: a, limit: { sum: args.a, max: -1, per: 1d }"),
  rule("tools: a, remember: forever"),
  rule("tools: a, during: { zone: UTC }"),
  rule("tools: a, during: { days: mon }"),
  rule("tools: a, during: { hours: 9-5, zone: UTC }"),
  rule("tools: a, when: { args.a: { not: {} } }"),
  rule("tools: a, when: { args.a: { not: { contain: b } } }"),
  rule("tools: a, when: { args.a: { not: { not: { not: { equals: 1 } } } } }"),
  mapping("as: bash, arg: a"),
  mapping("type: t, arg: [a]"),
  mapping("arg: a"),
  tool("resource: { as: email, arg: a }"),
  mapping("type: t"),
  mapping("type: t, arg: a, id: b"),
];

test.each([...GOOD, ...BAD])("the editors' schema and the loader agree (%#)", async (text) => {
  const { errors } = await checkPolicy(join(tempDir({ "p.yaml": text }), "p.yaml"));
  const isGood = GOOD.includes(text);
  expect({ loader: errors.length === 0, editor: fits(parse(text)) }, text).toEqual({
    loader: isGood,
    editor: isGood,
  });
});
