import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { guard } from "@autent/mcp";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { cleanEnv, runCli, signedIn, tempDir } from "../../dev/src/helpers.ts";
import { serve } from "./answering.ts";
import { accept, codeOf, decisionOf, eventually, operator, proxyArgs, rawProcess } from "./support.ts";

const rules = [
  { id: "pay", effect: "ask", tools: ["pay"] },
  { id: "wire", effect: "ask", approval: "operator", tools: ["wire"] },
  { id: "docs", effect: "ask", resources: [{ type: "resource", id: "doc://**" }] },
  { id: "look", effect: "allow", tools: ["look"] },
];
const actor = { actor: "admin" };
const never = () => new Promise(() => {});

const pending = (autent, count = 1) =>
  eventually(async () => {
    const { items } = await autent.grants.list({ state: "pending" });
    expect(items).toHaveLength(count);
    return items[0].id;
  });

async function served(options = {}, results = {}) {
  const site = await serve(await signedIn({ rules }), results, { wait: "1m", ...options });
  /** Resolves with the call, once it is held with no prompt open. */
  const held = (name, args = {}, more = {}) =>
    new Promise((resolve) => {
      const onprogress = ({ message }) => {
        const [id] = /grt_[\w-]+/.exec(message) ?? [];
        if (id) resolve({ id, result });
      };
      const result = site.call(name, args, {}, { onprogress, ...more });
    });
  return { ...site, held, ran: () => site.seen.map(({ name, uri }) => name ?? uri) };
}

/** Forms that stay open until the test answers them. */
function openForms() {
  const forms = [];
  const answer = (_, { signal }) => new Promise((resolve) => forms.push({ resolve, signal }));
  return { forms, answer, open: (count) => eventually(() => expect(forms).toHaveLength(count)) };
}

describe("a call that waits", () => {
  test.each([
    ["no forms", "pay", {}, 0],
    ["an operator's rule", "wire", { answer: () => accept("once") }, 0],
    ["approval: operator", "pay", { answer: () => accept("once"), approval: "operator" }, 0],
    ["a form that is cancelled", "pay", { answer: () => ({ action: "cancel" }) }, 1],
    ["a form that is declined unseen", "pay", { answer: () => ({ action: "decline" }) }, 1],
    ["a form that is accepted empty", "pay", { answer: () => ({ action: "accept", content: {} }) }, 1],
    ["a form that fails", "pay", { answer: () => Promise.reject(new Error("no display")) }, 1],
    ["a form that times out", "pay", { answer: never, promptTimeout: 20 }, 1],
  ])("with %s, lets others pass and runs once it is approved", async (_, tool, options, forms) => {
    const { autent, call, held, ran, prompts } = await served(options);
    const { id, result } = await held(tool);
    await call("look", {});
    expect(ran()).toEqual(["look"]);
    await autent.grants.approve(id, actor);
    expect(codeOf(await result)).toBe("ran");
    expect([ran(), prompts.length]).toEqual([["look", tool], forms]);
  });

  test.each([
    ["its grant is denied", "deny", ({ autent }, id) => autent.grants.deny(id)],
    ["its grant is withdrawn", "deny", ({ autent }, id) => autent.grants.cancel(id)],
    ["its session is revoked", "invalid", ({ autent, session }) => autent.sessions.revoke(session.id)],
    [
      "a deny rule comes before the approval",
      "deny",
      async ({ autent }, id) => {
        await autent.policy.put({ id: "stop", effect: "deny", tools: ["pay"] });
        await autent.grants.approve(id, actor);
      },
    ],
  ])("is refused when %s", async (_, code, interfere) => {
    const site = await served();
    const { id, result } = await site.held("pay");
    await interfere(site, id);
    expect([codeOf(await result), site.ran()]).toEqual([code, []]);
  });

  test("is refused when the time is up, and a retry waits on the same grant", async () => {
    const { call, ran } = await served({ wait: 30 });
    const [first, second] = [await call("pay", {}), await call("pay", {})];
    expect(codeOf(first)).toBe("grant_required");
    expect([decisionOf(second), ran()]).toEqual([decisionOf(first), []]);
  });

  test("doesn't run after its cancel, and leaves the approval for a retry", async () => {
    const { autent, call, held, ran } = await served();
    const controller = new AbortController();
    const first = await held("pay", {}, { signal: controller.signal });
    const witness = await held("wire");
    controller.abort();
    await expect(first.result).rejects.toThrow();
    for (const { id } of [first, witness]) await autent.grants.approve(id, actor);
    await witness.result;
    expect(ran()).toEqual(["wire"]);
    expect(codeOf(await call("pay", {}))).toBe("ran");
  });

  test("of two identical calls, one approval runs one, and the other waits on", async () => {
    const { autent, held, ran } = await served();
    const [a, b] = [await held("pay"), await held("pay")];
    await autent.grants.approve(a.id, actor);
    await autent.grants.deny(await pending(autent));
    expect([codeOf(await a.result), codeOf(await b.result)].sort()).toEqual(["deny", "ran"]);
    expect(ran()).toEqual(["pay"]);
  });

  test.each(["resources/read", "resources/subscribe"])("%s waits too", async (method) => {
    const { autent, request, ran } = await served();
    const result = request(method, { uri: "doc://a/b" });
    await autent.grants.approve(await pending(autent), actor);
    await result;
    expect(ran()).toEqual(["doc://a/b"]);
  });

  test("the server's own progress goes on rising from ours", async () => {
    const heard = [];
    const site = await served(
      {},
      {
        async "tools/call"({ _meta: { progressToken } }) {
          for (const progress of [0, 0.5, 1]) {
            const params = { progressToken, progress, total: 1 };
            await site.server.notification({ method: "notifications/progress", params });
          }
          await eventually(() => expect(heard.filter(({ total }) => total)).toHaveLength(3));
          return { content: [] };
        },
      },
    );
    const result = site.call("pay", {}, {}, { onprogress: (each) => heard.push(each) });
    await site.autent.grants.approve(await pending(site.autent), actor);
    await result;
    const numbers = heard.map(({ progress }) => progress);
    expect(numbers.length).toBeGreaterThan(3);
    expect(numbers).toEqual([...new Set(numbers)].sort((a, b) => a - b));
    expect(heard.at(-1).total).toBe(numbers.at(-1));
  });

  test.each([{ wait: "soon" }, { wait: "2d" }, { approval: "nobody" }])("%o is an error", async (bad) => {
    const { autent } = await signedIn({ rules });
    expect(() => guard({}, { autent, server: "s", ...bad })).toThrow(Object.keys(bad)[0]);
  });
});

describe("an open prompt", () => {
  test("reports progress", async () => {
    const { forms, answer } = openForms();
    const { call } = await served({ answer, wait: undefined });
    const onprogress = () => forms[0].resolve(accept("once"));
    expect(codeOf(await call("pay", {}, {}, { onprogress }))).toBe("ran");
  });

  test.each(["session", "always"])(
    "is withdrawn, and its call goes on, after %s on a like call",
    async (wide) => {
      const { forms, answer, open } = openForms();
      const { call, ran } = await served({ answer, wait: undefined });
      const results = [1, 2, 2].map((amount) => call("pay", { amount }));
      await open(3);
      forms[0].resolve(accept(wide));
      expect((await Promise.all(results)).map(codeOf)).toEqual(["ran", "ran", "ran"]);
      expect([ran().length, forms.map(({ signal }) => signal.aborted)]).toEqual([3, [false, true, true]]);
    },
  );

  test.each([
    ["approve", "ran"],
    ["deny", "deny"],
  ])("is withdrawn after an operator's %s", async (verb, code) => {
    const { forms, answer, open } = openForms();
    const { autent, call, ran } = await served({ answer, wait: undefined });
    const result = call("pay", {});
    await open(1);
    await autent.grants[verb](await pending(autent), actor);
    expect([codeOf(await result), forms[0].signal.aborted]).toEqual([code, true]);
    expect(ran()).toEqual(code === "ran" ? ["pay"] : []);
  });

  test.each([
    ["deny", 0, accept("deny")],
    ["a decline, with time to read", 5000, { action: "decline" }],
  ])("%s is a no, which isn't held and can't be approved later", async (_, thoughtMs, reply) => {
    onTestFinished(() => void vi.useRealTimers());
    const answer = () => {
      vi.setSystemTime(Date.now() + thoughtMs);
      return reply;
    };
    const { autent, call, ran } = await served({ answer });
    expect([codeOf(await call("pay", {})), ran()]).toEqual(["deny", []]);
    expect((await autent.grants.list()).items).toMatchObject([{ state: "denied", channel: "client" }]);
  });

  test.each([
    ["deny", "deny", 0],
    ["once", "grant_required", 1],
  ])("dismissed after %s on an identical call, it gives %s", async (first, code, left) => {
    const { forms, answer, open } = openForms();
    const { autent, call } = await served({ answer, wait: undefined });
    const [a, b] = [call("pay", {}), call("pay", {})];
    await open(2);
    forms[0].resolve(accept(first));
    await a;
    forms[1].resolve({ action: "cancel" });
    const decision = decisionOf(await b);
    const { items } = await autent.grants.list({ state: "pending" });
    expect([decision.code, items.map(({ id }) => id)]).toEqual([code, Array(left).fill(decision.grantId)]);
  });

  test("a wide yes at another prompt lets a dismissed call go, but not a declined one", async () => {
    const replies = [{ action: "decline" }, { action: "cancel" }, accept("session")];
    const { autent, call, held, seen } = await served({ answer: () => replies.shift() });
    const [declined, dismissed] = [await held("pay", { amount: 1 }), await held("pay", { amount: 2 })];
    await call("pay", { amount: 3 });
    await dismissed.result;
    await autent.grants.deny(declined.id);
    expect(codeOf(await declined.result)).toBe("deny");
    expect(seen.map((each) => each.arguments.amount)).toEqual([3, 2]);
  });
});

describe("the proxy", () => {
  function project(...flags) {
    const dir = tempDir();
    const runs = join(dir, "runs");
    const server = [join(import.meta.dirname, "fixtures/stdio-server.mjs"), "2.x", runs];
    const ran = () => (existsSync(runs) ? readFileSync(runs, "utf8") : "");
    return { dir, ran, args: proxyArgs(dir, server, ["--wait", "1m", ...flags]) };
  }

  test.each([
    ["no forms", [], undefined, 0],
    ["a cancelled form", [], { action: "cancel" }, 1],
    ["--approval operator", ["--approval", "operator"], accept("once"), 0],
  ])("holds a modern call with %s until it is approved", async (_, flags, reply, expected) => {
    const { dir, ran, args } = project(...flags);
    const client = new Client(
      { name: "test", version: "1" },
      {
        capabilities: reply ? { elicitation: { form: {} } } : {},
        versionNegotiation: { mode: { pin: "2026-07-28" } },
      },
    );
    let forms = 0;
    if (reply) client.setRequestHandler("elicitation/create", () => ++forms && reply);
    await client.connect(
      new StdioClientTransport({ command: process.execPath, args, env: cleanEnv(), stderr: "ignore" }),
    );
    onTestFinished(() => client.close());
    const heard = [];
    const result = client.callTool({ name: "careful" }, { onprogress: ({ message }) => heard.push(message) });
    await eventually(() => expect(heard.join()).toContain("autent grant approve"));
    expect(ran()).toBe("");
    const autent = await operator(dir);
    await autent.grants.approve(await pending(autent), actor);
    expect((await result).content).toEqual([{ type: "text", text: "careful" }]);
    expect([ran(), forms]).toEqual(["careful\n", expected]);
  });

  test("ends a held call when the host leaves", async () => {
    const { dir, ran, args } = project();
    const peer = rawProcess(args);
    const result = peer.request(1, "tools/call", { name: "careful", _meta: { progressToken: 0 } });
    await peer.next(({ params }) => params?.progressToken === 0);
    peer.child.stdin.end();
    expect((await result).error.message).toContain("did not run");
    expect([await peer.exited, ran()]).toEqual([0, ""]);
    expect((await (await operator(dir)).audit.list({ code: "allow" })).items).toEqual([]);
  });

  test.each([
    ["--wait", "50", "such as 50s"],
    ["--approval", "nobody", "client, operator"],
  ])("%s %s is an error that names the fix", async (flag, value, fix) => {
    const { status, stderr } = await runCli(["proxy", flag, value, "--", "no-such-server"]);
    expect(status).not.toBe(0);
    expect(stderr).toContain(fix);
  });
});
