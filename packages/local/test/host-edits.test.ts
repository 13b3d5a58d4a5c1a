// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the hosts' own variables
import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { tempDir } from "../../dev/src/helpers.ts";
import { wrappedText } from "../src/hosts/edit/rewrite.ts";
import { readConfig, save, shownLine, unwrappedText } from "../src/internal.ts";

const PROXY = ["autent", "proxy", "--policy", "p.yaml"];
const URL = "http://127.0.0.1/mcp";

const FILES = {
  ".mcp.json": `{
  "mcpServers": {
    "plain": {
      "type": "stdio",
      "command": "\\u006epx",
      "args": [
        "-y",
        "\${DIR:-.}"
      ]
    },
    "none": { "command": "x" }, "empty": {"args":[],"command":"x"}, "blank": { "command": "x", "args": [ ] },
    "http": { "type": "http", "url": "${URL}", "headers": { "X-Key": "SECRET", "x_key": "\${KEY}" } },
    "odd": { "type": "streamable-http", "url": "${URL}?key=SECRET", "headers": {}, "env": { "A": "b" } },
    "sse": { "headers": { "A": "SECRET" }, "url": "\${BASE}/sse", "type": "sse" }
  }
}`,
  ".cursor/mcp.json": `{"mcpServers":{"a":{"url":"${URL}/SECRET0123456789abcdefghij"},"b":{"url":"${URL}","transport":{"type":"sse"}}}}`,
  ".vscode/mcp.json": `// mine
{
\t"inputs": [{ "id": "k" },],
\t"servers": {
\t\t"a b/c": {
\t\t\t"command": "x", // why
\t\t\t"args": [ // first
\t\t\t\t"\${input:k}", /* last */
\t\t\t],
\t\t},
\t\t"none": {
\t\t\t"command": "x" // why
\t\t},
\t\t"r": { "type": "http", "url": "\${input:k}", "headers": { /* c */ "A": "SECRET", }, },
\t},
}
`,
  ".gemini/settings.json": `{ "mcpServers": { "h": { "httpUrl": "${URL}", "url": "${URL}2", "headers": { "A": "$KEY" } }, "s": { "url": "${URL}", "trust": true } } }`,
  "opencode.jsonc": `{ "mcp": {
  "l": { "type": "local", "command": ["x", "{env:KEY}"] },
  "r": { "type": "remote", "url": "${URL}", "oauth": false, "headers": { "A": "SECRET" } },
  "last": { "type": "remote", "url": "{env:BASE}", "headers": {},
    "oauth": { "scope": "a" }
  }
} }`,
  ".zed/settings.json": `{ "theme": "x", "context_servers": { "old": { "command": { "path": "x", "env": { "A": "b" } } }, "r": { "url": "${URL}" } } }`,
  ".codex/config.toml": `model = "m" # mine
[mcp_servers]
inline = { command = 'C:\\x' }
remote = { url = "${URL}", bearer_token_env_var = "KEY" }
dotted.url = '${URL}?SECRET'
dotted.http_headers.A = "SECRET"
dotted.http_headers.'B-b' = "SECRET"
other.command = "x"

[mcp_servers."a b"]
  command = """x""" # why
  args = [
    'y', # first
  ]

[mcp_servers.r]
url = "${URL}?SECRET"
bearer_token_env_var = "KEY" # why
env_http_headers = { B = "KEY" }

[mcp_servers.r.http_headers]
X-Key = "SECRET"

[mcp_servers.r.oauth]

client_id = "c"

[mcp_servers.last]
command = "x"`,
};

const FORMS = {
  "UTF-8": (text) => Buffer.from(text),
  "CRLF and a BOM": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
  "UTF-16LE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16BE with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
};

function project(name, content) {
  const cwd = tempDir({ [name]: content });
  const file = join(cwd, name);
  const read = () => readConfig(file, { cwd, env: { HOME: join(cwd, "home"), KEY: "k", BASE: URL } });
  const change = async (edit) => {
    const config = await read();
    save(config, edit(config));
    return read();
  };
  return {
    cwd,
    file,
    read,
    change,
    wrap: () =>
      change((config) => wrappedText(config, new Map(config.entries.map((entry) => [entry, PROXY])))),
    unwrap: () => change(unwrappedText),
  };
}

describe.each(Object.entries(FILES))("%s", (name, text) => {
  test.each(Object.keys(FORMS))("in %s is wrapped, and given back byte for byte", async (form) => {
    const { file, read, wrap, unwrap } = project(name, FORMS[form](text));
    const before = await read();
    const wrapped = await wrap();
    expect(wrapped.entries.map(({ proxy }) => proxy?.upstream)).toEqual(
      before.entries.map(({ start }) => start),
    );
    expect(wrapped.entries.flatMap(({ written }) => written).join()).not.toMatch(/SECRET|BASE/);
    expect(wrapped.text.split("SECRET").length).toBe(text.split("SECRET").length);
    if (form.includes("CRLF")) expect(wrapped.text).not.toMatch(/[^\r]\n/);
    if (name.startsWith(".gemini") || wrapped.host.syntax === "json")
      JSON.parse(wrapped.text.replace(/\/\*.*?\*\//g, ""));
    expect((await unwrap()).text).toBe(before.text);
    expect(readFileSync(file)).toEqual(FORMS[form](text));
  });
});

test("edits inside wrapped entries are kept, and a new variable doesn't become a header", async () => {
  const servers = {
    a: { command: "x", args: ["old"] },
    r: { type: "http", url: URL, headers: { A: "old" } },
  };
  const { wrap, unwrap, change } = project(".mcp.json", JSON.stringify({ mcpServers: servers }));
  await wrap();
  await change(({ text }) => {
    const data = JSON.parse(text.replaceAll("old", "new"));
    data.mcpServers.a.args.push("more");
    data.mcpServers.r.env.MINE = "1";
    data.mcpServers.b = { command: "y" };
    return JSON.stringify(data, null, 2);
  });
  expect(JSON.parse((await unwrap()).text).mcpServers).toEqual({
    a: { command: "x", args: ["new", "more"] },
    r: { type: "http", url: URL, headers: { A: "new" }, env: { MINE: "1" } },
    b: { command: "y" },
  });
});

test("an entry that would lose a header is not unwrapped", async () => {
  const args = ["proxy", "--upstream", URL, "--header-from-env", "A=KEY"];
  const text = JSON.stringify({ mcpServers: { r: { command: "autent", args } } });
  const { unwrap, read } = project(".mcp.json", text);
  await expect(unwrap()).rejects.toThrow(/by hand/);
  expect((await read()).text).toBe(text);
});

test.skipIf(process.platform === "win32")(
  "a link and a mode stay, and another program's edit isn't lost",
  async () => {
    const { cwd, file } = project("real.json", FILES[".mcp.json"]);
    chmodSync(file, 0o640);
    symlinkSync(file, join(cwd, "link.json"));
    const config = await readConfig(join(cwd, "link.json"), { cwd, env: { HOME: cwd } });
    save(config, "{}");
    expect([
      lstatSync(config.file).isSymbolicLink(),
      statSync(file).mode & 0o777,
      readFileSync(file, "utf8"),
    ]).toEqual([true, 0o640, "{}"]);
    writeFileSync(file, "{ }");
    expect(() => save(config, "[]")).toThrow(/changed meanwhile/);
    expect([readFileSync(file, "utf8"), readdirSync(cwd).length]).toEqual(["{ }", 2]);
  },
);

test("a command line is shown with its program and without its keys", () => {
  const shown = ["npx", "-y", "@scope/server-name-with-s3@1.2.3", "mcp-server-kubernetes", "/a/b"];
  expect(shownLine(shown)).toEqual(shown);
  const keys = [
    "--api-key",
    "hush",
    "--token=hush",
    "-e",
    "DB=hush",
    "postgres://u:hush@h/d",
    "--header",
    "A: hush",
    `${URL}?k=hush`,
    "sk_hush0123456789abcdefghij",
    "x --password hush",
    '{"a":"hush"}',
  ];
  expect(shownLine(keys).join()).not.toContain("hush");
});
