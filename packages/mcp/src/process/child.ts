import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { AutentError } from "@autent/core";
import { quote } from "@autent/core/util";
import { ProcessTree } from "./process-tree.ts";
import { endWithUs } from "./watchdog.ts";

export interface Child {
  readonly process: ChildProcess;
  /** Resolves when it has exited, with the exit code or the signal's name. */
  readonly exited: Promise<number | string>;
  /** Closes its stdin, waits for it to leave by itself until `patience` resolves, then ends its whole tree. */
  stop(patience?: Promise<unknown>): Promise<void>;
}

// Hosts send SIGKILL about two seconds after SIGTERM, and we must be done by then.
const TERM_GRACE_MS = 1000;

export async function startChild(
  command: string,
  args: readonly string[],
  options: SpawnOptions,
): Promise<Child> {
  // cross-spawn finds Windows .cmd shims. Elsewhere it adds nothing, and it can't load in an ESM bundle.
  const start = process.platform === "win32" ? (await import("cross-spawn")).default : spawn;
  const child = start(command, args, options);
  try {
    await once(child, "spawn");
  } catch (error) {
    throw cannotStart(command, error);
  }
  const exited = new Promise<number | string>((resolve) => {
    child.once("exit", (code, signal) => resolve(code ?? signal ?? 1));
    // cross-spawn reports a missing command on Windows this way, after the shell has started.
    child.on("error", (error) => resolve(cannotStart(command, error).message));
  });
  const tree = new ProcessTree(child.pid as number);
  // No signal to our group reaches a group of its own.
  const release = options.detached ? endWithUs(child.pid as number) : undefined;
  // Once all have gone, the id may go to a stranger.
  if (release) void exited.then(() => tree.survey() || release());
  // A write fails only when it has gone, and `exited` tells of that.
  child.stdin?.on("error", () => {});

  return {
    process: child,
    exited,
    async stop(patience = Promise.resolve()) {
      const isRunning = (): boolean =>
        tree.survey() || (child.exitCode === null && child.signalCode === null);
      tree.survey();
      child.stdin?.end();
      await Promise.race([exited, patience]);
      if (!isRunning()) return release?.();
      tree.signal("SIGTERM");
      const deadline = performance.now() + TERM_GRACE_MS;
      while (isRunning() && performance.now() < deadline) await sleep(20);
      if (isRunning()) tree.signal("SIGKILL");
      release?.();
    },
  };
}

/** The exit code by which a shell reports a death by this signal. */
export function exitCodeOf(signal: string): number {
  return 128 + (constants.signals[signal as NodeJS.Signals] ?? 0);
}

/** Resolves with the first signal that asks this process to end. It goes on listening, so that a second can't cut the clean-up short. */
export function nextSignal(): Promise<NodeJS.Signals> {
  // Windows has no SIGQUIT. Its nearest is Ctrl+Break.
  const quit = process.platform === "win32" ? "SIGBREAK" : "SIGQUIT";
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", quit] as const)
      process.on(signal, () => resolve(signal));
  });
}

function cannotStart(command: string, error: unknown): AutentError {
  const { code } = error as NodeJS.ErrnoException;
  const advice =
    code === "ENOENT"
      ? "no such command was found. Install it, or give its absolute path: hosts often start servers with a short PATH."
      : `it can't be run (${code}). Check that it is an executable file.`;
  return new AutentError("invalid_input", `Can't start ${quote(command)}: ${advice}`);
}
