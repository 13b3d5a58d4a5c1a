import { domainToASCII } from "node:url";
import type { ResourcePattern, Rule } from "@autent/core";
import { compilePattern } from "@autent/core/internal";
import { quote } from "@autent/core/util";
import type { ResourceMapping } from "../mapping/mapping.ts";
import type { Kind } from "./catalogue.ts";

/** `restricts` says that the rule is a deny or an ask. `from` holds the mappings that it can match. */
type Check = (resource: ResourcePattern, restricts: boolean, from: ResourceMapping[]) => string | undefined;

const LITERAL = "or { exact: … } for this very text";

const sqlName: Check = ({ type, id, attributes: { schema } = {} }, restricts, from) => {
  const folds = from.some(({ as: reader, ignoreCase }) => reader === "postgres" && !ignoreCase);
  if (!from.every(({ as: reader }) => reader)) return undefined;
  for (const name of [id, schema]) {
    if (typeof name !== "string") continue;
    if (/^["`[].*["`\]]$/.test(name))
      return `has the name ${quote(name)}, but names are judged without their quotes. Write { exact: ${quote(name.slice(1, -1))} }.`;
    if (folds && /[A-Z]/.test(name))
      return `has the name ${quote(name)}, but PostgreSQL puts a name in lower case unless it is quoted. Write ${quote(name.toLowerCase())}, or { exact: … } for a quoted name.`;
  }
  const [, first = "", name = ""] = (typeof id === "string" && /^([^.]+)\.([^.]+)$/.exec(id)) || [];
  if (name === "" || (restricts && name === "*")) return undefined;
  return restricts
    ? `has the ${type} ${quote(`${first}.${name}`)}, which misses a statement that leaves out the schema. Write ${quote(name)}, ${LITERAL}.`
    : `has the ${type} ${quote(`${first}.${name}`)}, but an id has no schema. Write id: ${quote(name)}, attributes: { schema: ${quote(first)} }.`;
};

const email: Check = ({ id, attributes: { domain } = {} }, _restricts, from) => {
  if (!from.every(({ as: reader }) => reader)) return undefined;
  if (typeof id === "string" && /^@|^[^@*?]+$/.test(id))
    return `has the address ${quote(id)}, which is not a whole one. For a domain, write attributes: { domain: … }.`;
  if (typeof domain !== "string") return undefined;
  const bare = domain.replace(/^.*@/, "").replace(/^\./, "*.");
  const meant = /\P{ASCII}/u.test(bare) ? domainToASCII(bare) : bare;
  return meant === domain
    ? undefined
    : `has the domain ${quote(domain)}, which no address has. Write ${quote(meant)}.`;
};

const command: Check = ({ id }, restricts, from) => {
  // Under `shell: true` the text is matched as a whole too.
  if (!restricts || typeof id !== "string" || id.includes("**") || id === "*") return undefined;
  if (!from.every(({ as: reader }) => reader)) return undefined;
  const start = /^[^*?]*/.exec(id)?.[0].trim() || "…";
  return `has the command ${quote(id)}, which misses it with other flags, words or paths. Write commands: [${start}], ${LITERAL}.`;
};

const remotePath: Check = ({ id }, restricts, from) => {
  if (!restricts || typeof id !== "string" || !from.every(({ as: reader }) => reader)) return undefined;
  if (!/^\.\/|.\/$/.test(id)) return undefined;
  const meant = id.replace(/^\.\//, "").replace(/\/$/, "/**");
  return `has the remote path ${quote(id)}, but none starts with "./" or ends with "/". Write ${quote(meant)}.`;
};

const path: Check = ({ id = "*" }, _restricts, from) => {
  const { kind, source } = compilePattern(id);
  if (kind === "any" || source.startsWith("0:**/") || !from.every(({ type }) => type === "remote-path"))
    return undefined;
  return 'is about this machine\'s files, but the mappings have only remote paths. Write type: remote-path, or start the pattern with "**/".';
};

const joined: Check = ({ id }, _restricts, from) => {
  if (typeof id !== "string" || id === "*" || id.includes("**")) return undefined;
  const count = id.split("/").length;
  if (!from.every(({ arg }) => Array.isArray(arg) && arg.length !== count)) return undefined;
  const form = [from[0]?.arg].flat().join("/");
  return `has the id ${quote(id)}, but these ids have the form ${quote(form)}, and * stops at a "/".`;
};

const CHECKS: Readonly<Record<string, Check>> = {
  table: sqlName,
  function: sqlName,
  email,
  command,
  "remote-path": remotePath,
  path,
};

/** Why a resource is not spelt as the readers that make it spell it. */
export function readerIdProblem(
  { effect }: Rule,
  resource: ResourcePattern,
  kinds: readonly Kind[],
): string | undefined {
  const from = kinds.flatMap((kind) => kind.from);
  const { type } = resource;
  if (from.length === 0 || typeof type !== "string") return undefined;
  const check = Object.hasOwn(CHECKS, type) ? CHECKS[type] : undefined;
  return check?.(resource, effect !== "allow", from) ?? joined(resource, effect !== "allow", from);
}
