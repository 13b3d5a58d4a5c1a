// A long file has its rules counted before they are read. That count must be the one that reading gives.
import { join } from "node:path";
import { loadPolicy } from "@autent/gate";
import { describe, expect, test } from "vitest";
import { tempDir } from "../../dev/src/helpers.ts";

const COUNT = 9;
const each = (write, between = "") => Array.from({ length: COUNT }, (_, n) => write(`r${n}`)).join(between);
const flow = (id) => `{ id: ${id}, effect: deny, tools: [a, b, c, d, e] }`;
const json = (id) => JSON.stringify({ id, effect: "deny", tools: ["a", "b"] });
const FILLER = "x".repeat(2 ** 20);
// Not YAML, so a refusal that names the limit came before the rules were read.
const FLAW = "!flaw ";

const FORMS = {
  "a block list": (limit, flaw) =>
    `version: 1\nlimits: { rules: ${limit} }\nrules:\n${each((id) => `  # ${id}\n  - id: ${flaw(id)}\n    effect: deny\n    tools:\n    - a\n\n`)}  # end\n`,
  "a list with no indent, and the limit after it": (limit, flaw) =>
    `---\n"rules":\n${each((id) => `- ${flow(flaw(id))}\n`)}limits:\n  rules: ${limit}\nversion: 1\n`,
  "a flow list with a last comma": (limit, flaw) =>
    `version: 1\nrules: [${each((id) => `\n  ${flow(flaw(id))},`)}\n  ]\nlimits: { rules: ${limit} }\n`,
  "one flow mapping": (limit, flaw) =>
    `{ version: 1, rules: [${each((id) => flow(flaw(id)), ", ")}], limits: { rules: ${limit} } }\n`,
  "a file with other lists, and a limit by alias": (limit, flaw) =>
    `version: 1\nx-n: &n ${limit}\nx-other: { rules: [1, 2, 3, 4, 5, 6] }\nsuperAdmins: [a, b, c, d, e]\nrules:\n${each((id) => `- ${flow(flaw(id))}\n`)}limits: { rules: *n }\n`,
};

const load = (name, text) => loadPolicy(join(tempDir({ [name]: text }), name));
const refusal = { code: "limit_exceeded", message: expect.stringContaining(`There are ${COUNT} rules`) };

describe.each(Object.entries(FORMS))("%s", (_name, write) => {
  test("loads at the limit", async () => {
    const { rules } = await load("p.yaml", `${write(COUNT, (id) => id)}# ${FILLER}`);
    expect(rules).toHaveLength(COUNT);
  });

  test("is refused past it, with its rules unread", async () => {
    const flawed = (limit) =>
      load("p.yaml", `${write(limit, (id) => (id === "r3" ? FLAW + id : id))}# ${FILLER}`);
    await expect(flawed(COUNT - 1)).rejects.toMatchObject(refusal);
    await expect(flawed(COUNT)).rejects.toThrow(/YAML tag/);
  });
});

test("so is JSON with comments", async () => {
  const text = (limit, write = json) =>
    `{ "x-a": { "rules": [1, 2] }, "rules": [${each(write, ", /* , */")},], "limits": { "rules": ${limit} }, "version": 1 } // ${FILLER}`;
  expect((await load("p.json", text(COUNT))).rules).toHaveLength(COUNT);
  await expect(
    load(
      "p.json",
      text(COUNT - 1, () => '{ "a": 1, "a": 2 }'),
    ),
  ).rejects.toMatchObject(refusal);
});

test("a file loads when what follows its rules needs an anchor among them", async () => {
  const rules = each((id) => `- { id: &${id} ${id}, effect: deny, tools: [a] }\n`);
  const policy = await load("p.yaml", `version: 1\nrules:\n${rules}superAdmins: [*r3]\n# ${FILLER}`);
  expect(policy.data.superAdmins).toEqual(["r3"]);
});
