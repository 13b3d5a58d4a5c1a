import type { Condition } from "@autent/core";
import { compilePattern } from "@autent/core/internal";
import { quote } from "@autent/core/util";
import type { ServerConfig } from "../config/server-config.ts";
import { argumentNames, mayTake } from "../mapping/input-schema.ts";
import { type Catalogue, type Listing, makes, mappingsOf } from "./catalogue.ts";
import { type KnownArguments, levelsOf, withLists, withoutIndexes } from "./list-paths.ts";
import { accepts, type Outline, orAnything } from "./outline.ts";
import { hint } from "./unmatched.ts";

const CONTEXT_KEYS = ["args", "tool", "completing"];
const ABSOLUTE = /^(\/|[A-Za-z]:[/\\])/;

/** Makes a function that says which of a rule's conditions can't hold as they were meant. */
export function conditionProblems(
  catalogue: Catalogue,
  servers: Readonly<Record<string, ServerConfig>>,
  listing: Listing | undefined,
): (parts: readonly Outline[], path: string, condition: Condition) => string | undefined {
  const pathArguments = argumentsOf(servers, "path");
  const urlArguments = argumentsOf(servers, "url");
  const hasServers = Object.keys(servers).length > 0;

  /** The tools that a rule can match, by server. */
  const toolsOf = (parts: readonly Outline[]): { server: string | undefined; tool: string }[] =>
    parts.flatMap((part) =>
      catalogue.fitting(part).flatMap(({ server, tools }) => {
        const named =
          part.tools?.every(({ kind }) => kind === "exact") && part.tools.map(({ prefix }) => prefix);
        const fitting = (named || [...tools]).filter((tool) => tools.has(tool) && accepts(part.tools, tool));
        return fitting.map((tool) => ({ server, tool }));
      }),
    );

  const mappings = new Map(Object.entries(servers).map(([server, config]) => [server, mappingsOf(config)]));
  const knownOf = (parts: readonly Outline[]): KnownArguments[] =>
    toolsOf(parts).map(({ server, tool }) => ({
      mapped: (mappings.get(server ?? "")?.get(tool) ?? []).flatMap(({ resource }) => resource.arg ?? []),
      listed: server === listing?.name ? listing?.tools.get(tool) : undefined,
    }));

  function missingArgument(parts: readonly Outline[], argument: string): string | undefined {
    const reachesOthers = parts.some((part) =>
      catalogue
        .fitting(part)
        .some(
          (kind) => kind.server !== listing?.name && orAnything(part.tools).some((tool) => makes(kind, tool)),
        ),
    );
    const tools = reachesOthers ? [] : toolsOf(parts).flatMap(({ tool }) => listing?.tools.get(tool) ?? []);
    if (tools.length === 0 || tools.some((tool) => mayTake(tool, argument))) return undefined;
    const names = tools.flatMap(argumentNames);
    return `tests the argument ${quote(argument)}, which none of its tools takes.${hint(argument, names)}`;
  }

  return (parts, path, condition) => {
    const [root = "", ...keys] = path.split(".");
    if (!CONTEXT_KEYS.includes(root.replaceAll("[]", ""))) {
      if (!hasServers || !parts.some((part) => catalogue.canMatch(part))) return undefined;
      return `tests ${quote(path)}, which a tool call doesn't have. For an argument, write ${quote(`args.${path}`)}.`;
    }
    if (root !== "args" || keys.length === 0) return undefined;
    const written = keys.join(".");
    const meant = withLists(knownOf(parts), written, condition);
    if (meant !== written) {
      const fault =
        meant.length > written.length
          ? "a list needs [] for its items to be tested"
          : "[] is only for a list";
      return `tests ${quote(path)}, but ${fault}. Write ${quote(`args.${meant}`)}.`;
    }
    const argument = withoutIndexes(written);
    const first = (find: (level: Condition) => string | undefined): string | undefined =>
      levelsOf(condition).flatMap((level) => find(level) ?? [])[0];
    const isAmong = (takers: Set<string> | undefined): boolean =>
      takers !== undefined && toolsOf(parts).some(({ server, tool }) => takers.has(`${server}\n${tool}`));
    const url = isAmong(urlArguments.get(argument)) ? first(unnormalisedUrl) : undefined;
    if (url !== undefined) {
      const fix = "Match it with resources: [{ type: url, id: … }], which takes any spelling.";
      return `compares ${quote(path)} with ${quote(url)}, but that URL is normalised when it is judged. ${fix}`;
    }
    const relative = isAmong(pathArguments.get(argument)) ? first(relativeText) : undefined;
    if (relative !== undefined) {
      const fix = "Match it with resources: [{ type: path, id: … }].";
      return `compares ${quote(path)} with the relative path ${quote(relative)}, but that argument is absolute when it is judged. ${fix}`;
    }
    return listing && missingArgument(parts, written);
  };
}

/** For each argument that is mapped as this type, the servers and tools that have it. */
function argumentsOf(
  servers: Readonly<Record<string, ServerConfig>>,
  wanted: string,
): Map<string, Set<string>> {
  const takers = new Map<string, Set<string>>();
  for (const [server, config] of Object.entries(servers)) {
    for (const [tool, requests] of mappingsOf(config)) {
      for (const { type, arg } of requests.map(({ resource }) => resource)) {
        if (type === wanted && typeof arg === "string")
          takers.set(arg, (takers.get(arg) ?? new Set<string>()).add(`${server}\n${tool}`));
      }
    }
  }
  return takers;
}

function unnormalisedUrl({ equals, oneOf = [], matches }: Condition): string | undefined {
  const texts = [equals, ...oneOf].filter((value) => typeof value === "string");
  const whole = texts.find((text) => URL.canParse(text) && new URL(text).href !== text);
  const glob = typeof matches === "object" ? compilePattern(matches).prefix : (matches ?? "");
  const origin = /^[\w*]+:\/\/(?:(?!\*\*.)[^/])*/.exec(glob)?.[0] ?? "";
  return whole ?? (/[A-Z\P{ASCII}]|^https:.*:443$|^http:.*:80$/u.test(origin) ? glob : undefined);
}

function relativeText({ equals, oneOf = [], matches }: Condition): string | undefined {
  const texts = [equals, ...oneOf].filter((value) => typeof value === "string");
  if (typeof matches === "string" && !/^\*($|\*|\/)/.test(matches)) texts.push(matches);
  else if (typeof matches === "object") texts.push(compilePattern(matches).prefix);
  return texts.find((text) => !ABSOLUTE.test(text));
}
