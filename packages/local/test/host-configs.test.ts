// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the hosts' own variables
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempDir } from "../../dev/src/helpers.ts";
import { findConfigs, readConfig } from "../src/internal.ts";

function machine(files) {
  const dir = tempDir(files);
  return {
    dir,
    cwd: join(dir, "app"),
    env: { HOME: join(dir, "home"), USERPROFILE: join(dir, "home"), KEY: "k1" },
  };
}

test("a project's configs are found before the user's, and one in the home folder is the user's", async () => {
  const around = machine({
    "home/.cursor/mcp.json": "{}",
    "home/.codex/config.toml": "",
    "app/.mcp.json": "{}",
  });
  expect(findConfigs(around)).toEqual(
    ["app/.mcp.json", "home/.cursor/mcp.json", "home/.codex/config.toml"].map((it) => join(around.dir, it)),
  );
  expect((await readConfig(".mcp.json", around)).project).toBe(around.cwd);
  const atHome = { ...around, cwd: around.env.HOME };
  expect(findConfigs(atHome)).toHaveLength(2);
  expect((await readConfig(".cursor/mcp.json", atHome)).project).toBeUndefined();
});

test.each([
  [
    ".mcp.json",
    "Claude Code",
    '{"mcpServers":{"a":{"command":"x","args":["${KEY}","${NO:-d}","$KEY"]}}}',
    ["k1", "d", "$KEY"],
  ],
  [
    "claude_desktop_config.json",
    "Claude Desktop",
    '{"mcpServers":{"a":{"command":"x","args":["${KEY}"]}}}',
    ["${KEY}"],
  ],
  ["other.json", "Cursor", '{"mcpServers":{"a":{"command":"x","args":["${env:KEY}"]}}}', ["k1"]],
  [
    ".vscode/mcp.json",
    "VS Code",
    '{"servers":{"a":{"command":"x","args":["${workspaceFolderBasename}",],},}}',
    ["app"],
  ],
  ["other.toml", "Codex", "[mcp_servers.a]\ncommand = 'x'\nargs = ['$KEY']", ["$KEY"]],
  [
    ".gemini/settings.json",
    "Gemini CLI",
    '{"mcpServers":{"a":{"command":"x","args":["$KEY}","${KEY}","${NO:-d}"]}}}',
    ["k1}", "k1", "d"],
  ],
  ["opencode.jsonc", "opencode", '{"mcp":{"a":{"command":["x","{env:KEY}","{file:key}"]}}}', ["k1", "k2"]],
  ["other.json", "Zed", '{"context_servers":{"a":{"command":{"path":"x","args":["y"]}}}}', ["y"]],
])("%s is read as %s reads it", async (file, host, text, args) => {
  const around = machine({ [`app/${file}`]: text, "app/key": "k2\n" });
  const config = await readConfig(file, around);
  expect(config.host.name).toBe(host);
  expect(config.entries).toMatchObject([
    { name: "a", wrapped: false, unset: [], start: { command: "x", args, cwd: around.cwd } },
  ]);
});

test("Codex's headers come from the variables that it names", async () => {
  const text =
    '[mcp_servers.a]\nurl = "http://127.0.0.1/"\nbearer_token_env_var = "KEY"\nenv_http_headers = { A = "KEY", B = "NO" }';
  const [entry] = (await readConfig("c.toml", machine({ "app/c.toml": text }))).entries;
  expect(entry.start.headers).toEqual({ A: "k1", Authorization: "Bearer k1" });
  expect(entry.unset).toEqual(["NO"]);
});

test.each([
  ["c.json", '{\n"mcpServers": {\n"a": {} "b": {}}}', /c.json:3: this is not valid JSON/],
  ["c.json", '{"mcpServers": {"a": {},\r\n"a": {}}}', /c.json:2: the key "a" is repeated/],
  ["c.json", Buffer.from('{\n"a": "\xe9"}', "latin1"), /c.json:2: this is neither/],
  ["c.json", "[".repeat(100_000), /nested too deeply/],
  ["c.json", '{"name": "x"}', /no MCP servers/],
  ["c.toml", "[mcp_servers.a]\n[mcp_servers.a]", /c.toml:2: this is not valid TOML/],
])("a fault in %s is named (%#)", async (file, text, message) => {
  await expect(readConfig(file, machine({ [`app/${file}`]: text }))).rejects.toThrow(message);
});
