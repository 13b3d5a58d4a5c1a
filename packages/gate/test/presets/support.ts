import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createGate, loadPolicy } from "@autent/gate";
import { draftPolicy } from "@autent/policy/internal";
import { signedIn, tempDir } from "../../../dev/src/helpers.ts";

const folder = new URL("tool-lists/", import.meta.url);

/** Each file's first line says which version it is of, and whether it came from a run. */
export const LISTS = Object.fromEntries(
  readdirSync(folder).map((file) => {
    const lines = readFileSync(new URL(file, folder), "utf8").trim().split("\n");
    const [about, ...tools] = lines.map((line) => JSON.parse(line));
    const name = file.replace(".jsonl", "");
    return [name, { ...about, preset: name.replace("-scoped", ""), tools }];
  }),
);

export function draft(dir, options) {
  return draftPolicy({
    file: join(dir, "autent.yaml"),
    folders: [dir],
    schemaFile: "/schema.json",
    ...options,
  });
}

/** A server under the policy that `init` writes for it, and some more rules. */
export async function guarded(name, rules = [], tools = LISTS[name].tools) {
  const dir = tempDir({ ".env": "KEY=1", "a.txt": "" });
  const file = join(dir, "autent.yaml");
  const { text } = draft(dir, { title: LISTS[name].title, tools });
  const more = rules.map((rule, at) => `  - ${JSON.stringify({ id: `mine-${at}`, ...rule })}\n`);
  writeFileSync(file, text + more.join(""));
  const policy = await loadPolicy(file);
  const { autent, token } = await signedIn(policy.options);
  const gate = createGate({ autent, policy });
  const authorize = (tool, args) => gate.authorize({ token, tool, args });
  async function verdict(tool, args) {
    const { code, reason } = (await authorize(tool, args)).decision;
    return { grant_required: "ask", invalid: `invalid: ${reason}` }[code] ?? code;
  }
  return { dir, file, authorize, verdict, autent, token, policy };
}

const TEXTS = {
  owner: "acme",
  repo: "site",
  url: "https://example.com/",
  sql: "SELECT * FROM notes",
  to: "ann@example.com",
  channel_id: "C01",
  resourceType: "pods",
};

/** A call with just the arguments that are required. */
export function sample(schema, name = "") {
  if (schema.enum) return schema.enum[0];
  if (schema.anyOf) return sample(schema.anyOf[0], name);
  if (schema.type === "array") return [sample(schema.items ?? {}, name)];
  if (schema.type === "object")
    return Object.fromEntries(
      (schema.required ?? []).map((key) => [key, sample(schema.properties?.[key] ?? {}, key)]),
    );
  return { number: 1, integer: 1, boolean: false }[schema.type] ?? TEXTS[name] ?? "x";
}
