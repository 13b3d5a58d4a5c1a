import { isAbsolute } from "node:path";
import type { PolicyFile } from "@autent/gate";
import { real } from "../config/places.ts";
import type { Server, Use } from "./servers.ts";

/** The hosts' variables, and the shell's, that stand for the open project. */
const OPEN_PROJECT = /[${:](workspace(Folder|Root)|PWD|\w*PROJECT_DIR)/;

/**
 * The folder of a user's own entry, as it is written, if it depends on where the host starts the server.
 * The policy's `root` can't follow it, so the proxy is given the same word.
 */
export function movingRoot(
  { config, entry: { path, start, written, writtenCwd = "." } }: Use,
  { folders }: Server,
  policy: PolicyFile,
  name: string,
): string | undefined {
  const isForOneProject = config.project !== undefined || path[0] === "projects";
  if (isForOneProject || !start || "url" in start) return undefined;
  const { root } = policy.servers[name] ?? {};
  const inFile = policy.data.servers as Record<string, { root?: unknown } | null> | undefined;
  const hasRoot = root !== undefined && inFile?.[name]?.root !== undefined;
  // A root that its owner chose holds, and a server with neither root nor folder has no paths.
  if (hasRoot ? real(root) !== real(folders[0] ?? start.cwd) : folders.length === 0) return undefined;

  const [word = ".", filled = "."] = [written, start.args].map((words) =>
    folders.length > 0 ? words.at(-folders.length) : undefined,
  );
  const cwdMoves = OPEN_PROJECT.test(writtenCwd) || (isRelative(writtenCwd) && !/^[${]/.test(writtenCwd));
  return OPEN_PROJECT.test(word) || (isRelative(filled) && cwdMoves) ? word : undefined;
}

function isRelative(path: string): boolean {
  return !isAbsolute(path) && !/^~([\\/]|$)/.test(path);
}
