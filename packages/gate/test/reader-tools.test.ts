import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { memoryStore } from "@autent/core";
import { checkPolicy, createGate, explainCall, loadPolicy, testPolicy } from "@autent/gate";
import { draftPolicy, reloadOnEdit, replayPolicy, suggestPolicy } from "@autent/policy/internal";
import { describe, expect, onTestFinished, test } from "vitest";
import { explanationLines } from "../../cli/src/output/explanation.ts";
import { signedIn, tempDir } from "../../dev/src/helpers.ts";
import { Gatekeeper } from "../src/gatekeeper/gatekeeper.ts";

const SERVERS = `version: 1
servers:
  app:
    tools:
      run: { resource: { as: shell, arg: text } }
      query: { resource: { as: postgres, arg: text } }
      send: { action: send, resource: { as: email, arg: text } }
rules:
`;
const DENIES = `- { id: never, effect: deny, commands: [rm -rf] }
- { id: env, effect: deny, resources: [{ type: path, id: "**/.env" }] }
`;
const REST = `- { id: rest, effect: ask, priority: -1, actions: ["*"] }\n`;
const office = (hours) =>
  `- { id: office, effect: allow, tools: [deploy], during: { hours: ${hours}, zone: UTC } }\n`;

async function project(text, { observe = false, ...options } = {}) {
  const [dir, store] = [tempDir({ ".env": "", "a.txt": "" }), memoryStore()];
  async function open(name, content) {
    const file = join(dir, name);
    writeFileSync(file, content);
    const policy = await loadPolicy(file);
    const { autent, token } = await signedIn({ store, ...policy.options, ...options });
    const gate = createGate({ autent, policy, observe: observe && name === "autent.yaml" });
    const call = async (tool, args, how?) =>
      (await gate.authorize({ token, tool, args: typeof args === "string" ? { text: args } : args }, how))
        .decision.code;
    return { autent, token, policy, file, call };
  }
  return { dir, draft: (content) => open("draft.yaml", content), ...(await open("autent.yaml", text)) };
}

describe("explain", () => {
  test("shows each request of a line, the files that it names, and why a script can't be read", async () => {
    const { autent, policy, dir } = await project(SERVERS + DENIES + REST);
    const lines = async (tool, text) =>
      explanationLines(await explainCall({ autent, policy }, { tool, args: { text } }));
    expect(await lines("run", "cat a.txt .env | tail > b")).toEqual(
      expect.arrayContaining([
        "execute command cat a.txt .env (app): deny",
        `  would read path ${dir}/a.txt`,
        `  would read path ${dir}/.env`,
        "execute command tail (app): grant_required",
        `write path ${dir}/b (app): grant_required`,
      ]),
    );
    expect(await lines("run", "LD_PRELOAD=a.so ls")).toEqual(
      expect.arrayContaining([
        "  could execute any command",
        expect.stringMatching(/^ {2}can't be read: .*LD_PRELOAD/),
      ]),
    );
    expect(await lines("query", "INSERT INTO log SELECT * FROM orders")).toEqual(
      expect.arrayContaining([
        'write table log (app) {"schema":"public"}: grant_required',
        'read table orders (app) {"schema":"public"}: grant_required',
      ]),
    );
  });

  test("and a case judge at the time that they are given", async () => {
    const { autent, policy, dir } = await project(SERVERS + office("09:00-18:00"));
    const at = (time) => explainCall({ autent, policy }, { tool: "deploy", at: time });
    expect((await at("2026-01-05T10:00:00Z")).code).toBe("allow");
    expect((await at("2026-01-05T10:00:00+02:00")).requests[0].candidates).toMatchObject([
      { failed: ["during"] },
    ]);
    await expect(at("2026-01-05 10:00")).rejects.toThrow(/must be a time such as/);

    const run = (...cases) => {
      writeFileSync(
        join(dir, "autent.test.yaml"),
        `cases:\n${cases.map((each) => `- { tool: deploy, ${each} }\n`).join("")}`,
      );
      return testPolicy(policy);
    };
    const results = await run(
      "at: 2026-01-05T09:00:00Z, expect: allow",
      "at: 2026-01-05T18:00:00Z, expect: allow",
    );
    expect(results.map(({ passed }) => passed)).toEqual([true, false]);
    await expect(run("at: noon, expect: allow")).rejects.toThrow(/:2:.*must be a time/);
  });
});

describe("replay", () => {
  async function changes({ draft }, text) {
    const { autent, policy } = await draft(text);
    const { items, unjudged } = await replayPolicy(autent, policy);
    expect(unjudged).toBe(0);
    return items.map(({ time, was, now }) => `${time.slice(11, 16)} ${was} ${now}`);
  }

  test("judges each call at its own time", async () => {
    let now = Date.parse("2026-01-05T10:00:00Z");
    const made = await project(SERVERS + office("09:00-18:00"), { clock: () => now });
    await made.call("deploy", {});
    now += 3_600_000;
    await made.call("deploy", {});
    expect(await changes(made, SERVERS + office("09:00-18:00"))).toEqual([]);
    expect(await changes(made, SERVERS + office("10:30-18:00"))).toEqual(["10:00 allow deny"]);
  });

  test("keeps a command's files, what is opaque and what ignores case, with no arguments kept", async () => {
    const all = `${SERVERS}- { id: all, effect: allow, actions: ["*"] }\n`;
    const made = await project(all, { clock: () => Date.parse("2026-01-05T10:00:00Z") });
    for (const text of ["cat .env", 'eval "$A"', "ls"]) await made.call("run", text);
    await made.call("send", "a@example.com");
    const boss = "- { id: boss, effect: deny, resources: [{ type: email, id: A@Example.com }] }\n";
    expect(await changes(made, all)).toEqual([]);
    expect(await changes(made, all + DENIES + boss)).toEqual([
      "10:00 allow deny",
      "10:00 allow grant_required",
      "10:00 allow deny",
    ]);
  });

  test("doesn't take a call that asked past a budget for a change", async () => {
    const text = `${SERVERS}- { id: a, effect: allow, tools: [pay], limit: { sum: args.n, max: 5, per: 1d, over: ask } }`;
    const made = await project(text);
    expect([await made.call("pay", { n: 4 }), await made.call("pay", { n: 4 })]).toEqual([
      "allow",
      "grant_required",
    ]);
    expect(await changes(made, text)).toEqual([]);
  });
});

test("a suggestion names programs, tables and addresses, and asks for code that it can't see", async () => {
  const { autent, policy, call, draft } = await project(SERVERS + DENIES + REST, { observe: true });
  const calls = (tool, ...texts) => texts.map((text) => [tool, text]);
  const seen = [
    ...calls(
      "run",
      "git status && ls > out.txt",
      "timeout 5 git -C . commit -m 'a b'",
      "npm run build",
      "rm a.txt",
    ),
    ...calls("query", 'INSERT INTO app.log SELECT * FROM "Orders"'),
    ...calls("send", "A <a@example.com>"),
  ];
  const unseenCode = [
    ...calls("run", "python3 -c 'print(1)'", "./deploy.sh", 'eval "$A"', "npx cowsay", "sudo git commit"),
    ...calls("query", "DO $$ BEGIN END $$"),
  ];
  for (const each of [...seen, ...unseenCode, ["run", "rm -rf build"], ["run", "cat .env"]])
    await call(...each);
  const { text, stillDenied, asking } = await suggestPolicy(autent, policy);
  const next = await draft(text);
  expect([stillDenied, asking.length > 0]).toEqual([2, true]);
  expect(await checkPolicy(next.file)).toEqual({ errors: [], warnings: [] });
  expect(
    next.policy.rules.flatMap(({ effect, commands = [] }) => (effect === "allow" ? commands : [])),
  ).toEqual(["git commit", "npm run build", "read-only"]);

  const expected = {
    allow: [...seen, ...calls("run", "git commit -m other", "git log | head")],
    grant_required: unseenCode,
    deny: [
      ...calls(
        "run",
        "git push",
        "npm run deploy",
        "rm b.txt",
        "python3 -c 'print(2)'",
        "ls > b",
        "cat .env",
      ),
      ...calls("query", "SELECT * FROM orders", 'DELETE FROM "Orders"', "INSERT INTO other.log VALUES (1)"),
      ...calls("send", "b@example.com"),
    ],
  };
  for (const [code, list] of Object.entries(expected))
    for (const each of list) expect(await next.call(...each), each[1]).toBe(code);
});

test("an edit to a reader or to commands takes effect", async () => {
  const plain = SERVERS.replace("{ resource: { as: shell,", "{ action: execute, resource: { type: line,");
  const { autent, token, policy, file } = await project(plain + REST);
  const gate = new Gatekeeper({ autent, policy });
  const code = async (text) => (await gate.check({ token, tool: "run", args: { text } })).code;
  expect(await code("ls | wc")).toBe("grant_required");
  await new Promise((reloaded) => {
    onTestFinished(reloadOnEdit(autent, policy, [gate], () => {}, reloaded));
    writeFileSync(file, `${SERVERS}${DENIES}- { id: safe, effect: allow, commands: [read-only] }`);
  });
  expect([await code("ls | wc"), await code("ls; rm -fr a")]).toEqual(["allow", "deny"]);
});

test("a file's commands hold on an instance that has other commands under the same id", async () => {
  const rules = [
    { id: "never", effect: "deny", commands: ["shred"] },
    { id: "all", effect: "allow", actions: ["*"] },
  ];
  const { call } = await project(SERVERS + DENIES, { rules });
  expect([await call("run", "ls"), await call("run", "rm -rf a")]).toEqual(["allow", "deny"]);
});

describe("a first policy", () => {
  const text = { type: "string" };
  const tool = (name, description, properties, required = Object.keys(properties)) => ({
    name,
    description,
    annotations: { readOnlyHint: true },
    inputSchema: { type: "object", properties, required },
  });
  async function drafted(tools, more = {}) {
    const file = join(tempDir(), "autent.yaml");
    const draft = draftPolicy({ file, server: "s", tools, folders: [], schemaFile: file, ...more });
    const made = await project(draft.text);
    expect(await checkPolicy(made.file, { tools })).toEqual({ errors: [], warnings: [] });
    return { ...made, text: draft.text, mappings: made.policy.servers.s.tools };
  }

  test.each([
    [tool("run_command", "", { command: text, cwd: text }, ["command"]), { as: "shell", cwd: "cwd" }],
    [tool("bash", "", { script: text }), { as: "shell", arg: "script" }],
    [tool("exec", "", { commands: { type: "array", items: text } }), { as: "shell", arg: "commands[]" }],
    [
      tool("go", "Runs it in a terminal", { cmd: { anyOf: [text, { type: "null" }] } }, []),
      { as: "shell", optional: true },
    ],
    [tool("go", "Runs PowerShell", { command: text }), { as: "powershell" }],
    [
      tool("run", "", { params: { properties: { command: text }, required: ["command"] } }),
      { as: "shell", arg: "params.command" },
    ],
    [tool("query", "Runs SQL on PostgreSQL", { query: text }), { as: "postgres" }],
    [tool("read_query", "Execute a SELECT query on the SQLite database", { query: text }), { as: "sqlite" }],
    [tool("mysql_query", "", { sql: text }), { as: "mysql" }],
    [tool("search", "Searches the web", { query: text }), { type: "tool" }],
    [tool("ask", "Turns natural language into SQL", { query: text }), { type: "tool" }],
    [tool("run_editor", "", { command: { type: "string", enum: ["view"] } }), { type: "tool" }],
    [tool("run_python", "", { code: text }), { type: "tool" }],
  ])("finds the reader for a tool (%#)", async (listed, resource) => {
    expect((await drafted([listed])).mappings[listed.name][0].resource).toMatchObject(resource);
  });

  test.each([
    [{ command: text, description: text }, { command: "git status" }, { command: "rm -rf build" }],
    [
      { command: text, args: { type: "array", items: text } },
      { command: "git", args: ["status"] },
      { command: "git", args: ["clean"] },
    ],
    [
      { command: { type: "array", items: text } },
      { command: ["git", "status"] },
      { command: ["rm", "-rf", "build"] },
    ],
  ])("lets no yes to one command pass another (%#)", async (properties, first, second) => {
    const { call } = await drafted([tool("shell", "", properties, ["command"])]);
    const widest = () => "always";
    expect(await call("shell", first, { ask: widest })).toBe("allow");
    expect(await call("shell", first)).toBe(first.command === "git status" ? "allow" : "grant_required");
    expect(await call("shell", second)).toBe("grant_required");
  });

  test("passes reads only where the database is known, and says when it isn't", async () => {
    const tools = [tool("query", "", { sql: text })];
    const known = await drafted(tools, { line: ["npx", "server", "postgresql://u:hunter2@db/shop"] });
    const unknown = await drafted(tools);
    const codes = async ({ call }) => [
      await call("query", { sql: "SELECT * FROM a" }),
      await call("query", { sql: "DELETE FROM a" }),
    ];
    expect(await codes(known)).toEqual(["allow", "grant_required"]);
    expect(await codes(unknown)).toEqual(["grant_required", "grant_required"]);
    expect(known.text).not.toMatch(/hunter2|which database/);
    expect(unknown.text).toMatch(/which database/);
  });
});
