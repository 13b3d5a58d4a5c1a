import { digest } from "@autent/core/util";
import type { ListedTool, PolicyFile } from "@autent/gate";
import { isInside } from "@autent/gate/internal";
import { draftPolicy } from "@autent/policy/internal";
import type { HostEntry, Start, StdioStart } from "../config/entry.ts";
import { real } from "../config/places.ts";
import type { HostConfig } from "../config/read-config.ts";

/** A server, and the entries that start it. */
export interface Server {
  start: Start;
  /** The folders that its command line gives it. */
  folders: string[];
  uses: [Use, ...Use[]];
  /** What it said of itself, once it has been asked. */
  survey?: { title?: string; tools: readonly ListedTool[] };
}

export interface Use {
  config: HostConfig;
  entry: HostEntry;
}

/** Gives a command's arguments with absolute paths, and the folders among them. */
export type ReadLine = (start: StdioStart) => { args: string[]; folders: string[] };

/** Entries with one name that start the same thing are one server. */
export function serversOf(uses: readonly Use[], readLine: ReadLine): Server[] {
  const servers = new Map<string, Server>();
  for (const use of uses) {
    const { name, proxy } = use.entry;
    const start = proxy?.upstream ?? use.entry.start;
    if (!start) continue;
    const { args, folders } = "url" in start ? { args: [], folders: [] } : readLine(start);
    const what =
      "url" in start
        ? [start.url, start.headers]
        : [start.command, args, start.env, folders.length > 0 || start.cwd];
    const key = digest([name, what]);
    const known = servers.get(key);
    if (known) known.uses.push(use);
    else servers.set(key, { start, folders, uses: [use] });
  }
  return [...servers.values()];
}

/** The name that a wrapped entry has given it in the policy. */
export function nameInUse({ uses }: Server): string | undefined {
  return uses.map(({ entry }) => entry.proxy?.server).find(Boolean);
}

/** Each server's name in the policy. Rules, grants and pins go by that name, so two servers never share one. */
export function nameServers(servers: readonly Server[], policy: PolicyFile | undefined): Map<Server, string> {
  const taken = new Set(servers.flatMap(({ uses }) => uses.map(({ entry }) => entry.proxy?.server)));
  const freeName = (server: Server): string => {
    const base = plainName(server.uses[0].entry.name);
    let name = base;
    for (let count = 2; taken.has(name) || isAnother(policy, name, server); count++)
      name = `${base}-${count}`;
    taken.add(name);
    return name;
  };
  return new Map(servers.map((server) => [server, nameInUse(server) ?? freeName(server)]));
}

/** A name that needs no quotes in a shell or a pattern, and holds none of a host's variables. */
function plainName(name: string): string {
  const plain = name
    .replace(/[^\p{L}\p{N}_.-]+|\p{Default_Ignorable_Code_Point}/gu, "-")
    .replace(/^[-._]+|-+$/g, "");
  return [...plain].slice(0, 60).join("") || "server";
}

/** Whether the policy has this name for a server with other tools, or one that works elsewhere. */
function isAnother(policy: PolicyFile | undefined, name: string, { survey, folders }: Server): boolean {
  if (!policy || !Object.hasOwn(policy.servers, name)) return false;
  const { preset, tools = {}, root } = policy.servers[name] ?? {};
  const isNear = (folder: string): boolean =>
    !root || isInside(real(folder), real(root)) || isInside(real(root), real(folder));
  if (folders.length > 0 && !folders.some(isNear)) return true;
  if (!survey || (!preset && Object.keys(tools).length === 0)) return false;
  if (survey.tools.some((tool) => Object.hasOwn(tools, tool.name))) return false;
  const { file } = policy;
  return (
    !preset || preset !== draftPolicy({ file, server: name, ...survey, folders, schemaFile: file }).preset
  );
}
