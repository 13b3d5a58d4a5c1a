import { spawn } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, onTestFinished, test } from "vitest";
import { CLI, cleanEnv, tempDir } from "../../dev/src/helpers.ts";
import { codeOf, connect, referenceServer } from "../../mcp/test/support.ts";

const posix = test.skipIf(process.platform === "win32");

posix("a server that needs `env node` starts with no node on PATH, and ~ is the home folder", async () => {
  const home = tempDir({
    "autent.yaml": "version: 1\nrules: [{ id: all, effect: allow, tools: [read_graph] }]\n",
    "bin/server": `#!/usr/bin/env node\nimport(${JSON.stringify(referenceServer("memory"))});\n`,
  });
  chmodSync(join(home, "bin/server"), 0o755);
  const { call } = await connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [CLI, "proxy", "--policy", "~/autent.yaml", "--db=~/a.db", "--", join(home, "bin/server")],
      env: { HOME: home, PATH: tempDir(), MEMORY_FILE_PATH: join(home, "memory.json") },
      cwd: tempDir(),
      stderr: "ignore",
    }),
  );
  expect(codeOf(await call("read_graph", {}))).toBe("ran");
  expect(existsSync(join(home, "a.db"))).toBe(true);
});

const STUBBORN = `
const { spawn } = require("node:child_process");
process.on("SIGTERM", () => {});
setTimeout(() => {}, 60_000);
const start = (detached) => spawn("sleep", ["60"], { detached, stdio: "ignore" }).pid;
require("node:fs").writeFileSync("pids", JSON.stringify([process.pid, start(false), start(true)]));
`;

function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // Where nothing reaps orphans, they stay as zombies.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch {
    return false;
  }
}

posix.for([
  ["the proxy's group", -1],
  ["the proxy alone", 1],
])("after SIGKILL to %s, the server and its children end", async ([, sign]) => {
  const cwd = tempDir({ "server.cjs": STUBBORN });
  const proxy = spawn(process.execPath, [CLI, "proxy", "--db", "a.db", "--", "node", "server.cjs"], {
    cwd,
    env: cleanEnv({ HOME: cwd, XDG_STATE_HOME: cwd }),
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  onTestFinished(() => void proxy.kill());
  const read = () => JSON.parse(readFileSync(join(cwd, "pids"), "utf8"));
  await expect.poll(read, { timeout: 30_000 }).toHaveLength(3);
  expect(read().filter(isAlive)).toHaveLength(3);
  process.kill(sign * proxy.pid, "SIGKILL");
  await expect.poll(() => read().filter(isAlive), { timeout: 20_000 }).toEqual([]);
});
