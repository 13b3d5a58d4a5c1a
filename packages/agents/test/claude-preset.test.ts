import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempDir } from "../../dev/src/helpers.ts";
import { samples } from "./claude-fixtures/samples.ts";
import { host } from "./claude-support.ts";

const rule = (effect: string, resource: object, id = effect) => ({ id, effect, resources: [resource] });
const anything = { id: "all", effect: "allow", actions: ["*"] };

test("each tool's typed input maps to its requests", async () => {
  const { dir, autent, pre } = await host({ policy: { rules: [{ ...anything, effect: "ask" }] } });
  for (const [tool, input] of Object.entries(samples)) await pre(tool, input);
  const made = (await autent.grants.list()).items.map(({ tool, requests }) => [
    tool,
    requests
      .map(({ action, resource }) => `${action} ${resource.type} ${resource.id.replace(dir, "")}`)
      .join(", "),
  ]);
  expect(Object.fromEntries(made)).toEqual({
    Read: "read path /a",
    Write: "write path /a",
    Edit: "read path /a, write path /a",
    NotebookEdit: "read path /a, write path /a",
    Glob: "read path /docs",
    Grep: "read path /docs",
    WebFetch: "fetch url https://example.com/",
    WebSearch: "search query cats",
    Bash: "execute command ls",
    PowerShell: "execute command ls",
    Monitor: "execute command ls, fetch url wss://example.com/",
  });
});

test("paths resolve against the payload's cwd, and are forwarded canonical", async () => {
  const { dir, pre, decide } = await host();
  symlinkSync(join(dir, "docs"), join(dir, "link"));
  symlinkSync(join(dir, "src/deep/.env"), join(dir, "plain"));
  const cwd = join(dir, "link");
  expect((await pre("Read", { file_path: "a.md", limit: 1 }, { cwd })).updatedInput).toEqual({
    file_path: join(dir, "docs/a.md"),
    limit: 1,
  });
  expect((await pre("Grep", { pattern: "x" }, { cwd })).updatedInput).toEqual({
    pattern: "x",
    path: join(dir, "docs"),
  });
  expect(await decide("Read", { file_path: "plain" })).toBe("deny");
  expect(await decide("Glob", { pattern: "*" }, { cwd: tempDir() })).toBe("deny");
});

test("a deny on a file holds for a Grep that could print it", async () => {
  const { dir, pre, decide } = await host({ ask: () => "deny" });
  expect((await pre("Grep", { pattern: "x" })).permissionDecisionReason).toMatch(/deep\/\.env.*secrets/s);
  expect(await decide("Grep", { pattern: "x", path: "src" })).toBe("ask");
  expect(await decide("Grep", { pattern: "x", path: "src/deep/.env" })).toBe("deny");
  expect(await decide("Grep", { pattern: "x", glob: "*.ts" })).toBe("pass");
  expect(await decide("Grep", { pattern: "x", type: "ts" })).toBe("pass");
  expect(await decide("Grep", { pattern: "x", path: "src/b.ts" })).toBe("pass");
  expect(await decide("Grep", { pattern: "x", Path: "../src" }, { cwd: join(dir, "docs") })).toBe("deny");
});

test("a Glob pattern can't leave the allowed folder", async () => {
  const { dir, decide } = await host();
  const outside = tempDir();
  symlinkSync(outside, join(dir, "out"));
  const leaving = [
    "../*",
    "*/../../*",
    `${outside}/*`,
    "/*",
    "~/*",
    "out/*",
    "{docs,out}/*",
    `{docs,${outside}}/*`,
    "{.,a}{.,b}/*",
    "[.][.]/*",
    "{a,b}".repeat(20),
  ];
  for (const pattern of leaving) expect(await decide("Glob", { pattern }), pattern).toBe("deny");
  for (const pattern of ["**/*.{ts,md}", "{docs,src}/**", `${dir}/docs/*`])
    expect(await decide("Glob", { pattern }), pattern).toBe("pass");
});

const TAILS = [
  "; rm -rf x",
  " && rm x",
  " | sh",
  " & rm x",
  "\nrm x",
  " $(rm x)",
  " `rm x`",
  " > x",
  " < x",
  " 'a",
];
const HARMLESS_TAILS = [" -s", " 'a b'", " 2>&1", " >/dev/null", "\n", "; git status"];

test.each([
  { type: "command", id: { prefix: "git status" } },
  { type: "command", id: "git **" },
  { id: { prefix: "git status" } },
  { type: "*", id: "git *" },
])("an allow on %j passes nothing else that a line does", async (resource) => {
  const { decide } = await host({ policy: { rules: [rule("allow", resource)] } });
  for (const tail of HARMLESS_TAILS)
    expect(await decide("Bash", { command: `git status${tail}` }), tail).toBe("pass");
  for (const tail of TAILS) expect(await decide("Bash", { command: `git status${tail}` }), tail).toBe("deny");
  expect(await decide("Monitor", { command: "git status; rm x" })).toBe("deny");
  expect(await decide("Monitor", { description: "" })).toBe("deny");
});

test("a rule that names the type script can allow one", async () => {
  const { decide } = await host({
    policy: { rules: [rule("allow", { type: "script", id: { exact: "(ls | wc)" } })] },
  });
  expect(await decide("Bash", { command: "ls | wc" })).toBe("pass");
  expect(await decide("Bash", { command: "ls | sh" })).toBe("deny");
});

test.each(["deny", "ask"])("%s on a command holds past slashes, spaces and shell syntax", async (effect) => {
  const rules = [
    anything,
    rule(effect, { type: "command", id: "rm *" }),
    rule(effect, { type: "command", id: "cat /etc/*" }, "etc"),
  ];
  const { decide } = await host({ policy: { rules }, ask: () => "deny" });
  for (const command of ["rm -rf /x/y", " rm  x", "ls; rm x", "A=1 rm x", "r''m x", "cat /etc/a/b"])
    expect(await decide("Bash", { command }), command).toBe(effect);
  expect(await decide("Bash", { command: "ls /x" })).toBe("pass");
});

test("no rule lets a tool change the policy file, or a command name it", async () => {
  const { decide } = await host({ policy: { rules: [anything] } });
  expect(await decide("Write", { file_path: "autent.yaml", content: "" })).toBe("deny");
  expect(await decide("Bash", { command: "echo x >autent.yaml; ls" })).toBe("deny");
  expect(await decide("Bash", { command: "echo x >other.yaml; ls" })).toBe("pass");
});

test("an MCP tool takes its server's mappings, or is unmapped in its namespace", async () => {
  const servers = {
    "my.files": { preset: "filesystem" },
    a__b: { tools: { "c.d": { action: "read", resource: { type: "path", arg: "p" } } } },
  };
  const rules = [
    rule("allow", { type: "path", id: "./docs/**" }),
    rule("allow", { namespace: "other", type: "tool", id: "ping" }, "ping"),
  ];
  const { dir, pre, decide } = await host({ policy: { servers, rules } });
  const cwd = tempDir();
  expect((await pre("mcp__my_files__read_file", { path: "docs/a.md" }, { cwd })).updatedInput).toEqual({
    path: join(dir, "docs/a.md"),
  });
  expect(await decide("mcp__my_files__read_file", { path: "src/b.ts" })).toBe("deny");
  expect(await decide("mcp__a__b__c_d", { p: "docs/a.md" })).toBe("pass");
  expect(
    await decide("mcp__a__b__c_d", { p: "docs/a.md" }, { mcp_server: { name: "a", source: "project" } }),
  ).toBe("deny");
  expect(await decide("mcp__other__ping", {})).toBe("pass");
  expect(await decide("mcp__third__ping", {})).toBe("deny");
  expect(await decide("mcp__constructor__ping", {})).toBe("deny");
  expect((await pre("mcp__claude__Read", { file_path: "docs/a.md" })).permissionDecisionReason).toContain(
    "host's own tools",
  );
});

test("Grep leaves out what git ignores, in a repository, unless a glob takes it in", async () => {
  const { dir, decide } = await host({ ask: () => "deny" });
  writeFileSync(join(dir, ".gitignore"), ".env\n");
  expect(await decide("Grep", { pattern: "x" })).toBe("ask");
  mkdirSync(join(dir, ".git"));
  expect(await decide("Grep", { pattern: "x" })).toBe("pass");
  expect(await decide("Grep", { pattern: "x", path: "src" })).toBe("pass");
  expect(await decide("Grep", { pattern: "x", glob: "**/*" })).toBe("ask");
  writeFileSync(join(dir, "src/.ignore"), "!.env\n");
  expect(await decide("Grep", { pattern: "x" })).toBe("ask");
});

test.each([
  [
    "Bash",
    { command: "make deploy" },
    { description: "Ship it", timeout: 1 },
    { dangerouslyDisableSandbox: true },
  ],
  ["Monitor", { command: "make watch" }, { description: "Watch", timeout_ms: 1 }, { command: "make all" }],
  ["WebFetch", { url: "https://example.com/" }, { prompt: "Sum it up" }, { url: "https://example.org/" }],
  ["Agent", { subagent_type: "reader", prompt: "a" }, { description: "Look" }, { prompt: "b" }],
])("an approval of %s outlasts a rewording, and no other change", async (tool, input, reworded, changed) => {
  const { autent, decide } = await host({
    policy: { rules: [{ ...anything, effect: "ask", approval: "operator" }] },
  });
  expect(await decide(tool, input)).toBe("deny");
  await autent.grants.approve((await autent.grants.list()).items[0].id, { actor: "operator" });
  expect(await decide(tool, { ...input, ...changed })).toBe("deny");
  expect(await decide(tool, { ...input, ...reworded })).toBe("pass");
});

test("the policy's name is only a word to a tool that opens no file", async () => {
  const { decide } = await host({ policy: { rules: [anything] } });
  expect(await decide("ReportFindings", { findings: [{ file: "autent.yaml" }] })).toBe("pass");
  expect(await decide("WebSearch", { query: "autent.yaml" })).toBe("pass");
  expect(await decide("NewTool", { file: "autent.yaml" })).toBe("deny");
});

test.each([
  [{}, [], "pass"],
  [{ maxCalls: 9 }, [], "deny"],
  [{ maxDepth: 0 }, [], "deny"],
  [{ scope: [{ actions: ["*"], tools: ["Skill"] }] }, [], "deny"],
  [{}, [{ id: "no", effect: "deny", actions: ["write"], subagents: ["all"] }], "deny"],
])("a subagent may use a skill only if nothing holds it back: %j %j", async (terms, stored, expected) => {
  const subagents = { all: { scope: [{ actions: ["*"] }], ...terms } };
  const { autent, start, decide } = await host({ policy: { rules: [anything], subagents } });
  await autent.policy.replace(stored);
  await start("a", "all");
  expect(await decide("Skill", { skill: "review" }, { agent_id: "a" })).toBe(expected);
  expect(await decide("Agent", { subagent_type: "all" }, { agent_id: "a" })).toBe("deny");
});
