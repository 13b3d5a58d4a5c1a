// Goes past one default limit through the built package, and prints what came of each attempt.
import { truncateSync, writeFileSync } from "node:fs";
import { createGate, loadPolicy } from "../../../../dist/gate.js";
import { createAutent, memoryStore } from "../../../../dist/index.js";

const rules = [
  { id: "read", effect: "allow", actions: ["read"] },
  { id: "write", effect: "ask", actions: ["write"] },
];
const autent = await createAutent({ store: memoryStore(), rules });
await autent.principals.register({ id: "user-1", type: "user" });
await autent.clients.register({ id: "cli-1", type: "cli" });
const { token } = await autent.sessions.issue({ principal: "user-1", client: "cli-1" });
const tools = { get: [{ action: "read", resource: { type: "doc", arg: "ids[]" } }] };
const gate = createGate({ autent, server: "docs", tools });

const access = (id, action = "read") => ({ action, resource: { namespace: "docs", type: "doc", id } });
const authorize = (request) => autent.authorize({ token, ...request });
const call = async (args) => (await gate.authorize({ token, tool: "get", args })).decision;
const manyRules = (length) =>
  Array.from({ length }, (_, n) => ({ id: `r${n}`, effect: "deny", tools: ["x"] }));

function nested(depth) {
  let value = 1;
  for (let level = 0; level < depth; level++) value = { a: value };
  return value;
}

function load(name, text, size = text.length) {
  writeFileSync(name, text);
  truncateSync(name, size);
  return loadPolicy(name);
}

const ATTEMPTS = {
  nesting: {
    authorize: (depth) => authorize({ ...access("a"), context: { args: nested(depth) } }),
    gate: (depth) => call({ ids: ["a"], a: nested(depth - 1) }),
  },
  resourceIdBytes: {
    authorize: (bytes) => authorize(access("a".repeat(bytes))),
    gate: (bytes) => call({ ids: ["a".repeat(bytes)] }),
  },
  requestsPerCall: {
    authorize: (count) => authorize({ requests: Array(count).fill(access("a")) }),
    gate: (count) => call({ ids: Array(count).fill("a") }),
  },
  rules: {
    createAutent: (count) => createAutent({ store: memoryStore(), rules: manyRules(count) }),
    replace: (count) => autent.policy.replace(manyRules(count)),
  },
  rulesInFile: {
    json: (count) =>
      load("p.json", `{ "version": 1, "rules": [${manyRules(count).map((rule) => JSON.stringify(rule))}] }`),
    yaml: (count) =>
      load(
        "p.yaml",
        `version: 1\nrules:\n${manyRules(count)
          .map(({ id }) => `  - id: ${id}\n    effect: deny\n    tools: [x]\n`)
          .join("")}`,
      ),
  },
  policyFileBytes: {
    loadPolicy: (bytes) => load("p.json", '{ "version": 1 } //'.padEnd(2 ** 24, "x"), bytes),
  },
  delegationDepth: {
    async delegate(depth) {
      let child = { token };
      for (let level = 0; level < depth; level++)
        child = await autent.sessions.delegate({
          token: child.token,
          name: "x",
          scope: [{ actions: ["*"] }],
        });
    },
  },
  pendingGrants: {
    async request(count) {
      const own = await autent.sessions.issue({ principal: "user-1", client: "cli-1" });
      for (let n = 0; n < count; n++)
        await autent.grants.request({ token: own.token, ...access(`${n}`, "write") });
    },
  },
};

const [name, ...sizes] = process.argv.slice(2);
const outcomes = [];
for (const [way, attempt] of Object.entries(ATTEMPTS[name])) {
  for (const size of sizes.map(Number)) {
    const { code = "allow", reason, message } = (await attempt(size).catch((error) => error)) ?? {};
    outcomes.push({ way, size, code, text: reason ?? message });
  }
}
console.log(JSON.stringify(outcomes));
await autent.close();
