import { homedir } from "node:os";
import { join } from "node:path";

/** An MCP host starts the proxy without a shell, so nothing else expands "~". */
export function expandHome(path: string): string {
  return /^~([/\\]|$)/.test(path) ? join(homedir(), path.slice(2)) : path;
}
