import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkPolicy, createGate, loadPolicy } from "@autent/gate";
import { draftPolicy } from "@autent/policy/internal";
import { expect } from "vitest";
import { signedIn, tempDir } from "../../dev/src/helpers.ts";

/** A real gate on the policy that `init` would write, with `rules` added to it. */
export async function guessed(tools, { rules = [], hasFolder = true, ...options } = {}) {
  const dir = tempDir({ ".env": "KEY=1", "docs/a.md": "a" });
  const file = join(tempDir(), "autent.yaml");
  const draft = draftPolicy({
    file,
    server: "s",
    tools,
    folders: hasFolder ? [dir] : [],
    schemaFile: file,
    ...options,
  });
  writeFileSync(file, draft.text);
  expect(await checkPolicy(file, { tools })).toEqual({ errors: [], warnings: [] });
  writeFileSync(file, draft.text + rules.map((rule) => `  - ${JSON.stringify(rule)}\n`).join(""));
  const policy = await loadPolicy(file);
  const { autent, token } = await signedIn({ ...policy.options, limits: { pendingGrants: 1000 } });
  const gate = createGate({ autent, policy });
  /** Every call that passes must be forwarded as it came. */
  async function call(tool, args = {}, how?) {
    const result = await gate.authorize({ token, tool, args: structuredClone(args) }, how);
    if (result.allowed) expect(result.args).toEqual(args);
    return result.decision.code;
  }
  return { dir, draft, policy, autent, token, call };
}
