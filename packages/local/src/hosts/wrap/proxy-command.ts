import { existsSync } from "node:fs";
import { delimiter, join, relative, sep } from "node:path";
import { isInside } from "@autent/gate/internal";
import type { HostEntry } from "../config/entry.ts";
import { real } from "../config/places.ts";
import type { HostConfig } from "../config/read-config.ts";
import { isInTheClear } from "../config/secrets.ts";

/** This autent, by absolute paths. */
export interface Installation {
  node: string;
  cli: string;
}

/** Under the 60 s after which several hosts give up on a call. */
const WAIT = "50s";

/**
 * The proxy's command and flags for an entry. A user's config gets absolute paths, since a host with a window
 * may have no `node` on its PATH. A project's gets paths from the project, since a team shares it.
 */
export function proxyCommand(
  { project, host, file }: HostConfig,
  { start }: HostEntry,
  { policy, server, root, node, cli }: Installation & { policy: string; server: string; root?: string },
): { words: string[]; notes: string[] } {
  // The entry chose plain http, and must go on working.
  const http = start && "url" in start && isInTheClear(start.url) ? ["--allow-http"] : [];
  const flags = (path: string): string[] => [
    "proxy",
    "--policy",
    path,
    "--server",
    server,
    ...(root === undefined ? [] : ["--root", root]),
    "--wait",
    WAIT,
    ...http,
  ];
  const isCached = /[\\/](_npx|dlx)[\\/]/.test(cli);
  const fleeting = isCached
    ? ["This autent is in a cache that may be emptied. Install it, then unwrap and wrap again."]
    : [];
  if (project === undefined) return { words: [node, cli, ...flags(policy)], notes: fleeting };

  const cwd = start && "cwd" in start ? start.cwd : project;
  const shared = (path: string): string | undefined => {
    if (!isInside(path, project) || !(host.workspace || isInside(cwd, project))) return undefined;
    const way = relative(host.workspace ? project : cwd, path).replaceAll(sep, "/");
    return host.workspace ? `${host.workspace}/${way}` : way;
  };
  const own = join(project, "node_modules", "autent", "dist", "cli.js");
  const script = existsSync(own) ? shared(own) : undefined;
  const isOnPath =
    !isCached &&
    (process.env.PATH ?? "").split(delimiter).some((folder) => real(join(folder, "autent")) === cli);
  const launcher = script ? ["node", script] : isOnPath ? ["autent"] : undefined;
  const path = shared(policy);
  const advice = (what: string, fix: string): string =>
    `${file} names ${what} by a path of this machine. To share it, unwrap it, ${fix}, and wrap again.`;
  return {
    words: [...(launcher ?? [node, cli]), ...flags(path ?? policy)],
    notes: [
      ...(launcher ? [] : [advice("autent", "install autent in the project"), ...fleeting]),
      ...(path ? [] : [advice("the policy", "keep the policy in the project")]),
    ],
  };
}
