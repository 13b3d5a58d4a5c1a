import { spawn } from "node:child_process";
import type { Socket } from "node:net";

// A shell, since a second Node would double the memory for each server. It needs no program to wait or to kill.
// The group is frozen first: a server that left at the end of its input would orphan the rest of its tree.
const SCRIPT = `
read -r _ && exit
kill -s STOP -- "-$1"
below() {
  for pid in $(cat /proc/"$1"/task/*/children || pgrep -P "$1"); do echo "$pid"; below "$pid"; done
}
set -- "-$1" $(below "$1")
signal() { name=$1; shift; for target; do kill -s "$name" -- "$target"; done; }
signal TERM "$@"
signal CONT "$@"
sleep 1
signal KILL "$@"
`;

/**
 * Ends a process that leads a group, with all that it started, if this one dies first, as by a SIGKILL.
 * Returns the function that calls this off.
 */
export function endWithUs(leader: number): () => void {
  // In a group of its own, so that what kills ours spares it. It learns of our death when its input closes.
  const watchdog = spawn("/bin/sh", ["-c", SCRIPT, "autent-watchdog", String(leader)], {
    cwd: "/",
    env: { PATH: `/usr/bin:/bin:${process.env.PATH || "/usr/local/bin"}` },
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  // An image with no shell has no watchdog, and its server must start all the same.
  watchdog.on("error", () => {}).unref();
  const input = watchdog.stdin as Socket | null;
  input?.on("error", () => {}).unref();
  return () => {
    if (input?.writable) input.end("\n");
  };
}
