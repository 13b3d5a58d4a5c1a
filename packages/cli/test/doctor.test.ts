import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, homeEnv, runCli, tempDir } from "../../dev/src/helpers.ts";
import { referenceServer } from "../../mcp/test/support.ts";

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
servers:
  s: { tools: { launch: { action: read, resource: { type: path, arg: path } } } }
  memory: { preset: memory }
  files: { preset: filesystem }
rules:
  - { id: secrets, effect: deny, resources: [{ type: path, id: "**/.env" }] }
  - { id: rest, effect: ask, priority: -1, actions: ["*"] }
`;

const wrapped = (flags, ...line) => ({
  command: process.execPath,
  args: [CLI, "proxy", ...flags, "--", ...(line.length > 0 ? line : ["node", "server.cjs"])],
});
const GOOD = ["--policy", "autent.yaml", "--server", "s"];

function project(files, more = {}) {
  const cwd = tempDir({ "server.cjs": SERVER, "autent.yaml": POLICY, ...files });
  const env = { ...homeEnv(), XDG_STATE_HOME: "", SHELL_KEY: "from-the-shell", ...more };
  const run = (...args) => runCli(args, { cwd, env });
  async function doctor(...args) {
    const { status, stdout } = await run("doctor", "--json", ...args);
    const entries = JSON.parse(stdout).configs.flatMap((config) => config.entries);
    const codes = entries.map(({ name, findings }) => [name, findings.map(({ code }) => code).join()]);
    return { status, stdout, entries, codes: Object.fromEntries(codes) };
  }
  return { cwd, env, run, doctor };
}
const withServers = (mcpServers, files = {}, env = {}) =>
  project({ ".mcp.json": JSON.stringify({ mcpServers }), ...files }, env);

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

test("another server's mappings are a problem, and earn no claim about .env", async () => {
  const as = (name, kind) =>
    wrapped(["--policy", "autent.yaml", "--server", name], "node", referenceServer(kind), ".");
  const { codes, entries, status } = await withServers({
    copied: as("memory", "filesystem"),
    files: as("files", "filesystem"),
    memory: as("memory", "memory"),
  }).doctor();
  expect(codes).toEqual({ copied: "mismatch", files: "", memory: "" });
  expect(entries[0].findings[0].fix).toContain('those of "files"');
  expect(entries.map(({ refused }) => refused.join().includes(".env"))).toEqual([false, true, false]);
  expect(status).toBe(1);
});

test("a mapped tool that a rule hides is no mismatch", async () => {
  const policy = `version: 1
servers: { s: { tools: { wipe: { action: delete, resource: { type: disk, id: all } } } } }
rules:
  - { id: never, effect: deny, actions: [delete] }
  - { id: rest, effect: ask, priority: -1, actions: ["*"] }
`;
  const { codes } = await withServers({ s: wrapped(GOOD) }, { "autent.yaml": policy }).doctor();
  expect(codes).toEqual({ s: "" });
});

test("a variable's name is shown, and no value", async () => {
  const url = "http://127.0.0.1:1/mcp";
  const header = (variable) => ({
    command: "node",
    args: [CLI, "proxy", ...GOOD, "--upstream", url, "--header-from-env", `Authorization=${variable}`],
  });
  const servers = {
    bare: { type: "http", url, headers: { Authorization: `Bearer \${env:NOPE}` } },
    asked: { ...wrapped(GOOD), env: { KEY: `\${input:key}` } },
    emptied: header("AUTENT_NOTES_AUTHORIZATION"),
    lower: header("notes_token"),
    pasted: header("AKIA1234567890ABCDEF"),
    filled: header(`\${env:SHELL_KEY}`),
  };
  const { doctor } = project({ ".vscode/mcp.json": JSON.stringify({ servers }) }, { SHELL_KEY: "MY_VALUE" });
  const { stdout } = await doctor();
  for (const name of ["env:NOPE", "input:key", "AUTENT_NOTES_AUTHORIZATION", "notes_token"])
    expect(stdout).toContain(name);
  expect(stdout).not.toMatch(/AKIA|MY_VALUE|\[secret\]/);
});

test.runIf(process.platform === "linux")(
  "a terminal with another database than the host's is told",
  async () => {
    const state = tempDir();
    const { cwd, env, run, doctor } = withServers(
      {
        apart: wrapped(GOOD),
        named: wrapped([...GOOD, "--db", "a.db"]),
        passed: { ...wrapped(GOOD), env: { XDG_STATE_HOME: state } },
      },
      {},
      { XDG_STATE_HOME: state },
    );
    const usual = join(env.HOME, ".local/state/autent/autent.db");
    const { codes, entries, status } = await doctor();
    expect([codes, status]).toEqual([{ apart: "database", named: "", passed: "" }, 0]);
    expect(entries[0].findings[0].fix).toContain(`--db ${join(state, "autent/autent.db")} `);

    expect((await run("grant", "approve", "grt_x")).stderr).not.toContain(usual);
    await runCli(["grant", "list"], { cwd, env: { ...env, XDG_STATE_HOME: "" } });
    for (const verb of ["approve", "show"])
      expect((await run("grant", verb, "grt_x")).stderr).toContain(`add: --db ${usual}`);
    expect((await run("console", "--port", "99999")).stderr).toContain(`add: --db ${usual}`);
  },
);

test("a wait that outlasts the host, and a whole line as the command, are named", async () => {
  const mcpServers = {
    long: wrapped([...GOOD, "--wait", "5m"]),
    short: wrapped([...GOOD, "--wait", "50s"]),
    line: wrapped(GOOD, "node /path/index.js --token hunter-two"),
  };
  const { codes, entries, stdout } = await project({
    ".cursor/mcp.json": JSON.stringify({ mcpServers }),
  }).doctor();
  expect(codes).toEqual({ long: "wait", short: "", line: "command" });
  expect(entries[2].findings[0].fix).toContain('"args"');
  expect(stdout).not.toContain("hunter");
});
