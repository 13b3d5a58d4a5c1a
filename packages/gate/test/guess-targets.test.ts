// Real servers' tools, without their descriptions. Each is model-labelled: a harmless read, a change, or a
// read that may show a secret, with the arguments that name a resource.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { branchesOf } from "@autent/gate/internal";
import { expect, test } from "vitest";
import { guessed } from "./guessing.ts";

const FOLDER = join(import.meta.dirname, "fixtures/unknown-servers");
const MARK = "marked";
/** Whatever type a guess gives the marked value, this denies it. */
function deniesFor({ servers }) {
  const types = new Set(
    Object.values(servers.s.tools)
      .flat()
      .map(({ resource }) => resource.type),
  );
  const ids = { path: `**/${MARK}`, url: `https://${MARK}.example/**`, email: `a@${MARK}.example` };
  const resources = [...types]
    .filter((type) => !/^(tool|command)$/.test(type))
    .map((type) => ({ type, id: ids[type] ?? MARK }));
  return [{ id: "marked", effect: "deny", resources }];
}

/** A call with its required arguments, or with all of them. The one at `marked` names what `deniesFor` denies. */
function sample(root, { whole = false, marked = "" }, schema = root, path = "") {
  const [{ type, properties, required = [], items, enum: choices }] = branchesOf(schema, root);
  const inner = (part, at) => sample(root, { whole, marked }, part, at);
  if (choices) return choices[0];
  if (type === "array") return [inner(items, `${path}[]`)];
  if (properties || type === "object") {
    const parts = Object.entries(properties ?? {}).map(([key, part]) => [
      key,
      part,
      path ? `${path}.${key}` : key,
    ]);
    const wanted = parts.filter(
      ([key, , at]) =>
        whole ||
        required.includes(key) ||
        `${marked.replaceAll("[]", "")}.`.startsWith(`${at.replaceAll("[]", "")}.`),
    );
    return Object.fromEntries(wanted.map(([key, part, at]) => [key, inner(part, at)]));
  }
  if (type === "boolean") return false;
  const word = [marked, `${marked}[]`].includes(path) ? MARK : "docs";
  if (word !== MARK && /integer|number/.test(type)) return 1;
  if (/(url|endpoint)$/i.test(path)) return `HTTPS://${word}.example`;
  if (/(^|\.)(email|to|b?cc)(\[\])?$/.test(path)) return `a@${word}.example`;
  return path === "query" ? `SELECT * FROM ${word}` : word;
}

const servers = readdirSync(FOLDER).map((file) => {
  const [head, ...tools] = readFileSync(join(FOLDER, file), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return { ...head, tools };
});

test("the guesses meet their targets on servers that have no preset", async () => {
  const seen = { changes: [], passed: [], reads: [], prompted: [], resources: [], unmapped: [], invalid: [] };
  for (const { title, tools, package: name } of servers) {
    const hasFolder = /filesystem|ripgrep/.test(name);
    const options = { title, command: "npx", args: [name], hasFolder };
    const { policy } = await guessed(tools, options);
    const { call } = await guessed(tools, { ...options, rules: deniesFor(policy) });
    for (const { name: tool, label, resources, inputSchema } of tools) {
      const codes = [];
      for (const whole of [false, true]) {
        let asked = false;
        // With a yes, `call` sees what is forwarded.
        const ask = () => {
          asked = true;
          return "once";
        };
        if ((await call(tool, sample(inputSchema, { whole }), { ask })) !== "allow") seen.invalid.push(tool);
        codes.push(asked ? "ask" : "allow");
      }
      if (label === "change") seen.changes.push(tool);
      if (label === "change" && codes.includes("allow")) seen.passed.push(tool);
      if (label === "read") seen.reads.push(tool);
      if (label === "read" && codes.some((code) => code !== "allow")) seen.prompted.push(tool);
      for (const marked of resources) {
        seen.resources.push(marked);
        if ((await call(tool, sample(inputSchema, { marked }))) !== "deny")
          seen.unmapped.push(`${tool} ${marked}`);
      }
    }
  }
  expect(seen.changes.length).toBeGreaterThan(100);
  expect([seen.passed, seen.invalid]).toEqual([[], []]);
  expect(seen.prompted.length, seen.prompted.join()).toBeLessThanOrEqual(seen.reads.length * 0.1);
  expect(seen.unmapped.length, seen.unmapped.join()).toBeLessThanOrEqual(seen.resources.length * 0.1);
}, 60_000);
