// The readers' parsers are loaded at first use, so only a call shows whether one is within reach.
import assert from "node:assert/strict";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { run } from "./run.mjs";
import { bundle } from "./runtimes.mjs";

const CALLS = {
  "postgres=select * from orders": "allow",
  "postgres=select * from users": "deny",
  "mysql=select * from orders": "allow",
  "shell=ls | wc -l": "allow",
  "email=ann@example.com": "allow",
};

const decisionsBy = (app, program) =>
  run(app, "node", program, ...Object.keys(CALLS))
    .trim()
    .split("\n");

export function checkReaders(app) {
  assert.deepEqual(decisionsBy(app, "readers.mjs"), Object.values(CALLS));
  const explain = [join(app.cwd, "node_modules/.bin/autent"), "policy", "explain", "--policy=readers.yaml"];
  for (const [tool, text] of Object.entries({ postgres: "table orders", shell: "ls | wc -l" }))
    assert.match(run(app, ...explain, `--tool=${tool}`, `--args=${JSON.stringify({ text })}`), /allow/);
}

export function checkBundledReaders(app, format) {
  assert.deepEqual(decisionsBy(app, bundle(app, "readers.mjs", format)), Object.values(CALLS));
  const away = mkdtempSync(join(app.cwd, "../away-"));
  const [first, second, ...others] = decisionsBy(app, bundle(app, "readers.mjs", format, away));
  for (const refusal of [first, second]) assert.match(refusal, /^invalid: .*npm install libpg-query@/);
  assert.deepEqual(others, Object.values(CALLS).slice(2));
}
