import { delimiter, dirname, isAbsolute } from "node:path";

/**
 * Adds the command's folder and Node's to the end of PATH. A host with a window gives a short one, on which a
 * script that starts with `env node` finds nothing. What was found before is still found first.
 */
export function withSearchPath(env: NodeJS.ProcessEnv, command: string): NodeJS.ProcessEnv {
  const isWindows = process.platform === "win32";
  const key = (isWindows && Object.keys(env).findLast((name) => /^path$/i.test(name))) || "PATH";
  // With none at all, the system would look in these.
  const given = env[key] ?? (isWindows ? "" : "/usr/bin:/bin");
  const folders = given === "" ? [] : given.split(delimiter);
  const more = new Set([command, process.execPath].filter(isAbsolute).map(dirname));
  const missing = [...more].filter((folder) => !folders.includes(folder) && !folder.includes(delimiter));
  return { ...env, [key]: [...folders, ...missing].join(delimiter) };
}
