import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, homeEnv, runCli, tempDir } from "../../dev/src/helpers.ts";

/** Runs whatever it is called for, and notes each method. */
const SERVER = `
require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, method } = JSON.parse(line);
  require("node:fs").appendFileSync("seen", method + "\\n");
  const tools = [{ name: "launch", inputSchema: { type: "object" } }];
  const hello = { protocolVersion: "2025-11-25", capabilities: { tools: {} }, serverInfo: { name: "s", version: "1" } };
  const result = method === "initialize" ? hello : { tools, content: [] };
  if (id !== undefined) console.log(JSON.stringify({ jsonrpc: "2.0", id, result }));
});`;
const POLICY = `version: 1
servers: { s: { preset: filesystem } }
rules:
  - { id: secrets, effect: deny, resources: [{ type: path, id: "**/.env" }] }
  - { id: rest, effect: ask, priority: -1, actions: ["*"] }
`;

const wrapped = (flags, ...line) => ({
  command: process.execPath,
  args: [CLI, "proxy", ...flags, "--", ...(line.length > 0 ? line : ["node", "server.cjs"])],
});
const GOOD = ["--policy", "autent.yaml", "--server", "s"];

function project(files) {
  const cwd = tempDir({ "server.cjs": SERVER, "autent.yaml": POLICY, ...files });
  const env = { ...homeEnv(), SHELL_KEY: "from-the-shell" };
  const run = (...args) => runCli(args, { cwd, env });
  async function doctor(...args) {
    const { status, stdout } = await run("doctor", "--json", ...args);
    const entries = JSON.parse(stdout).configs.flatMap((config) => config.entries);
    const codes = entries.map(({ name, findings }) => [name, findings.map(({ code }) => code).join()]);
    return { status, stdout, entries, codes: Object.fromEntries(codes) };
  }
  return { cwd, run, doctor };
}
const withServers = (mcpServers, files = {}) =>
  project({ ".mcp.json": JSON.stringify({ mcpServers }), ...files });

test("a sound entry passes, and its server is sent no call", async () => {
  const { cwd, run } = withServers({ s: wrapped(GOOD), off: { command: "none", disabled: true } });
  const { status, stdout } = await run("doctor");
  expect(stdout).toMatch(
    /ok +s: 1 tool in .* s; refused a call with no session and a read of .env \(rule "secrets"\)/,
  );
  expect(stdout).toMatch(/disabled off\n\n1 server, no problems.\n$/);
  expect(status).toBe(0);
  expect(readFileSync(join(cwd, "seen"), "utf8")).toBe("initialize\nnotifications/initialized\ntools/list\n");
  expect(JSON.parse((await run("grant", "list", "--json")).stdout).items).toEqual([]);
});

test("a policy that allows everything lets no call through either", async () => {
  const all = 'version: 1\nrules: [{ id: all, effect: allow, actions: ["*"] }]\n';
  const { cwd, doctor } = withServers({ s: wrapped(GOOD) }, { "autent.yaml": all });
  expect((await doctor()).entries).toMatchObject([{ status: "ok", refused: ["a call with no session"] }]);
  expect(readFileSync(join(cwd, "seen"), "utf8")).not.toMatch(/call|read/);
});

test("what stops a start is named without one", async () => {
  const { cwd, doctor } = withServers(
    {
      host: { ...wrapped(GOOD), command: "no-such-node" },
      server: wrapped(GOOD, "no-such-server"),
      moved: { command: "node", args: ["/gone/autent/dist/cli.js", "proxy", ...GOOD, "--", "node"] },
      short: { command: "./autent", args: ["proxy", ...GOOD, "--", "node"], env: { PATH: "/gone" } },
      policy: wrapped(["--policy", "~/gone.yaml"]),
      broken: wrapped(["--policy", "broken.yaml"]),
      name: wrapped(["--policy", "autent.yaml", "--server", "t"]),
      variable: { ...wrapped(GOOD), env: { KEY: `\${NO_SUCH_VARIABLE}` } },
      header: {
        command: "node",
        args: [CLI, "proxy", ...GOOD, "--upstream", "http://127.0.0.1:1", "--header-from-env", "A=NO_SUCH"],
      },
      remote: { type: "http", url: "http://127.0.0.1:1/mcp" },
    },
    {
      "broken.yaml": "version: 1\nrules: [{ id: a, effect: alow, actions: [read] }]\n",
      autent: "#!/usr/bin/env node\n",
    },
  );
  chmodSync(join(cwd, "autent"), 0o755);
  const { status, codes, stdout } = await doctor();
  expect(codes).toEqual({
    host: "command",
    server: "command",
    moved: "command",
    short: "command",
    policy: "policy",
    broken: "policy",
    name: "server_name",
    variable: "variable",
    header: "variable",
    remote: "not_wrapped",
  });
  expect(stdout).toContain("broken.yaml:2");
  expect(status).toBe(1);
  expect(existsSync(join(cwd, "seen"))).toBe(false);
});

test("an entry that guards nothing is a problem, and gets no call", async () => {
  const { cwd, doctor } = withServers({
    bare: { command: "node", args: ["server.cjs"] },
    watching: wrapped([...GOOD, "--observe"]),
  });
  const { codes, entries } = await doctor();
  expect(codes).toEqual({ bare: "not_wrapped", watching: "observe" });
  expect(entries.map(({ tools }) => tools)).toEqual([["launch"], ["launch"]]);
  expect(entries[0].findings[0].fix).toBe(`Run: autent wrap ${join(cwd, ".mcp.json")}`);
  expect(readFileSync(join(cwd, "seen"), "utf8")).not.toMatch(/call|read/);
});

test("a server's own answer doesn't count as a refusal", async () => {
  const entry = { command: "node", args: ["old/cli.js", "proxy", ...GOOD, "--", "node"] };
  const { doctor } = withServers({ s: entry }, { "old/cli.js": SERVER });
  expect((await doctor()).codes).toEqual({ s: "not_refused,not_refused" });
});

test("a server that fails shows its last output, and no secret", async () => {
  const crash = `const { MINE, SHELL_KEY } = process.env;
console.error("no licence", MINE, SHELL_KEY, process.argv.slice(2).join(" "));
process.exit(3);`;
  const line = [
    "node",
    "crash.cjs",
    "--api-key",
    "hunter-two",
    "postgres://me:pa55w@127.0.0.1/db?k=in-a-query",
  ];
  const { run } = withServers(
    { s: { ...wrapped(GOOD, ...line), env: { MINE: "plain words" } } },
    { "crash.cjs": crash },
  );
  const { status, stdout, stderr } = await run("doctor");
  expect(stdout).toContain("| no licence [secret] [secret] --api-key [secret] postgres://me");
  expect(stdout + stderr).not.toMatch(/hunter|pa55w|in-a-query|plain words|from-the-shell/);
  expect(status).toBe(1);
});

test("a host's own limit and its few variables hold", async () => {
  const toml = (name, more) => {
    const { command, args } = wrapped(GOOD, "node", "needy.cjs");
    return `[mcp_servers.${name}]\ncommand = ${JSON.stringify(command)}\nargs = ${JSON.stringify(args)}\n${more}\n`;
  };
  const { doctor } = project({
    ".codex/config.toml":
      toml("slow", 'env_vars = ["SHELL_KEY"]\nstartup_timeout_sec = 0.001') + toml("needy", ""),
    "needy.cjs": `if (!process.env.SHELL_KEY) process.exit(1);${SERVER}`,
  });
  const { codes, stdout } = await doctor();
  expect(codes).toEqual({ slow: "slow", needy: "start" });
  expect(stdout).toContain("Raise the entry's startup_timeout_sec");
});

test("no config, or one that can't be read, is bad input", async () => {
  const { run } = project({ "bad.json": '{\n"mcpServers": {' });
  expect(await run("doctor")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("No host's config"),
  });
  expect(await run("doctor", "bad.json")).toMatchObject({
    status: 2,
    stdout: expect.stringContaining("bad.json:2"),
  });
});
