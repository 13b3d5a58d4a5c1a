import type { Readable, Writable } from "node:stream";
import { type Child, startChild } from "./child.ts";
import { withSearchPath } from "./search-path.ts";

export interface ServerProcess extends Child {
  readonly stdin: Writable;
  readonly stdout: Readable;
}

export async function startServer(
  command: string,
  args: readonly string[],
  extraEnv?: Readonly<Record<string, string | undefined>>,
  stderr: "inherit" | "pipe" = "inherit",
  cwd?: string,
): Promise<ServerProcess> {
  // Windows ignores the case of variable names.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^AUTENT_/i.test(name)));
  const child = await startChild(command, args, {
    env: withSearchPath({ ...env, ...extraEnv }, command),
    cwd,
    stdio: ["pipe", "pipe", stderr],
    // On POSIX this gives it a process group of its own. On Windows it would open a console.
    detached: process.platform !== "win32",
    windowsHide: true,
  });
  return { ...child, stdin: child.process.stdin as Writable, stdout: child.process.stdout as Readable };
}
