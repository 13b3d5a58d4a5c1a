// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the hosts' own variables
import { appendFileSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadPolicy } from "@autent/gate";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, test } from "vitest";
import { cleanEnv, ROOT, runCli, tempDir } from "../../dev/src/helpers.ts";
import { oauthServer } from "../../dev/src/oauth-server.ts";
import { runLogin } from "../../dev/src/sign-in.ts";
import { readConfig } from "../../local/src/internal.ts";
import { remoteServer } from "../../mcp/test/remote-servers.ts";
import { accept, codeOf, connect, referenceServer } from "../../mcp/test/support.ts";

const files = (...folders) => ({
  command: process.execPath,
  args: [referenceServer("filesystem"), ...folders],
});
const marker = {
  command: "node",
  args: [
    "-e",
    "fs.writeFileSync('started', ''); console.error(process.env.KEY)",
    "--",
    "--token",
    "hush-hush",
  ],
};

function machine(contents, extra = {}) {
  const texts = Object.entries(contents).map(([name, it]) => [
    name,
    typeof it === "string" ? it : JSON.stringify(it, null, 2),
  ]);
  const dir = tempDir({ "app/a.txt": "from app", "home/b.txt": "from home", ...Object.fromEntries(texts) });
  const [cwd, HOME] = [join(dir, "app"), join(dir, "home")];
  const places = {
    USERPROFILE: HOME,
    APPDATA: HOME,
    XDG_CONFIG_HOME: HOME,
    CODEX_HOME: join(HOME, ".codex"),
    CLAUDE_CONFIG_DIR: HOME,
  };
  const env = { HOME, ...places, ...extra };
  const read = (name) => readFileSync(join(dir, name), "utf8");
  return {
    dir,
    env,
    read,
    run: (...args) => runCli(args, { cwd, env }),
    isAsItWas: () => texts.every(([name, text]) => read(name) === text),
    servers: async () => (await loadPolicy(join(cwd, "autent.yaml"))).servers,
    async start(name, server, more = {}, { open = cwd, answer = undefined } = {}) {
      const { start } = (await readConfig(join(dir, name), { cwd: open, env })).entries.find(
        (entry) => entry.name === server,
      );
      return connect(
        new StdioClientTransport({
          ...start,
          env: cleanEnv({ ...env, ...start.env, ...more }),
          stderr: "ignore",
        }),
        answer,
      );
    },
  };
}

test("a project's and a user's servers are wrapped, work, and are unwrapped", async () => {
  const { dir, run, read, servers, start, isAsItWas } = machine({
    "app/.vscode/mcp.json": { servers: { "my files": files("${workspaceFolder}") } },
    "home/.cursor/mcp.json": {
      mcpServers: { "my files": files("${userHome}"), off: { ...marker, disabled: true } },
    },
  });
  mkdirSync(join(dir, "app/node_modules"));
  symlinkSync(ROOT, join(dir, "app/node_modules/autent"), "junction");
  expect(await run("wrap", "--yes")).toMatchObject({ status: 0, stderr: "" });
  expect(await servers()).toMatchObject({
    "my-files": { preset: "filesystem", root: join(dir, "app") },
    "my-files-2": { preset: "filesystem", root: join(dir, "home") },
  });
  expect(read("app/.vscode/mcp.json")).not.toContain(dir);
  expect(existsSync(join(dir, "app/started"))).toBe(false);

  const shared = await start("app/.vscode/mcp.json", "my files");
  expect((await shared.call("read_text_file", { path: "a.txt" })).content[0].text).toBe("from app");
  const own = await start("home/.cursor/mcp.json", "my files", { PATH: "" });
  expect((await own.call("read_text_file", { path: "b.txt" })).content[0].text).toBe("from home");

  const all = () => ["app/.vscode/mcp.json", "home/.cursor/mcp.json", "app/autent.yaml"].map(read);
  const wrapped = all();
  expect((await run("wrap")).stdout).toContain("nothing more to wrap");
  expect(all()).toEqual(wrapped);
  expect((await run("unwrap")).status).toBe(0);
  expect(isAsItWas()).toBe(true);
  // In another order, each still gets the name that describes it.
  await run("wrap", "--yes", "../home/.cursor/mcp.json", ".vscode/mcp.json");
  expect(all()).toEqual(wrapped);
});

test("nothing starts or changes without a yes, and a server that fails is wrapped and named", async () => {
  const { dir, run, read, servers, isAsItWas } = machine({
    "app/.mcp.json": { mcpServers: { dies: { ...marker, env: { KEY: "hush-hush" } } } },
    "app/.cursor/mcp.json": '{\n"mcpServers": {,',
  });
  const [unasked, dry] = [await run("wrap", ".mcp.json"), await run("wrap", ".mcp.json", "--dry-run")];
  expect(unasked).toMatchObject({ status: 2, stderr: expect.stringContaining("--yes") });
  expect(dry).toMatchObject({ status: 0, stdout: expect.stringContaining("dies: KEY=… node -e") });
  expect([
    isAsItWas(),
    existsSync(join(dir, "app/started")),
    existsSync(join(dir, "app/autent.yaml")),
  ]).toEqual([true, false, false]);
  expect((await run("wrap", ".mcp.json", "--yes", "--policy", "no/such.yaml")).stderr).toContain(
    "can't be written",
  );
  expect(isAsItWas()).toBe(true);

  const done = await run("wrap", "--yes");
  expect(done).toMatchObject({ status: 2, stderr: expect.stringContaining("mcp.json:2:") });
  expect(done.stdout).toContain('"dies" didn\'t list its tools');
  expect(Object.keys(await servers())).toEqual(["dies"]);
  expect(read("app/.mcp.json")).toContain('"--wait", "50s", "--", "node"');
  expect(done.stdout).toMatch(/"autent doctor" shows its output.*Restart your host/s);
  const policy = read("app/autent.yaml");
  const again = await run("wrap", ".mcp.json", "--yes");
  expect(again.stdout).toContain("Nothing was changed.");
  expect(again.stdout).not.toContain("Restart");
  expect(read("app/autent.yaml")).toBe(policy);
  expect((await run("policy", "check", "--strict")).status).toBe(0);
  expect(JSON.stringify([unasked, dry, done, read("app/autent.yaml")])).not.toContain("hush");
});

test("a remote server gets its headers and its URL's key, which are shown nowhere", async () => {
  const remote = await remoteServer("session");
  const seen = [];
  remote.before = (request) =>
    void seen.push([request.url, request.headers.authorization, request.headers["x-key"]]);
  const text = `[mcp_servers.notes]\nurl = "${remote.url}?key=hush-1"\nbearer_token_env_var = "TOKEN"\nhttp_headers = { X-Key = "hush-2" }\n`;
  const { run, read, start, isAsItWas } = machine({ "home/.codex/config.toml": text }, { TOKEN: "hush-3" });
  const done = await run("wrap", "--yes");
  expect(done.stdout).not.toContain("didn't list");
  expect(
    JSON.stringify([done, read("app/autent.yaml"), /^args.*/m.exec(read("home/.codex/config.toml"))[0]]),
  ).not.toContain("hush");
  seen.length = 0;
  await start("home/.codex/config.toml", "notes");
  expect(seen[0]).toEqual(["/mcp?key=hush-1", "Bearer hush-3", "hush-2"]);
  await run("unwrap");
  expect(isAsItWas()).toBe(true);
});

test("a server that needs a sign-in is named, and is mapped once it has one", async () => {
  const remote = await oauthServer();
  const { env, run, read, servers, start } = machine({
    "app/.mcp.json": { mcpServers: { notes: { type: "http", url: remote.url } } },
  });
  expect((await run("wrap", "--yes")).stdout).toContain(`autent login ${remote.url}`);
  const wrapped = read("app/.mcp.json");
  await runLogin(remote.url, { env });
  expect(await run("wrap", "--yes")).toMatchObject({ status: 0, stderr: "" });
  expect(read("app/.mcp.json")).toBe(wrapped);
  expect((await servers()).notes.tools).toHaveProperty("read_note");
  await (await start("app/.mcp.json", "notes")).call("read_note", { id: "1" });
  expect(remote.ran).toEqual(["read_note"]);
});

test("a server whose header has no value here isn't called, and the variable is named", async () => {
  const remote = await remoteServer("session");
  const notes = { type: "http", url: remote.url, headers: { Authorization: "Bearer ${input:token}" } };
  const { run } = machine({ "app/.vscode/mcp.json": { servers: { notes } } });
  expect((await run("wrap", "--yes")).stdout).toContain("no value here for ${input:token}");
  expect(remote.requests).toEqual([]);
});

test("a user's entry that follows the open project works in another one", async () => {
  const mcpServers = { dot: files("."), open: files("${workspaceFolder}"), fixed: files("${userHome}") };
  const { dir, run, read, start, isAsItWas } = machine({
    "home/.cursor/mcp.json": { mcpServers },
    "other/b.txt": "from other",
    "other/.env": "KEY=1",
  });
  const { stdout } = await run("wrap", "--yes");
  expect(stdout.match(/\w+(?=" works in whichever project)/g)).toEqual(["dot", "open"]);
  expect(JSON.parse(read("home/.cursor/mcp.json")).mcpServers.fixed.args).not.toContain("--root");
  for (const name of ["dot", "open"]) {
    const host = { open: join(dir, "other"), answer: () => accept("once") };
    const { call } = await start("home/.cursor/mcp.json", name, {}, host);
    expect((await call("read_text_file", { path: "b.txt" })).content[0].text).toBe("from other");
    expect(codeOf(await call("read_text_file", { path: ".env" }))).toBe("deny");
    if (name === "dot") continue;
    // An edit of the policy leaves the folder as it is.
    const rule = '  - { id: no-b, effect: deny, resources: [{ type: path, id: "../other/b.txt" }] }\n';
    appendFileSync(join(dir, "app/autent.yaml"), rule);
    const reading = async () => codeOf(await call("read_text_file", { path: "b.txt" }));
    await expect.poll(reading, { timeout: 20_000, interval: 300 }).toBe("deny");
  }
  await run("unwrap");
  expect(isAsItWas()).toBe(true);
});

test("any access to a wrapped config asks, and the rest of the project stays open", async () => {
  const { dir, run, read, start } = machine({
    "app/.mcp.json": { mcpServers: { files: { ...files(".", "../home"), env: { KEY: "hush" } } } },
    "home/.cursor/mcp.json": { mcpServers: { own: files("${userHome}") } },
  });
  await run("wrap", "--yes", ".mcp.json");
  await run("wrap", "--yes");
  expect(read("app/autent.yaml")).toContain("./.mcp.json");
  expect(await run("policy", "check", "--strict")).toMatchObject({ status: 0, stderr: "" });

  const wrapped = read("app/.mcp.json");
  const host = { answer: () => accept("deny") };
  const { call, prompts } = await start("app/.mcp.json", "files", {}, host);
  expect(codeOf(await call("search_files", { path: ".", pattern: "*.txt" }))).toBe("ran");
  expect(codeOf(await call("read_text_file", { path: "a.txt" }))).toBe("ran");
  expect(prompts).toEqual([]);
  const refused = [
    await call("read_text_file", { path: ".mcp.json" }),
    await call("read_text_file", { path: join(dir, "home/.cursor/mcp.json") }),
    await call("write_file", { path: ".mcp.json", content: "{}" }),
  ];
  expect(prompts).toHaveLength(3);
  expect(JSON.stringify(refused)).not.toContain("mcpServers");
  expect(read("app/.mcp.json")).toBe(wrapped);
});
