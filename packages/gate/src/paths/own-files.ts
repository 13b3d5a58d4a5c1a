import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

/** autent's part of the user's state folder. It may not exist yet. */
export function stateFolder(): string {
  const { XDG_STATE_HOME } = process.env;
  // The XDG specification says to ignore a relative path.
  return XDG_STATE_HOME && isAbsolute(XDG_STATE_HOME) ? join(XDG_STATE_HOME, "autent") : usualStateFolder();
}

/**
 * Hosts start their servers without `XDG_STATE_HOME`. If this followed it, a proxy would neither find
 * nor protect a sign-in that was made in a terminal.
 */
export function signInFolder(): string {
  return join(usualStateFolder(), "sign-ins");
}

export const CHECKPOINT_KEY = "checkpoint.key";

/** Where the default key may be, whether or not the terminal that made it had this environment. */
export function checkpointKeys(): string[] {
  return [...new Set([stateFolder(), usualStateFolder()])].map((folder) => join(folder, CHECKPOINT_KEY));
}

/** The state folder of a process that has no `XDG_STATE_HOME`. */
export function usualStateFolder(): string {
  if (process.platform === "win32")
    return join(process.env.LOCALAPPDATA || join(homedir(), "AppData", "Local"), "autent");
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support", "autent");
  return join(homedir(), ".local", "state", "autent");
}
