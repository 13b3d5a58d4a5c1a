import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { AutentError } from "@autent/core";
import { createGate } from "@autent/gate";
import { describe, expect, test } from "vitest";
import { signedIn, tempDir } from "../../dev/src/helpers.ts";

const tools = {
  send: [
    { action: "send", resource: { as: "email", arg: "to[]" } },
    { action: "send", resource: { as: "email", arg: "cc[]", optional: true } },
  ],
  put: [
    { action: "write", resource: { type: "repo", arg: ["owner", "repo"], ignoreCase: true } },
    { action: "write", resource: { as: "remote-path", arg: "path" } },
  ],
  get: { action: "read", resource: { as: "remote-path", arg: "path" } },
  open: { action: "fetch", resource: { as: "url", arg: "url" } },
};
const rest = { id: "rest", effect: "ask", priority: -1, actions: ["*"] };

async function gateWith(rules, more = {}) {
  const { autent, token } = await signedIn({ rules });
  const errors = [];
  const gate = createGate({ autent, server: "app", tools, onError: (error) => errors.push(error), ...more });
  const call = (tool, args, as = token) => gate.authorize({ token: as, tool, args });
  const code = async (...given) => (await call(...given)).decision.code;
  return { autent, token, call, code, errors };
}

describe("email", () => {
  const rules = [
    { id: "ours", effect: "allow", resources: [{ type: "email", attributes: { domain: "Example.com" } }] },
    { id: "board", effect: "deny", resources: [{ type: "email", id: "Board@example.com" }] },
    { id: "rival", effect: "deny", resources: [{ type: "email", id: "*@bücher.example" }] },
    rest,
  ];

  test.each([
    ["a@example.com", "allow"],
    ["A@EXAMPLE.COM", "allow"],
    [" a@example.com ", "allow"],
    ['"Last, First" <a@example.com>, Zoë Q. Name <b@example.com>', "allow"],
    ['"a@example.com" <a@example.com>', "allow"],
    ["o'neil@example.com (sales)", "allow"],
    ["team: a@example.com, b@example.com;", "allow"],
    ["a@example.com,", "allow"],
    ["a@example.com, b@other.example", "grant_required"],
    ["team: a@example.com, b@other.example;", "grant_required"],
    ["a@example.com.other.example", "grant_required"],
    ["a@sub.example.com", "grant_required"],
    ["a@exаmple.com", "grant_required"],
    ['"a@example.com" <b@other.example>', "grant_required"],
    ["board@example.com", "deny"],
    ["Board+minutes@example.com", "deny"],
    ['"board"@example.com', "deny"],
    ["a@xn--bcher-kva.example", "deny"],
    ["a@example.com\r\nBcc: b@other.example", "invalid"],
    ["a@example.com b@other.example", "invalid"],
    ["a@example.com; b@other.example", "invalid"],
    ["b@other.example <a@example.com>", "invalid"],
    ["a@example.com (b@other.example)", "allow"],
    ['"x, b@other.example" <a@example.com>', "allow"],
    ['"b@other.example"@example.com', "invalid"],
    ["b%other.example@example.com", "invalid"],
    ["a@example.com/.other.example", "invalid"],
    ["a@[127.0.0.1]", "invalid"],
    ["nobody:;", "invalid"],
    ["example.com", "invalid"],
    [`${"(".repeat(5000)}a@example.com`, "invalid"],
    ["a@example.com,".repeat(5000), "invalid"],
  ])("list %#", async (to, right) => {
    const { code } = await gateWith(rules);
    expect(await code("send", { to: [to] })).toBe(right);
  });

  test("each address is a request, and the arguments go on as they came", async () => {
    const { call } = await gateWith(rules);
    const args = { to: ["A <A@Example.com>, b@example.com"], cc: ["c@example.com"] };
    const result = await call("send", args);
    expect(result.args).toBe(args);
    expect(result.requests.map(({ action, resource }) => [action, resource.id, resource.attributes])).toEqual(
      ["a", "b", "c"].map((name) => ["send", `${name}@example.com`, { domain: "example.com" }]),
    );
  });

  test("an optional list may be absent in any way, but not misspelt or of another type", async () => {
    const { code } = await gateWith(rules);
    const to = ["a@example.com"];
    for (const cc of [undefined, null, "", [], [""]]) expect(await code("send", { to, cc })).toBe("allow");
    expect(await code("send", { to, cc: ["board@example.com"] })).toBe("deny");
    expect(await code("send", { to, cc: "board@example.com" })).toBe("invalid");
    expect(await code("send", { to, cc: null, CC: ["board@example.com"] })).toBe("invalid");
    expect(await code("send", { to: [] })).toBe("invalid");
  });

  test("mangled lists never pass an outside address", async () => {
    const { code, errors } = await gateWith(rules.slice(0, 1));
    const pieces = ["a@example.com", "b@other.example", ...'<>()",;: \\@.\t\n[]', "name", "<a@example.com>"];
    let seed = 14;
    const next = (below) => {
      seed = (seed * 48271) % 2147483647;
      return seed % below;
    };
    let allowed = 0;
    for (let round = 0; round < 3000; round++) {
      const parts = Array.from({ length: next(6) }, () => pieces[next(pieces.length)]);
      const to = parts.toSpliced(next(parts.length + 1), 0, "a@example.com").join("");
      if ((await code("send", { to: [to] })) !== "allow") continue;
      allowed++;
      expect(to.replace(/"(\\.|[^"\\])*"|\((\\.|[^)\\])*\)/gs, "")).not.toContain("@other.example");
    }
    expect(allowed).toBeGreaterThan(300);
    expect(errors).toEqual([]);
  });
});

describe("a joined id and a remote path", () => {
  const rules = [
    { id: "acme", effect: "allow", resources: [{ type: "repo", id: "Acme/*" }] },
    { id: "vault", effect: "deny", resources: [{ type: "repo", id: "acme/Vault" }] },
    { id: "docs", effect: "allow", resources: [{ type: "remote-path", id: "docs/**" }] },
    { id: "ci", effect: "deny", resources: [{ type: "remote-path", id: ".github/**" }] },
    { id: "env", effect: "deny", resources: [{ type: "path", id: "**/.env*" }] },
    { id: "sample", effect: "allow", priority: 1, resources: [{ type: "path", id: "**/.env.sample" }] },
    { id: "test", effect: "allow", priority: 1, resources: [{ type: "remote-path", id: "docs/.env.test" }] },
    { id: "local", effect: "deny", resources: [{ type: "path", id: "/docs/**" }] },
    rest,
  ];

  test.each([
    ["ACME", "Site", "allow"],
    ["acme", 7, "allow"],
    ["other", "site", "grant_required"],
    ["acme", "VAULT", "deny"],
    ["acme", "v%61ult", "deny"],
    ["acme", "vault#", "deny"],
    ["acme", "vault?x", "deny"],
    ["acme", "va\tult", "deny"],
    ["acme/site", "x", "invalid"],
    ["acme", "..", "invalid"],
    ["acme", "%2e%2e", "invalid"],
    ["acme", "site\\..\\vault", "invalid"],
    ["acme", "a%2Fb", "invalid"],
    ["acme", undefined, "invalid"],
  ])("%j and %j: %s", async (owner, repo, right) => {
    const { code } = await gateWith(rules);
    expect(await code("put", { owner, repo, path: "docs/a.md" })).toBe(right);
  });

  test.each([
    ["docs/a.md", "allow"],
    ["./docs//x/../100%.md", "allow"],
    ["docs/", "allow"],
    ["docs/.env.sample", "allow"],
    ["docs/.env.test", "allow"],
    ["docs/../src/a.ts", "grant_required"],
    ["../docs/a.md", "grant_required"],
    [".env", "deny"],
    ["/app/.env", "deny"],
    ["docs/.env/.", "deny"],
    ["docs/%2Eenv", "deny"],
    ["docs\\.env", "deny"],
    ["/.github/ci.yml", "deny"],
    ["docs/../.github/ci.yml", "deny"],
    ["docs/%2e%2e/src/a.ts", "invalid"],
    ["docs/..\\src", "invalid"],
    ["docs/a\0", "invalid"],
  ])("%j: %s", async (path, right) => {
    const { code } = await gateWith(rules);
    expect(await code("get", { path })).toBe(right);
  });

  test("are forwarded as they came, and the path can't leave its repository", async () => {
    const { call, code } = await gateWith(rules);
    const args = { owner: "ACME", repo: "Site", path: "./docs/a.md" };
    const result = await call("put", args);
    expect([result.args, result.requests.map(({ resource }) => resource.id)]).toEqual([
      args,
      ["acme/site", "docs/a.md"],
    ]);
    for (const path of ["../../vault/contents/a", "/docs/../../x"])
      expect(await code("put", { ...args, path })).toBe("invalid");
  });

  test("a scope ignores case too", async () => {
    const { autent, token, code } = await gateWith(rules);
    const scope = [{ resources: [{ type: "repo", id: "ACME/Site" }, { type: "remote-path" }] }];
    const child = await autent.sessions.delegate({ token, name: "writer", scope });
    expect(await code("put", { owner: "acme", repo: "SITE", path: "docs/a" }, child.token)).toBe("allow");
    expect(await code("put", { owner: "acme", repo: "shop", path: "docs/a" }, child.token)).toBe("deny");
  });
});

test("an allow on a host passes no URL that only looks as if it went there", async () => {
  const resources = [{ type: "url", attributes: { host: "example.com" } }];
  const { code } = await gateWith([{ id: "site", effect: "allow", resources }]);
  for (const scheme of ["https", "ssh", "s3"])
    expect(await code("open", { url: `${scheme}://example.com/a` })).toBe("allow");
  for (const scheme of ["javascript", "JavaScript", " java\tscript", "data", "vbscript", "about"])
    expect(await code("open", { url: `${scheme}://example.com/%0aalert(1)` })).toBe("deny");
});

describe("a reader of one's own", () => {
  const lines = async (text) =>
    text.split("\n").flatMap((line) => {
      const [verb, id] = line.split(" ");
      if (verb === "crash") throw new Error("hunter2");
      if (verb === "#") return [];
      if (verb === "load") return { action: "read", resource: { type: "path", id } };
      if (verb === "post") return { resource: { type: "topic", id } };
      throw new AutentError("invalid_input", "Use load or post.");
    });
  const rules = [
    { id: "work", effect: "allow", actions: ["read", "publish"] },
    { id: "env", effect: "deny", resources: [{ type: "path", id: "**/.env" }] },
  ];

  test("gives requests that are judged like any other, and fails closed", async () => {
    const root = realpathSync(tempDir());
    mkdirSync(join(root, "src"));
    writeFileSync(join(root, ".env"), "");
    const batch = { action: "publish", resource: { as: lines, arg: "steps" } };
    const { call, code, errors } = await gateWith(rules, { root, tools: { batch } });
    const { requests } = await call("batch", { steps: "load src/a\npost news" });
    expect(requests.map(({ action, resource }) => [action, resource.id])).toEqual([
      ["read", join(root, "src/a")],
      ["publish", "news"],
    ]);
    expect(await code("batch", { steps: "post news\nload src/../.env" })).toBe("deny");
    for (const steps of ["# nothing", "erase x", "post"])
      expect(await code("batch", { steps })).toBe("invalid");
    const crashed = await call("batch", { steps: "crash" });
    expect([crashed.allowed, JSON.stringify(crashed).includes("hunter2"), errors.length]).toEqual([
      false,
      false,
      1,
    ]);
  });
});

test.each([
  [{ resource: { as: "postgresql", arg: "q" } }, /names no reader. Did you mean "postgres"/],
  [{ resource: { as: "email", arg: "to" } }, /needs an "action"/],
  [{ action: "read", resource: { as: "postgres", arg: "q" } }, /finds the actions itself/],
  [{ action: "read", resource: { arg: "q" } }, /needs a "type"/],
  [{ resource: { as: "shell", type: "job", arg: "q" } }, /gives the type/],
  [{ action: "read", resource: { type: "path", arg: ["a", "b"] } }, /can't join/],
  [{ action: "read", resource: { type: "path", arg: "a", ignoreCase: true } }, /ignoreCase/],
  [{ action: "read", resource: { type: "job", arg: "a", cwd: "b" } }, /"cwd" only with/],
])("the mapping %j is refused", async (mapping, message) => {
  await expect(gateWith([], { tools: { tool: mapping } })).rejects.toThrow(message);
});
