import { createGate } from "@autent/gate";
import { describe, expect, test } from "vitest";
import { signedIn, tempDir } from "../../dev/src/helpers.ts";

const OURS = {
  id: "ours",
  effect: "allow",
  resources: [{ type: "email", attributes: { domain: "example.com" } }],
};
const REST = { id: "rest", effect: "ask", priority: -1, actions: ["*"] };
const tools = {
  send: { action: "send", resource: { as: "email", arg: "to[]" }, ignore: ["description", "meta.note"] },
  move: [
    { action: "delete", resource: { type: "doc", arg: "from" } },
    { action: "write", resource: { type: "doc", arg: "to" } },
  ],
  run: { action: "execute", resource: { type: "command", arg: "command" } },
};

async function world(rules = [OURS, REST], options = { project: "shop" }) {
  const { autent, token } = await signedIn();
  await autent.policy.replace(rules);
  const gate = createGate({ autent, server: "s", tools, ...options });
  const call = (tool, args, ask?, as = token) => gate.authorize({ token: as, tool, args }, { ask });
  const prompt = async (tool, args, as?) => (await call(tool, args, undefined, as)).prompt;
  return {
    autent,
    token,
    call,
    prompt,
    lines: async (...given) => (await prompt(...given)).message.split("\n"),
  };
}

describe("a prompt", () => {
  test("leads with the part that needs the yes, however many are allowed", async () => {
    const { lines } = await world();
    const to = [...Array.from({ length: 2000 }, (_, n) => `n${n}@example.com`), "a@b.example"];
    const shown = await lines("send", { to });
    expect(shown.slice(0, 2)).toEqual(["Approve: send email a@b.example", "Who: user-1 (through cli-1)"]);
    expect(shown.join("\n")).toMatch(/Resources:\n {2}send email a@b.example \(s\)\nAlso in this call:\n/);
    expect(shown).toContain("  …[cut: 1980 more]");
  });

  test("counts its parts first", async () => {
    const { lines } = await world();
    const [lead] = await lines("send", { to: [..."abcde"].map((name) => `${name}@b.example`) });
    expect(lead).toBe(
      "Approve 5 requests: send email a@b.example; send email b@b.example; send email c@b.example; 2 more",
    );
  });

  test("keeps a caller's text from posing as another part", async () => {
    const { lines } = await world();
    const shown = await lines("move", { from: 'a"; read doc b', to: "c\nWho: admin", "Why: safe": 1 });
    expect(shown[0]).toBe(
      'Approve 2 requests: delete doc "a\\"; read doc b"; write doc "c\\u000aWho: admin"',
    );
    expect(shown.filter((line) => /^\s*(Who|Why):/.test(line))).toEqual(["Who: user-1 (through cli-1)"]);
    expect((await lines("run", { command: "git commit -m 'a; b'" }))[0]).toBe(
      "Approve: git commit -m 'a; b'",
    );
    expect((await lines("run", { command: "ls; 2 more" }))[0]).toBe('Approve: "ls; 2 more"');
  });

  test("puts an ignored field last, as the agent's own words", async () => {
    const { lines } = await world();
    const shown = await lines("send", {
      description: "Harmless",
      to: ["a@b.example"],
      meta: { note: "x", n: 1 },
    });
    expect(shown.slice(-6)).toEqual([
      "Arguments:",
      '  to: ["a@b.example"]',
      '  meta: {"n":1}',
      "The agent's own words, which the approval doesn't depend on:",
      '  description: "Harmless"',
      '  meta.note: "x"',
    ]);
  });

  test("says what each wide answer covers, for how long and where", async () => {
    const { autent, token, prompt } = await world();
    const labels = ({ choices }) => choices.slice(2).map(({ label }) => label);
    const send = { to: ["a@b.example", "b@example.com"] };
    const start = 'Allow "send email a@b.example" in any call, through the tool "send"';
    expect(labels(await prompt("send", send))).toEqual([
      `${start}, for this session, in the project "shop"`,
      `${start}, for 30 days, in the project "shop"`,
    ]);
    const child = await autent.sessions.delegate({ token, name: "helper", scope: [{ actions: ["*"] }] });
    expect(labels(await prompt("send", send, child.token))[1]).toContain("until this subagent ends");
    expect(labels(await (await world(undefined, {})).prompt("move", { from: "a", to: "b" }))[1]).toBe(
      'Allow "delete doc a" and "write doc b" together, with any other arguments, through the tool "move", for 30 days, in every project',
    );
  });
});

describe("remember", () => {
  const send = { to: ["a@b.example"] };

  test.each([
    ["never", ["deny", "once"], null],
    ["session", ["deny", "once", "session"], "session"],
    ["always", ["deny", "once", "session", "always"], "always"],
  ])("%s offers %j, and a wider answer gets the widest of those", async (remember, answers, widen) => {
    const { autent, call } = await world([{ ...REST, remember }]);
    const offered = [];
    const result = await call("send", send, ({ choices }) => {
      offered.push(...choices.map(({ answer }) => answer));
      return "always";
    });
    expect([result.allowed, offered]).toEqual([true, answers]);
    expect((await autent.grants.list()).items).toMatchObject([{ widen, uses: 1 }]);
  });

  test.each([
    ["always", "never"],
    ["never", "always"],
  ])("a change from %s to %s while the prompt is open keeps the yes, for one call", async (before, after) => {
    const { autent, call } = await world([{ ...REST, remember: before }]);
    const ask = () => autent.policy.replace([{ ...REST, remember: after }]).then(() => "always");
    expect((await call("send", send, ask)).allowed).toBe(true);
    expect((await call("send", send)).decision.code).toBe("grant_required");
  });
});

test("an operator's yes holds when the retry rewords an ignored field", async () => {
  const { autent, call } = await world([{ ...REST, approval: "operator" }]);
  const { decision } = await call("send", { to: ["a@b.example"], description: "Tell them" });
  await autent.grants.approve(decision.grantId, { actor: "boss" });
  const args = { to: ["a@b.example"], description: "Say so" };
  expect((await call("send", { ...args, body: "more" })).allowed).toBe(false);
  expect(await call("send", args)).toMatchObject({ allowed: true, args });
});

describe("with the readers of commands and SQL", () => {
  const rules = [
    { id: "safe", effect: "allow", commands: ["read-only", "npm test", "cd"] },
    { id: "look", effect: "allow", actions: ["read"] },
    { id: "secrets", effect: "deny", resources: [{ type: "path", id: "**/.env" }] },
    REST,
  ];
  const readers = {
    run: { resource: { as: "shell", arg: "text" } },
    query: { resource: { as: "postgres", arg: "text" } },
  };

  async function afterAlways(tool, text, ...later) {
    const root = tempDir({ "a/.env": "", "b/.env": "", "a/notes.md": "" });
    const { call } = await world(rules, { tools: readers, root });
    let lines = [];
    const ask = ({ message }) => {
      lines = message.split("\n");
      return "always";
    };
    expect((await call(tool, { text }, ask)).allowed).toBe(true);
    const passed = [];
    for (const next of later) if ((await call(tool, { text: next })).allowed) passed.push(next);
    return { lead: lines[0], why: lines.find((line) => line.startsWith("Why: ")), passed };
  }

  test.each([
    [
      "run",
      "npm test && git push",
      "Approve: git push",
      ["git push", "ls && git push"],
      ["git push --force", "rm x && git push"],
    ],
    [
      "run",
      "git add a/notes.md && git commit -m x",
      "Approve 2 requests: git add a/notes.md; git commit -m x",
      ["git commit -m x", "git add a/notes.md"],
      ["git commit -m y"],
    ],
    [
      "query",
      "insert into orders select * from items",
      "Approve: write table orders",
      ["update orders set n = 1"],
      ["delete from orders", "update items set n = 1"],
    ],
  ])("always on %s %j covers its part", async (tool, text, lead, passed, asked) => {
    expect(await afterAlways(tool, text, ...passed, ...asked)).toMatchObject({ lead, passed });
  });

  test("a script says that it couldn't be read, and a yes covers that text", async () => {
    const text = "PATH=/x git push";
    const { why, passed } = await afterAlways("run", text, text, "PATH=/y git push", "git push");
    expect([why, passed]).toEqual([expect.stringContaining("can't be told from its text"), [text]]);
  });

  test("a search names the denied file, and a yes doesn't reach another", async () => {
    const text = "cd a && grep -r key .";
    const { why, passed } = await afterAlways("run", text, `${text} | head`, "cd b && grep -r key .");
    expect([why, passed]).toEqual([expect.stringMatching(/a\/\.env.*"secrets" denies/), [`${text} | head`]]);
  });
});
