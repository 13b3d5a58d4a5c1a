import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runCli, tempDir } from "../../dev/src/helpers.ts";
import {
  accept,
  codeOf,
  decisionOf,
  eventually,
  FILES_POLICY,
  filesProxy,
  operator,
  proxyArgs,
  rawProcess,
  referenceServer,
} from "./support.ts";

function project(policy = FILES_POLICY) {
  const dir = tempDir({ "autent.yaml": policy });
  mkdirSync(join(dir, "work/drafts"), { recursive: true });
  return {
    dir,
    drafts: () => readdirSync(join(dir, "work/drafts")).sort(),
    file: (name) => join(dir, "work/drafts", name),
  };
}

const draft = (name, content = "text") => ["write_file", { path: `drafts/${name}`, content }];
const inTurn =
  (...answers) =>
  () =>
    answers.shift() ?? accept("deny");

/** A client that sends what it likes, when it likes. */
async function rawClient(dir) {
  const peer = rawProcess(proxyArgs(dir, [referenceServer("filesystem"), dir]));
  const clientInfo = { name: "raw", version: "1" };
  await peer.request(0, "initialize", {
    protocolVersion: "2025-11-25",
    capabilities: { elicitation: {} },
    clientInfo,
  });
  const seen = new Set();
  return Object.assign(peer, {
    /** Starts a call, and gives a function that answers its prompt. */
    async prompted(id, [name, args]) {
      peer.write({ jsonrpc: "2.0", id, method: "tools/call", params: { name, arguments: args } });
      const prompt = await peer.next(
        (message) => message.method === "elicitation/create" && !seen.has(message),
      );
      seen.add(prompt);
      return (result) => peer.write({ jsonrpc: "2.0", id: prompt.id, result });
    },
  });
}

describe("prompts", () => {
  test("the form has one required field with no default, and shows hidden characters and cuts", async () => {
    const { dir } = project();
    const { call, prompts } = await filesProxy(dir, { answer: inTurn() });
    await call(...draft("a\u202etxt.exe\nTool: safe", `\u001b[2J${"x".repeat(5000)}`));
    const [{ message, requestedSchema }] = prompts;
    expect(requestedSchema.required).toEqual(["decision"]);
    expect(requestedSchema.properties.decision.enum).toEqual(["deny", "once", "session", "always"]);
    expect(requestedSchema.properties.decision).not.toHaveProperty("default");
    expect(message).toContain("a\\u202etxt.exe\\u000aTool: safe");
    expect(message).toMatch(/\[cut: \d+ more characters\]/);
    expect(message.match(/^Tool: .*/gm)).toEqual(["Tool: write_file"]);
    expect(message.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cf}]/u);
  });

  test("a long argument shows its head and tail, and how to read as much as was kept", async () => {
    const { dir } = project();
    const { call, prompts } = await filesProxy(dir, { answer: inTurn() });
    const text = (half) => `HEAD${"😀".repeat(half)}MIDDLE${"x".repeat(half)}TAIL`;
    for (const half of [1, 1000, 5000]) await call(...draft("a", text(half)));
    await call("write_file", { path: "drafts/a", content: Array(30).fill(text(1000)) });
    const [short, long, longer, huge] = prompts.map(({ message }) => message);
    expect(short).not.toContain("grant show");
    for (const message of [long, longer])
      expect(message).toMatch(/content: "HEAD(😀)+…\[cut: \d+ more characters]…x+TAIL"\n/);
    const [, id, db] = /\nTo read it whole, run: autent grant show (\S+) --db (.+)$/.exec(long);
    expect((await runCli(["grant", "show", id, "--db", db])).stdout).toContain(text(1000));
    expect(longer).toMatch(/\nOnly the first 4096 characters of each text .* autent grant show /);
    expect(huge).toMatch(/\nOnly the first 65536 characters of this call.* autent grant show /);
  });

  test("a legacy form leads with the part, labels each answer, and keeps to the rule's cap", async () => {
    const { dir, file } = project();
    const admin = await operator(dir);
    await admin.policy.replace([
      { id: "cap", effect: "ask", priority: 9, actions: ["write"], remember: "session" },
    ]);
    const { call, prompts } = await filesProxy(dir, { answer: inTurn(accept("always")) });
    expect(codeOf(await call(...draft("a")))).toBe("ran");
    const [{ message, requestedSchema }] = prompts;
    expect(message.split("\n")[0]).toBe(`Approve: write path ${file("a")}`);
    expect(requestedSchema.properties.decision).toMatchObject({
      enum: ["deny", "once", "session"],
      enumNames: [
        expect.any(String),
        expect.any(String),
        expect.stringMatching(/write path .* this session, in the project/),
      ],
    });
    expect((await admin.grants.list()).items).toMatchObject([{ widen: "session" }]);
  });

  test("an empty, declined or unexpected answer grants nothing, and leaves the grant pending", async () => {
    const { dir, drafts } = project();
    const peer = await rawClient(dir);
    const answers = [
      {},
      { action: "accept" },
      { action: "accept", content: {} },
      { action: "decline", content: { decision: "always" } },
      { action: "cancel" },
      ...["", "ONCE", "yes", true, ["once"]].map(accept),
    ];
    for (const [at, answer] of answers.entries()) {
      (await peer.prompted(at + 1, draft("a")))(answer);
      const { result } = await peer.answerTo(at + 1);
      expect(codeOf(result)).toBe("grant_required");
      expect(result.content[0].text).toMatch(/autent grant approve grt_.*autent console --open --db/);
    }
    expect(drafts()).toEqual([]);
    const { items } = await (await operator(dir)).grants.list();
    expect(items.map(({ state }) => state)).toEqual(["pending"]);
  });

  test("once covers those exact arguments, once", async () => {
    const { dir, file } = project();
    const { call, prompts } = await filesProxy(dir, { answer: inTurn(accept("once")) });
    expect(codeOf(await call(...draft("a", "first")))).toBe("ran");
    expect(readFileSync(file("a"), "utf8")).toBe("first");
    writeFileSync(file("a"), "untouched");
    expect(codeOf(await call(...draft("a", "first")))).toBe("deny");
    expect(codeOf(await call(...draft("a", "second")))).toBe("deny");
    expect([prompts.length, readFileSync(file("a"), "utf8")]).toEqual([3, "untouched"]);
    const [allowed] = (await (await operator(dir)).audit.list({ code: "allow" })).items;
    expect(allowed).toMatchObject({ tool: "write_file", channel: "client", grantId: expect.any(String) });
  });

  test.each([
    ["always", "ran", "3"],
    ["session", "grant_required", "2"],
  ])(
    "%s covers any arguments for that file alone, and after a restart gives: %s",
    async (answer, code, content) => {
      const { dir, file, drafts } = project();
      const first = await filesProxy(dir, { answer: inTurn(accept(answer)) });
      await first.call(...draft("a", "1"));
      await first.call(...draft("a", "2"));
      expect(first.prompts).toHaveLength(1);
      expect(codeOf(await first.call(...draft("b")))).toBe("deny");
      await first.client.close();
      expect(codeOf(await (await filesProxy(dir)).call(...draft("a", "3")))).toBe(code);
      expect([drafts(), readFileSync(file("a"), "utf8")]).toEqual([["a"], content]);
    },
  );

  test("two open prompts don't cross, and don't hold up other calls", async () => {
    const { dir, drafts } = project();
    const peer = await rawClient(dir);
    const [answerA, answerB] = [await peer.prompted(1, draft("a")), await peer.prompted(2, draft("b"))];
    const listing = await peer.request(3, "tools/call", {
      name: "list_directory",
      arguments: { path: "drafts" },
    });
    expect(codeOf(listing.result)).toBe("ran");
    answerB(accept("once"));
    expect(codeOf((await peer.answerTo(2)).result)).toBe("ran");
    answerA(accept("deny"));
    expect(codeOf((await peer.answerTo(1)).result)).toBe("deny");
    expect(drafts()).toEqual(["b"]);
  });

  test.each([
    ["once", "once", ["ran", "ran"]],
    ["deny", "once", ["deny", "ran"]],
    ["once", "deny", ["ran", "deny"]],
  ])("identical calls each follow their own answer: %s, %s", async (first, second, codes) => {
    const peer = await rawClient(project().dir);
    const [answerA, answerB] = [await peer.prompted(1, draft("a")), await peer.prompted(2, draft("a"))];
    answerA(accept(first));
    answerB(accept(second));
    expect([codeOf((await peer.answerTo(1)).result), codeOf((await peer.answerTo(2)).result)]).toEqual(codes);
  });

  test("a yes after a cancel runs nothing and grants nothing", async () => {
    const { dir, drafts } = project();
    const peer = await rawClient(dir);
    const answer = await peer.prompted(1, draft("a"));
    peer.write({ jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } });
    answer(accept("always"));
    await peer.next((message) => message.method === "notifications/cancelled");
    peer.child.stdin.end();
    await peer.exited;
    expect(drafts()).toEqual([]);
    expect(peer.messages.filter(({ id }) => id === 1)).toEqual([]);
    expect((await (await operator(dir)).grants.list()).items).toMatchObject([{ state: "pending" }]);
  });

  test.each([
    [
      "the session is revoked",
      "invalid",
      async (autent) => autent.sessions.revoke((await autent.sessions.list()).items[0].id),
    ],
    [
      "a deny rule is stored",
      "deny",
      (autent) => autent.policy.put({ id: "stop", effect: "deny", actions: ["write"] }),
    ],
    [
      "an operator says no",
      "deny",
      async (autent) => autent.grants.deny((await autent.grants.list()).items[0].id),
    ],
    ["the path becomes a link to another file", "deny", (_, file) => symlinkSync(file("other"), file("a"))],
  ])("a yes after %s runs nothing and grants nothing", async (_name, code, interfere) => {
    const { dir, file } = project();
    const peer = await rawClient(dir);
    const autent = await operator(dir);
    const answer = await peer.prompted(1, draft("a"));
    await interfere(autent, file);
    answer(accept("always"));
    expect(codeOf((await peer.answerTo(1)).result)).toBe(code);
    expect(existsSync(file("a"))).toBe(false);
    expect((await autent.grants.list({ state: "approved" })).items).toEqual([]);
  });

  test.each([
    ["a client that can't be asked", FILES_POLICY, undefined],
    [
      "approval: operator",
      FILES_POLICY.replace("effect: ask,", "effect: ask, approval: operator,"),
      () => accept("always"),
    ],
  ])(
    "with %s, the call is refused with a pending grant, and passes once that is approved",
    async (_name, policy, answer) => {
      const { dir, drafts } = project(policy);
      const { call, prompts } = await filesProxy(dir, { answer });
      const refusal = await call(...draft("a"));
      const { grantId } = decisionOf(refusal);
      expect(decisionOf(refusal)).toEqual({
        code: "grant_required",
        reason: expect.any(String),
        ruleIds: ["drafts"],
        grantId,
      });
      expect(refusal.content[0].text).toContain(`autent grant approve ${grantId}`);
      expect(refusal).not.toHaveProperty("structuredContent");
      expect(decisionOf(await call(...draft("a"))).grantId).toBe(grantId);
      expect([prompts, drafts()]).toEqual([[], []]);

      expect((await runCli(["grant", "approve", grantId, "--db", join(dir, "auth.db")])).status).toBe(0);
      expect(codeOf(await call(...draft("a", "other text")))).toBe("grant_required");
      expect(codeOf(await call(...draft("a")))).toBe("ran");
      expect(drafts()).toEqual(["a"]);
    },
  );

  test("with no policy file everything asks, and the database is still out of reach", async () => {
    const dir = tempDir({ "a.txt": "a" });
    const { call, prompts, client } = await filesProxy(dir, { flags: [], answer: () => accept("always") });
    expect(codeOf(await call("read_text_file", { path: join(dir, "a.txt") }))).toBe("ran");
    expect(prompts).toHaveLength(1);
    expect(codeOf(await call("read_text_file", { path: join(dir, "auth.db") }))).toBe("deny");
    await client.close();
    const autent = await operator(dir);
    await eventually(async () =>
      expect((await autent.sessions.list()).items).toMatchObject([{ state: "revoked" }]),
    );
  });
});
