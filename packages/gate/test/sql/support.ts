import { readFileSync } from "node:fs";
import { createGate } from "@autent/gate";
import { defaultLimits } from "../../../core/src/util/bounds.ts";
import { signedIn } from "../../../dev/src/helpers.ts";
import { readerNamed } from "../../src/readers/readers.ts";

export const DIALECTS = ["postgres", "mysql", "sqlite"];

export const casesIn = (file) =>
  readFileSync(new URL(file, import.meta.url), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

export const CASES = ["first-cases.jsonl", "model-labelled.jsonl"].flatMap(casesIn);

export const RULES = [
  { id: "look", effect: "allow", actions: ["read"], resources: [{ type: "table" }] },
  { id: "users", effect: "deny", resources: [{ type: "table", id: "users" }] },
  { id: "drop", effect: "deny", actions: ["drop"] },
  { id: "rest", effect: "ask", priority: -1, actions: ["*"] },
];

/** A real gate with one tool for each dialect. It answers allow, ask, deny or invalid. */
export async function judgeWith(rules) {
  const { autent, token } = await signedIn({ rules });
  const tools = Object.fromEntries(DIALECTS.map((as) => [as, { resource: { as, arg: "sql" } }]));
  const gate = createGate({ autent, server: "db", tools });
  return async (tool, sql) => {
    const { code } = (await gate.authorize({ token, tool, args: { sql } })).decision;
    return code === "grant_required" ? "ask" : code;
  };
}

export async function requestsOf(dialect, sql) {
  return (await readerNamed(dialect)(sql, { namespace: "db", cwd: "/", limits: defaultLimits })).requests;
}

/** The tables of a text that only reads, as `[schema, name]`. Undefined for any other text. */
export async function tablesRead(dialect, sql) {
  const requests = await requestsOf(dialect, sql);
  if (requests.some(({ action, opaque }) => action !== "read" || opaque)) return undefined;
  const tables = requests.map(({ resource }) => [resource.attributes?.schema, resource.id]);
  return tables.filter(([, name]) => name !== "(none)");
}
