import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { type AutentOptions, createAutent, memoryStore } from "@autent/core";
import { onTestFinished } from "vitest";
import { scanFolder } from "./secret-scan.ts";

export const ROOT = resolve(import.meta.dirname, "../../..");
/** The built command, which is what users run. */
export const CLI = join(ROOT, "dist/cli.js");

/** A folder that holds `files`, and is scanned for secrets and removed after the test. */
export function tempDir(files: Record<string, string | Buffer> = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), "autent-")));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  onTestFinished(() => {
    try {
      scanFolder(dir);
    } finally {
      rmSync(dir, { recursive: true, force: true, maxRetries: 5 });
    }
  });
  return dir;
}

/** An instance with user-1 signed in through cli-1. It is closed after the test. */
export async function signedIn(options: Partial<AutentOptions> = {}) {
  const autent = await createAutent({ store: memoryStore(), ...options });
  onTestFinished(() => autent.close());
  if (!(await autent.principals.get("user-1"))) {
    await autent.principals.register({ id: "user-1", type: "user", name: "User One" });
    await autent.clients.register({ id: "cli-1", type: "cli", name: "CLI" });
  }
  return { autent, ...(await autent.sessions.issue({ principal: "user-1", client: "cli-1" })) };
}

/** This process's environment, less anything that would point autent at a real database or session. */
export function cleanEnv(extra: Record<string, string> = {}) {
  const kept = Object.entries(process.env).filter(
    ([name, value]) => value && !/^(AUTENT|HARNESS)_/.test(name),
  );
  return { ...Object.fromEntries(kept), ...extra } as Record<string, string>;
}

export function runNode(
  args: string[],
  options: { env?: Record<string, string>; cwd?: string; input?: string } = {},
) {
  const child = spawn(process.execPath, args, { env: cleanEnv(options.env), cwd: options.cwd });
  let [stdout, stderr] = ["", ""];
  child.stdout.setEncoding("utf8").on("data", (text) => {
    stdout += text;
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    stderr += text;
  });
  child.stdin.on("error", () => {}).end(options.input);
  return new Promise<{ status: number | null; stdout: string; stderr: string }>((done) =>
    child.on("close", (status) => done({ status, stdout, stderr })),
  );
}

export function runCli(args: string[], options?: Parameters<typeof runNode>[1]) {
  return runNode([CLI, ...args], options);
}

/** Variables that give a command a new, empty home, so that it finds no real host's config and no real state. */
export function homeEnv() {
  const HOME = tempDir();
  const others = "USERPROFILE APPDATA XDG_STATE_HOME XDG_CONFIG_HOME CODEX_HOME CLAUDE_CONFIG_DIR".split(" ");
  return { ...Object.fromEntries(others.map((name) => [name, HOME])), HOME };
}
