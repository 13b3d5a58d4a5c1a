import { quote } from "@autent/core/util";
import { askForConfigs } from "@autent/policy/internal";
import type { HostEntry } from "../config/entry.ts";
import { findConfigs, real } from "../config/places.ts";
import { type HostConfig, readConfig } from "../config/read-config.ts";
import { wrappedText } from "../edit/rewrite.ts";
import { movingRoot } from "./moving-root.ts";
import { lacks, type OpenPolicy, openPolicy, withServers } from "./policy.ts";
import { type Installation, proxyCommand } from "./proxy-command.ts";
import { nameInUse, nameServers, type ReadLine, type Server, serversOf, type Use } from "./servers.ts";

export interface WrapPlan {
  policy: OpenPolicy;
  /** Those to wrap, and those that are wrapped but that the policy doesn't describe. Their tools are to be listed. */
  wanted: Server[];
  /** Those whose names are taken already. */
  others: Server[];
}

export interface WrapChanges {
  policy: ReturnType<typeof withServers>;
  /** For each config, the entries to wrap with their names in the policy, and what gives its new text. */
  configs: { config: HostConfig; names: [string, string][]; text(): string }[];
  notes: string[];
}

export async function planWrap(
  configs: readonly HostConfig[],
  file: string,
  readLine: ReadLine,
): Promise<WrapPlan> {
  const policy = await openPolicy(file);
  // A config that wasn't named may have taken names in this policy too.
  const unnamed = findConfigs().filter(
    (found) => !configs.some((config) => real(config.file) === real(found)),
  );
  const around = await Promise.all(unnamed.map((found) => readConfig(found).catch(() => [])));
  const isAsked = ({ config, entry }: Use): boolean => configs.includes(config) && !entry.disabled;
  const uses = [...configs, ...around.flat()]
    .flatMap((config) => config.entries.map((entry) => ({ config, entry })))
    .filter((use) =>
      use.entry.proxy
        ? use.entry.proxy.server && real(use.entry.proxy.policy ?? "") === real(file)
        : isAsked(use),
    );
  const servers = serversOf(uses, readLine);
  const isWanted = (server: Server): boolean =>
    server.uses.some((use) => isAsked(use) && (!use.entry.wrapped || lacks(policy, nameInUse(server) ?? "")));
  return { policy, wanted: servers.filter(isWanted), others: servers.filter((server) => !isWanted(server)) };
}

/** What to write, once the wanted servers have been surveyed. */
export function changesFor({ policy, wanted, others }: WrapPlan, installation: Installation): WrapChanges {
  const all = nameServers([...wanted, ...others], policy.loaded);
  const names = new Map([...all].filter(([server]) => wanted.includes(server)));
  const notes = new Set<string>();
  const byConfig = new Map<HostConfig, { entry: HostEntry; server: string; words: string[] }[]>();
  const extended = withServers(policy, names);
  // Those wrapped before too, since the policy may have had no server that could reach them.
  const behind = [...wanted, ...others].flatMap(({ uses }) => uses.map(({ config }) => config));
  const guarded = askForConfigs(policy.file, extended.text, behind);
  for (const [each, server] of names) {
    if (!lacks(policy, server))
      notes.add(`The policy has a server ${quote(server)} already, and what it says of it holds.`);
    for (const { config, entry } of each.uses.filter((use) => !use.entry.wrapped)) {
      const root = movingRoot({ config, entry }, each, guarded.policy, server);
      if (root !== undefined)
        notes.add(
          `${quote(entry.name)} works in whichever project its host has open. Reads outside ${each.folders[0] ?? process.cwd()} may ask, until a rule in the policy allows them.`,
        );
      const proxy = proxyCommand(config, entry, { ...installation, policy: policy.file, server, root });
      for (const note of proxy.notes) notes.add(note);
      byConfig.set(config, [...(byConfig.get(config) ?? []), { entry, server, words: proxy.words }]);
    }
  }
  return {
    policy: { ...extended, text: guarded.text },
    configs: [...byConfig].map(([config, rows]) => ({
      config,
      names: rows.map(({ entry, server }) => [entry.name, server]),
      text: () => wrappedText(config, new Map(rows.map(({ entry, words }) => [entry, words]))),
    })),
    notes: [...extended.notes, ...guarded.notes, ...notes],
  };
}
