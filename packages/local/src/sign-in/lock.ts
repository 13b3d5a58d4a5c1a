import { randomUUID } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sha256 } from "@autent/core/util";

const POLL_MS = 25;
/** Well over the time limit of the requests that a holder makes. Counted in polls, so a machine's sleep adds none. */
const MOST_POLLS = 45_000 / POLL_MS;

/**
 * The lock is a folder with one file, named for its holder. It arrives whole, by a rename that fails while
 * another holder's file is there. Removing a dead holder's file by name can't take the lock from a later one.
 */
export async function withLock<T>(lock: string, work: () => Promise<T>): Promise<T> {
  const me = `${machine()}.${process.pid}.${randomUUID()}`;
  for (let holder: string | undefined, polls = 0; !take(lock, me); ) {
    const found = holderOf(lock);
    polls = found === holder ? polls + 1 : 0;
    holder = found;
    if (holder === undefined || isDead(holder) || polls > MOST_POLLS) release(lock, holder);
    await sleep(POLL_MS);
  }
  try {
    return await work();
  } finally {
    release(lock, me);
  }
}

function take(lock: string, me: string): boolean {
  const draft = `${lock}.${me}`;
  mkdirSync(draft, { mode: 0o700 });
  try {
    writeFileSync(join(draft, me), "", { mode: 0o600 });
    renameSync(draft, lock);
    return true;
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    const { code } = error as NodeJS.ErrnoException;
    // Windows says EPERM for a folder that is in the way.
    if (code === "ENOTEMPTY" || code === "EEXIST" || (code === "EPERM" && existsSync(lock))) return false;
    throw error;
  }
}

function holderOf(lock: string): string | undefined {
  try {
    return readdirSync(lock)[0];
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

function release(lock: string, holder: string | undefined): void {
  if (holder !== undefined) rmSync(join(lock, holder), { force: true });
  try {
    rmdirSync(lock);
  } catch {
    // The next holder has it already.
  }
}

function isDead(holder: string): boolean {
  const [where, pid] = holder.split(".");
  if (where !== machine()) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/** Where a process id means something. A container or a sandbox can share the folder, and not the ids. */
function machine(): string {
  const ids = "/proc/self/ns/pid";
  return sha256(`${hostname()} ${existsSync(ids) ? readlinkSync(ids) : ""}`).slice(0, 12);
}
