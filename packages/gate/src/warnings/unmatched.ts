import type { Matcher } from "@autent/core/internal";
import { closest, quote } from "@autent/core/util";
import type { ServerConfig } from "../config/server-config.ts";
import { PRESETS } from "../presets/presets.ts";
import { type Catalogue, makes } from "./catalogue.ts";
import type { Outline } from "./outline.ts";
import { typoOf } from "./typos.ts";

const FIELDS = { namespace: "namespace", type: "type", actions: "action", tools: "tool" } as const;
type Field = keyof typeof FIELDS;

const MOST_COMPARED = 500;
const MOST_SHOWN = 12;

/** A likely name for one that is unknown, or the choice if that is short. */
export function hint(word: string, names: Iterable<string>): string {
  const options = [...new Set(names)];
  const near = options.length <= MOST_COMPARED ? closest(word, options) : undefined;
  if (near) return ` Did you mean ${quote(near)}?`;
  return options.length > 0 && options.length <= MOST_SHOWN
    ? ` Known: ${options.map(quote).join(", ")}.`
    : "";
}

export function shown(noun: string, { kind, prefix, source }: Matcher): string {
  if (kind === "exact") return `the ${noun} ${quote(prefix)}`;
  return `the ${noun} pattern ${quote(kind === "prefix" ? `${prefix}…` : source.replace(/^\d+:/, ""))}`;
}

/** Makes a function that says which parts of a rule no request can match. */
export function unmatchedParts(
  catalogue: Catalogue,
  servers: Readonly<Record<string, ServerConfig>>,
): (outline: Outline) => string[] {
  const { kinds } = catalogue;
  const known: Record<Field, Set<string>> = {
    namespace: new Set(kinds.flatMap(({ namespace }) => namespace ?? [])),
    type: new Set(kinds.map(({ type }) => type)),
    actions: new Set(kinds.map(({ action }) => action)),
    tools: new Set(kinds.flatMap(({ tools }) => [...tools])),
  };
  const configs = Object.values(servers);
  const advice = configs.length > 0 ? "" : ' The file has no "servers:", so no tool is mapped.';
  const typoFor = typoFinder(known.tools, configs);

  function judge(field: Field, matcher: Matcher): string | undefined {
    const { kind, prefix } = matcher;
    const names = known[field];
    if (kind === "any" || (kind === "exact" ? names.has(prefix) : [...names].some(matcher.test)))
      return undefined;
    if (field === "namespace" && configs.length === 0) return undefined;
    const what = `names ${shown(FIELDS[field], matcher)}`;
    if (field === "tools" && kinds.some((each) => makes(each, matcher))) {
      const meant = kind === "exact" ? typoFor(prefix) : undefined;
      return meant && `${what}, which no mapping has. Did you mean ${quote(meant)}?`;
    }
    if (field === "type" && prefix === "path") {
      const fix = 'Under "servers:", give one a preset or a mapping with type: path.';
      return `is about paths, but no server maps any, so it matches no tool call. ${fix}`;
    }
    const lack = field === "tools" ? "the server doesn't list" : "no mapping has";
    return `${what}, which ${lack}.${(field !== "tools" && advice) || hint(prefix, names)}`;
  }

  const judged = new Map<string, string | undefined>();
  return (outline) => {
    // Requests to manage autent itself come from no mapping.
    if (outline.namespace?.[0]?.prefix === "_auth") return [];
    if (
      outline.rule.commands &&
      !kinds.some(({ action, type }) => action === "execute" && type === "command")
    ) {
      const fix = 'Under "servers:", give its tool { resource: { as: shell, arg: … } }.';
      return [`has "commands", but no tool is mapped to the shell reader, so it matches no call. ${fix}`];
    }
    const problemsIn = (field: Field): string[] =>
      (outline[field] ?? []).flatMap((matcher) => {
        const key = `${field} ${matcher.source}`;
        if (!judged.has(key)) judged.set(key, judge(field, matcher));
        return judged.get(key) ?? [];
      });
    // With the resource unknown, its actions are bound to be.
    const ofResource = [...problemsIn("namespace"), ...problemsIn("type")];
    const problems = ofResource.length > 0 ? ofResource : [...problemsIn("actions"), ...problemsIn("tools")];
    if (problems.length > 0 || catalogue.canMatch(outline)) return problems;
    const where = outline.type?.[0] ? ` on ${shown("type", outline.type[0])}` : "";
    return [`can't match${where}: no mapping has its tools, actions and resource together.${advice}`];
  };
}

/** Any name may be that of an unmapped tool, so only what is surely a typo counts. */
function typoFinder(mapped: Set<string>, configs: ServerConfig[]): (name: string) => string | undefined {
  // These presets map every tool of their server.
  const whole = configs.map(({ preset }) =>
    preset && preset !== "claude" ? PRESETS[preset].tools : undefined,
  );
  const all = whole.includes(undefined) ? [] : whole.flatMap((tools) => Object.keys(tools ?? {}));
  return (name) => typoOf(name, mapped) ?? closest(name, all);
}
