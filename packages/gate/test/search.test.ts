import { mkdirSync, rmdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createGate, loadPolicy, resolvePaths } from "@autent/gate";
import { sqliteStore } from "@autent/sql/sqlite";
import { expect, onTestFinished, test, vi } from "vitest";
import { signedIn, tempDir } from "../../dev/src/helpers.ts";
import { startService } from "../../server/src/index.ts";
import { connectAutent } from "../../server/src/remote/connect.ts";

const on = (effect, id, more = {}) => ({
  id: `${effect} ${id}`,
  effect,
  resources: [{ type: "path", id }],
  ...more,
});
const RULES = [on("allow", "./**"), on("deny", "**/.env"), on("deny", "./keys/**")];
const FILES = { "src/a.ts": "", "src/deep/.env": "", "docs/a.md": "", "docs/old/b.md": "", "keys/k.pem": "" };
const grep = (search) => ({
  grep: { action: "read", resource: { type: "path", arg: "path", default: ".", search } },
});
const tools = grep({ glob: "glob", type: "type" });

async function setUp({ rules = RULES, files = FILES, core = (_dir) => ({}), mapping = tools } = {}) {
  const dir = tempDir(files);
  const { autent, token } = await signedIn({ rules: resolvePaths(rules, dir), ...core(dir) });
  const gate = createGate({ autent, server: "files", root: dir, tools: mapping });
  const check = (args, as = token) => gate.check({ token: as, tool: "grep", args });
  const code = async (args, as = token) => (await check(args, as)).code.replace("grant_required", "ask");
  return { dir, autent, token, gate, check, code };
}

test.each([
  [{}, "ask"],
  [{ path: "src" }, "ask"],
  [{ path: "docs" }, "allow"],
  [{ path: "src/a.ts" }, "allow"],
  [{ path: "missing" }, "allow"],
  [{ path: "src/deep/.env", glob: "*.ts" }, "deny"],
  [{ path: "keys" }, "deny"],
  [{ glob: "*.ts" }, "allow"],
  [{ glob: "**/*.{ts,md}" }, "allow"],
  [{ glob: "*.ts,*.md *.[jt]sx" }, "allow"],
  [{ glob: ["*.ts", "docs/**"] }, "allow"],
  [{ glob: "!.env !keys" }, "allow"],
  [{ glob: "!**/.env,!keys/**" }, "allow"],
  [{ type: "ts" }, "allow"],
  [{ type: "ts", glob: null }, "allow"],
  [{ glob: "*.{ts,pem}" }, "ask"],
  [{ glob: "*.ts .env" }, "ask"],
  [{ glob: "src/**" }, "ask"],
  [{ glob: "!.env" }, "ask"],
  [{ glob: "!.env !keys *" }, "ask"],
  [{ glob: "[!x]env" }, "ask"],
  [{ glob: "\\.env" }, "ask"],
  [{ glob: "{a,b}".repeat(30) }, "ask"],
  [{ glob: 7, type: "ts" }, "ask"],
  [{ Glob: ".env", type: "ts" }, "ask"],
  [{ glob: ".env", type: "ts" }, "ask"],
  [{ type: "sh" }, "ask"],
  [{ type: "constructor" }, "ask"],
])("a search with %j gets %s", async (args, expected) => {
  expect(await (await setUp()).code(args)).toBe(expected);
});

test("the reason names the file and its rule", async () => {
  const { check } = await setUp();
  expect(await check({ path: "src" })).toMatchObject({
    ruleIds: ["deny **/.env"],
    reason: expect.stringContaining("deep/.env"),
  });
});

test("a folder is never too large, though a wider deny is lifted for it", async () => {
  const files = Object.fromEntries(Array.from({ length: 700 }, (_, n) => [`lib/${n % 20}/${n}.js`, ""]));
  const rules = [
    on("deny", "/**"),
    on("allow", "./**", { priority: 1 }),
    on("deny", "**/.env", { priority: 2 }),
  ];
  const { dir, code } = await setUp({ rules, files, core: () => ({ limits: { requestsPerCall: 5 } }) });
  expect(await code({})).toBe("allow");
  for (let n = 0; n < 20; n++) writeFileSync(join(dir, `lib/${n}/.env`), "");
  expect([await code({}), await code({ glob: "*.js" })]).toEqual(["ask", "allow"]);
});

test("files that a higher rule frees don't hide one that it doesn't", async () => {
  const files = Object.fromEntries(Array.from({ length: 80 }, (_, n) => [`a${n}/.env.example`, ""]));
  const rules = [
    on("allow", "./**"),
    on("deny", "**/.env.*"),
    on("allow", "**/.env.example", { priority: 1 }),
  ];
  const { dir, code } = await setUp({ rules, files });
  expect(await code({})).toBe("allow");
  writeFileSync(join(dir, "a9/.env.local"), "");
  expect(await code({})).toBe("ask");
});

test("a link counts where the tool follows it, and a folder's other names always do", async () => {
  const rules = [...RULES, on("deny", "**/private/old/*")];
  for (const followsLinks of [false, true]) {
    const { dir, code } = await setUp({ rules, mapping: grep({ glob: "glob", followsLinks }) });
    symlinkSync("docs", join(dir, "private"));
    symlinkSync(".", join(dir, "docs/loop"));
    symlinkSync("nowhere", join(dir, "docs/broken"));
    expect([await code({ path: "docs" }), await code({ path: "private" })]).toEqual(["allow", "ask"]);
    symlinkSync("../src/deep/.env", join(dir, "docs/plain.ts"));
    expect(await code({ path: "docs", glob: "*.ts" })).toBe(followsLinks ? "ask" : "allow");
  }
});

test("a name in another Unicode form is the same file", async () => {
  const rules = [on("allow", "./**"), on("deny", "**/cl\u00e9")];
  expect(await (await setUp({ rules, files: { "a/cle\u0301": "" } })).code({})).toBe("ask");
});

test.runIf(process.platform === "linux")(
  "a folder that can't be opened asks, if a rule could reach into it",
  async () => {
    for (const [deny, expected] of [
      ["**/.env", "ask"],
      ["./keys/**", "allow"],
    ]) {
      const { dir, code } = await setUp({ rules: [on("allow", "./**"), on("deny", deny)] });
      const odd = Buffer.concat([Buffer.from(`${dir}/docs/`), Buffer.from([0xff])]);
      mkdirSync(odd);
      const said = await code({ path: "docs" });
      rmdirSync(odd);
      expect(said).toBe(expected);
    }
  },
);

test("leave to read a folder is no leave to search what it doesn't cover", async () => {
  const shallow = [
    { type: "path", id: "./docs" },
    { type: "path", id: "./docs/*" },
  ];
  const byRule = await setUp({ rules: [{ id: "docs", effect: "allow", resources: shallow }] });
  const byScope = await setUp();
  const scope = resolvePaths([{ resources: shallow }], byScope.dir);
  const { token } = await byScope.autent.sessions.delegate({ token: byScope.token, name: "sub", scope });
  for (const code of [byRule.code, (args) => byScope.code(args, token)])
    expect([await code({ path: "docs" }), await code({ path: "docs", glob: "a.*" })]).toEqual([
      "deny",
      "allow",
    ]);
});

test("a search that comes by the database asks, whatever the rules, and runs after a yes", async () => {
  const rules = [{ id: "all", effect: "allow", priority: 1000, actions: ["*"] }];
  const { gate, token, check, code } = await setUp({
    rules,
    core: (dir) => ({ store: sqliteStore(join(dir, "auth.db")) }),
  });
  expect(await check({})).toMatchObject({
    code: "grant_required",
    reason: expect.stringContaining("database"),
  });
  expect([await code({ glob: "*.ts" }), await code({ path: "auth.db" })]).toEqual(["allow", "deny"]);
  expect((await gate.authorize({ token, tool: "grep", args: {} }, { ask: () => "once" })).allowed).toBe(true);
});

test("stored rules, a file's and a service's all count, for a session with no rights", async () => {
  const policy = JSON.stringify({
    version: 1,
    rules: [on("deny", "**/b.md")],
    servers: { files: { tools } },
  });
  const { dir, autent, token } = await setUp({
    rules: [on("allow", "./**")],
    files: { ...FILES, "p.yaml": policy },
  });
  await autent.policy.put(on("ask", "**/.env"));
  const service = await startService({ autent, port: 0 });
  const remote = await connectAutent({ url: service.url, token });
  onTestFinished(() => remote.close().then(service.close));
  for (const instance of [autent, remote]) {
    const gate = createGate({ autent: instance, policy: await loadPolicy(join(dir, "p.yaml")) });
    const codes = [];
    for (const path of ["src", "docs", "keys"])
      codes.push((await gate.check({ token, tool: "grep", args: { path: join(dir, path) } })).code);
    expect(codes).toEqual(["grant_required", "grant_required", "allow"]);
  }
  const others = remote.idPatterns({ action: "read", resource: { namespace: "files", type: "table" } });
  await expect(others).rejects.toMatchObject({ code: "forbidden" });
});

test("with no rules to go by, a search asks", async () => {
  const { autent, code } = await setUp();
  vi.spyOn(autent, "idPatterns").mockRejectedValue(new Error("down"));
  expect(await code({ path: "docs" })).toBe("ask");
});

test.each([
  [{ action: "write", resource: { type: "path", arg: "p", search: true } }, 'must be "read"'],
  [{ action: "read", resource: { type: "url", arg: "p", search: true } }, "only with type: path"],
  [{ action: "read", resource: { type: "path", arg: "p", search: { globs: "g" } } }, "globs"],
])("the mapping %j is refused", async (mapping, words) => {
  await expect(setUp({ mapping: { grep: mapping } })).rejects.toThrow(words);
});
