import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, test } from "vitest";
import { cleanEnv, homeEnv, runCli, tempDir } from "../../dev/src/helpers.ts";
import { oauthServer } from "../../dev/src/oauth-server.ts";
import { runLogin } from "../../dev/src/sign-in.ts";
import { accept, codeOf, connect, referenceServer } from "../../mcp/test/support.ts";

test("wrap and login guard a whole host, doctor agrees, and unwrap undoes it", {
  timeout: 240_000,
}, async () => {
  const remote = await oauthServer();
  const graph = join(tempDir(), "graph.jsonl");
  const mcpServers = {
    files: { command: "node", args: [referenceServer("filesystem"), "."] },
    memory: { command: "node", args: [referenceServer("memory")], env: { MEMORY_FILE_PATH: graph } },
    everything: { command: "node", args: [referenceServer("everything"), "stdio"] },
    notes: { type: "http", url: remote.url },
  };
  const original = Buffer.from(JSON.stringify({ mcpServers }, null, "\t").replaceAll("\n", "\r\n"));
  const cwd = tempDir({ ".mcp.json": original, "a.txt": "a", ".env": "KEY=1" });
  const config = join(cwd, ".mcp.json");
  const env = { ...homeEnv(), XDG_STATE_HOME: "" };
  async function autent(args, expected = 0) {
    const { status, stdout, stderr } = await runCli(args, { cwd, env });
    expect(status, stdout + stderr).toBe(expected);
    return stdout;
  }
  async function findings(expected) {
    const [{ entries }] = JSON.parse(await autent(["doctor", "--json"], expected)).configs;
    expect(entries.map(({ name }) => name)).toEqual(Object.keys(mcpServers));
    return entries.flatMap(({ name, findings }) => findings.map(({ code, fix }) => [name, code, fix]));
  }

  expect(await autent(["wrap", "--yes"])).toContain(`autent login ${remote.url}`);
  expect(await findings(1)).toEqual([["notes", "login", `Run: autent login ${remote.url}`]]);
  expect((await runLogin(remote.url, { env, cwd })).status).toBe(0);
  await autent(["policy", "check", "--strict"]);
  expect(await findings(0)).toEqual([]);
  expect(remote.ran).toEqual([]);

  const entities = [{ name: "Ada", entityType: "person", observations: [] }];
  const uses = {
    files: [
      ["read_text_file", { path: "a.txt" }],
      ["write_file", { path: "b.txt", content: "b" }],
      () => existsSync(join(cwd, "b.txt")),
    ],
    memory: [["read_graph", {}], ["create_entities", { entities }], () => existsSync(graph)],
    everything: [
      ["get-sum", { a: 1, b: 2 }],
      ["toggle-simulated-logging", {}],
    ],
    notes: [
      ["read_note", { id: "1" }],
      ["write_note", { id: "1", text: "a" }],
      () => remote.ran.includes("write_note"),
    ],
  };
  const entries = JSON.parse(readFileSync(config, "utf8")).mcpServers;
  for (const [name, [read, write, hasRun]] of Object.entries(uses)) {
    const { command, args, env: own } = entries[name];
    const transport = new StdioClientTransport({
      command,
      args,
      cwd,
      env: cleanEnv({ ...env, ...own }),
      stderr: "ignore",
    });
    const ranUnasked = [];
    const { client, call, prompts } = await connect(transport, () => {
      ranUnasked.push(hasRun?.() ?? false);
      return accept("once");
    });
    expect([name, codeOf(await call(...read)), prompts.length]).toEqual([name, "ran", 0]);
    expect([name, codeOf(await call(...write)), ranUnasked]).toEqual([name, "ran", [false]]);
    if (hasRun) expect(hasRun()).toBe(true);
    if (name === "files") expect(codeOf(await call("read_text_file", { path: ".env" }))).toBe("deny");
    await client.close();
  }

  await autent(["unwrap"]);
  expect(readFileSync(config)).toEqual(original);
});
