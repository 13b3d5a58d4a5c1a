import { join } from "node:path";
import { guardHandler } from "@autent/mcp";
import { sqliteStore } from "@autent/sql/sqlite";
import { toNodeHandler } from "@modelcontextprotocol/node";
import { createMcpHandler, inputRequired, McpServer, ResourceTemplate } from "@modelcontextprotocol/server";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { signedIn, tempDir } from "../../dev/src/helpers.ts";
import { connectAs, httpTransport, listen, modernRequest, post } from "./http.ts";
import { accept, codeOf, decisionOf, eventually } from "./support.ts";

const rules = [
  { id: "tools", effect: "ask", tools: ["pay", "wizard"] },
  { id: "files", effect: "allow", tools: ["cat", "list"] },
  { id: "docs", effect: "allow", resources: [{ type: "resource", id: "doc://public/**" }] },
  {
    id: "drafts",
    effect: "ask",
    resources: [{ type: "resource", id: "doc://draft/**" }, { type: "prompt" }],
  },
];
const PUBLIC = { ttlMs: 60_000, cacheScope: "public" };

async function instance(file = join(tempDir(), "auth.db"), options = {}) {
  const root = await signedIn({ rules, store: sqliteStore(file) });
  const runs = [];
  const done = (run) => runs.push(run) && { content: [] };
  const inner = createMcpHandler(() => {
    const server = new McpServer(
      { name: "s", version: "1" },
      {
        capabilities: { resources: { subscribe: true } },
        cacheHints: { "tools/list": PUBLIC, "resources/read": PUBLIC },
      },
    );
    server.registerTool("pay", { inputSchema: z.object({ amount: z.number() }) }, ({ amount }, { mcpReq }) =>
      done({ amount, answers: mcpReq.inputResponses, state: mcpReq.requestState() }),
    );
    server.registerTool(
      "cat",
      { inputSchema: z.object({ path: z.string().meta({ "x-mcp-header": "Path" }) }) },
      done,
    );
    server.registerTool("list", { outputSchema: z.array(z.string()) }, () => ({
      content: [],
      structuredContent: [],
    }));
    server.registerTool("wizard", {}, ({ mcpReq }) => {
      if (mcpReq.inputResponses?.name)
        return done({ answers: mcpReq.inputResponses, state: mcpReq.requestState() });
      const name = inputRequired.elicit({
        message: "Name?",
        requestedSchema: { type: "object", properties: {} },
      });
      return inputRequired({ inputRequests: { name }, requestState: "the server's own" });
    });
    server.registerResource(
      "doc",
      new ResourceTemplate("doc://{area}/{name}", { list: undefined }),
      {},
      (uri) => {
        runs.push(uri.href);
        return { contents: [{ uri: uri.href, text: "text" }] };
      },
    );
    server.registerPrompt("greet", {}, () => runs.push("greet") && { messages: [] });
    return server;
  });
  const tools = { cat: { action: "read", resource: { type: "path", arg: "path" } } };
  const handler = guardHandler(inner, {
    autent: root.autent,
    server: "s",
    tools,
    root: "/no-such-root",
    ...options,
  });
  onTestFinished(() => handler.close());
  const send = async (method, params, token = root.token) =>
    (await handler.fetch(modernRequest(token, method, params))).json();
  return {
    ...{ ...root, file, runs, inner, handler, send },
    pay: async (more = {}, token?) =>
      (await send("tools/call", { name: "pay", arguments: { amount: 1 }, ...more }, token)).result,
    connect: async (answer?, kind = "2.x modern") =>
      connectAs(kind, httpTransport(kind, await listen(toNodeHandler(handler)), root.token), answer),
  };
}

const reply = ({ requestState, inputRequests }, decision = "once") => ({
  requestState,
  inputResponses: { [Object.keys(inputRequests)[0]]: accept(decision) },
});

describe("requestState", () => {
  test("works once, on any instance that shares the store, and never reaches the server", async () => {
    const a = await instance();
    const b = await instance(a.file);
    const retry = reply(await a.pay());
    const results = await Promise.all([b, a, b, a].map((each) => each.pay(retry, a.token)));
    expect(results.map(codeOf).sort()).toEqual(["invalid", "invalid", "invalid", "ran"]);
    expect([...a.runs, ...b.runs]).toEqual([{ amount: 1 }]);
    expect(codeOf(await b.pay(reply(await a.pay()), a.token))).toBe("ran");
    expect(results.map(({ resultType }) => resultType)).toEqual(results.map(() => "complete"));
  });

  test("is bound to its caller, its request and its store, and a failed try doesn't use it up", async () => {
    const { autent, pay, runs, token } = await instance();
    const retry = reply(await pay());
    const sibling = await autent.sessions.issue({ principal: "user-1", client: "cli-1" });
    const altered = retry.requestState.replace(
      /\.(.)([^.]+\.[^.]+)$/,
      (_all, first, rest) => `.${first === "A" ? "B" : "A"}${rest}`,
    );
    expect(codeOf(await pay(retry, sibling.token))).toBe("invalid");
    expect(codeOf(await pay({ ...retry, arguments: { amount: 1000 } }))).toBe("invalid");
    expect(codeOf(await pay({ ...retry, requestState: altered }))).toBe("invalid");
    expect(codeOf(await (await instance()).pay(retry, token))).toBe("invalid");
    expect((await pay({ inputResponses: retry.inputResponses })).resultType).toBe("input_required");
    expect(runs).toEqual([]);
    expect(codeOf(await pay(retry))).toBe("ran");
  });

  test("expires", async () => {
    const { pay, runs } = await instance();
    const retry = reply(await pay());
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 600_001 });
    onTestFinished(() => vi.useRealTimers());
    expect([decisionOf(await pay(retry)).reason, runs]).toEqual(["The requestState has expired.", []]);
  });

  test("a no, or no answer, can't be turned into a yes afterwards", async () => {
    const { pay, runs } = await instance();
    for (const [first, code] of [
      [(prompt) => reply(prompt, "deny"), "deny"],
      [({ requestState }) => ({ requestState }), "grant_required"],
    ]) {
      const prompt = await pay();
      expect([codeOf(await pay(first(prompt))), codeOf(await pay(reply(prompt)))]).toEqual([code, "invalid"]);
    }
    expect(runs).toEqual([]);
  });

  test.each([
    ["approve", "ran", 1],
    ["deny", "deny", 0],
  ])("with wait, a dismissed form's call follows an operator's %s", async (verb, code, times) => {
    const { pay, runs, autent } = await instance(undefined, { wait: "1m" });
    const { requestState } = await pay();
    const result = pay({ requestState, inputResponses: { autent_approval: { action: "cancel" } } });
    await eventually(async () =>
      expect((await autent.audit.list({ code: "grant_required" })).items).toHaveLength(2),
    );
    await autent.grants[verb]((await autent.grants.list()).items[0].id, { actor: "admin" });
    expect([codeOf(await result), runs.length]).toEqual([code, times]);
  });

  test("nests the server's own, so that each side asks once", async () => {
    const { connect, runs, autent } = await instance();
    const { call, prompts } = await connect(({ message }) =>
      message === "Name?" ? { action: "accept", content: {} } : accept("once"),
    );
    expect(codeOf(await call("wizard", {}))).toBe("ran");
    expect(prompts.map(({ message }) => message.split("\n")[0])).toEqual([
      "An agent needs your approval.",
      "Name?",
    ]);
    expect(runs).toEqual([
      { state: "the server's own", answers: { name: { action: "accept", content: {} } } },
    ]);
    expect((await autent.grants.list()).items).toMatchObject([{ uses: 1 }]);
  });

  test("a call that the server asks about pays its budget once", async () => {
    const { connect, runs, autent } = await instance();
    const limit = { sum: "args.amount", max: 10, per: "1d" };
    await autent.policy.put({ id: "budget", effect: "allow", priority: 1, tools: ["wizard"], limit });
    const { call } = await connect(() => ({ action: "accept", content: {} }));
    const codes = [];
    for (const amount of [6, 5, 4]) codes.push(codeOf(await call("wizard", { amount })));
    expect(codes).toEqual(["ran", "deny", "ran"]);
    expect(runs.map(({ state }) => state)).toEqual(["the server's own", "the server's own"]);
  });

  test("a later round is judged again, and works once", async () => {
    const { send, runs, autent } = await instance();
    const round = async (more?) => (await send("tools/call", { name: "wizard", ...more })).result;
    const untilLast = async () => reply(await round(reply(await round())));
    const last = await untilLast();
    expect([codeOf(await round(last)), codeOf(await round(last))]).toEqual(["ran", "invalid"]);
    const overtaken = await untilLast();
    await autent.policy.put({ id: "stop", effect: "deny", tools: ["wizard"] });
    expect([codeOf(await round(overtaken)), runs.length]).toEqual(["deny", 1]);
  });
});

describe("a modern connection", () => {
  test("is prompted for resources and prompts too", async () => {
    const { connect, runs } = await instance();
    const answers = ["once", "deny", "once"];
    const { client } = await connect(() => accept(answers.shift()));
    await client.readResource({ uri: "doc://draft/a" });
    await expect(client.readResource({ uri: "doc://draft/a" })).rejects.toMatchObject({ code: -31403 });
    await client.getPrompt({ name: "greet" });
    expect(runs).toEqual(["doc://draft/a", "greet"]);
  });

  test.each([{}, { elicitation: { url: {} } }])(
    "that can't show a form (%j) gets a pending grant",
    async (capabilities) => {
      const result = await (await instance()).pay({
        _meta: { "io.modelcontextprotocol/clientCapabilities": capabilities },
      });
      expect(decisionOf(result)).toMatchObject({ code: "grant_required", grantId: expect.any(String) });
    },
  );

  test("gets lists and reads that no cache may keep", async () => {
    const { send, inner, token } = await instance();
    for (const [method, params] of [
      ["tools/list", {}],
      ["resources/read", { uri: "doc://public/a" }],
    ]) {
      expect((await (await inner.fetch(modernRequest(token, method, params))).json()).result).toMatchObject(
        PUBLIC,
      );
      expect((await send(method, params)).result).toMatchObject({ ttlMs: 0, cacheScope: "private" });
    }
  });

  test("hears only of resources that it may still read, and of a policy change", async () => {
    const { connect, handler, autent } = await instance();
    const { client } = await connect();
    const heard = [];
    client.setNotificationHandler("notifications/resources/updated", ({ params }) => heard.push(params.uri));
    client.setNotificationHandler("notifications/tools/list_changed", () => heard.push("tools"));
    await expect(
      client.listen({ resourceSubscriptions: ["doc://public/a", "doc://secret/a"] }),
    ).rejects.toThrow(/autent refused/);
    await client.listen({
      toolsListChanged: true,
      resourceSubscriptions: ["doc://public/a", "doc://public/b"],
    });
    await autent.policy.put({ id: "stop", effect: "deny", resources: [{ id: "doc://public/a" }] });
    await eventually(() => expect(heard).toEqual(["tools"]));
    for (const uri of ["doc://secret/a", "doc://public/a", "doc://public/b"])
      handler.notify.resourceUpdated(uri);
    await eventually(() => expect(heard).toEqual(["tools", "doc://public/b"]));
  });

  test("keeps mirrored headers in step with a rewritten argument, and a false header false", async () => {
    const { connect, handler, token, runs } = await instance();
    const { client, call } = await connect();
    await client.listTools();
    await call("cat", { path: "a/../é" });
    await client.readResource({ uri: "doc://public/x/../y" });
    const lie = modernRequest(
      token,
      "tools/call",
      { name: "cat", arguments: { path: "b" } },
      { "mcp-param-path": "c" },
    );
    expect((await handler.fetch(lie)).status).toBe(400);
    expect(runs).toEqual([{ path: "/no-such-root/é" }, "doc://public/y"]);
  });

  test("sees a tool as the same one that a legacy client pinned", async () => {
    const { connect } = await instance();
    for (const kind of ["1.x", "2.x modern", "1.x"]) {
      expect((await (await connect(undefined, kind)).client.listTools()).tools).toHaveLength(4);
    }
  });

  test("keeps its HTTP statuses, and can't get a call through in a batch or behind a repeated key", async () => {
    const { handler, token, runs, autent } = await instance();
    const status = async (request, options?) => (await handler.fetch(request, options)).status;
    expect(await status(modernRequest(token, "no/such", {}))).toBe(404);
    expect(await status(modernRequest(token, "ping", {}))).toBe(404);
    expect(await status(new Request("http://127.0.0.1/mcp"))).toBe(405);
    const call =
      '{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"pay","arguments":{"amount":1}}}';
    for (const body of [
      `[${call}]`,
      call.replace('"name"', '"name":"cat","name"'),
      call.replace('"id":1,', ""),
      "{",
    ]) {
      expect(await status(post(token, body)), body).toBe(400);
    }
    expect(await status(post(token, "ignored"), { parsedBody: JSON.parse(call) })).toBe(200);
    expect(runs).toEqual([]);
    expect((await autent.audit.list({ code: "invalid" })).items).toHaveLength(5);
  });
});

describe("what a yes covers", () => {
  const tool = (id) => ({ action: "call", resource: { type: "job", id }, ignore: ["description"] });
  const tools = { pay: tool("pay"), wizard: tool("wizard") };

  test("a client is offered no more than the cap, and gets no more", async () => {
    const { autent, runs, connect } = await instance(undefined, { tools });
    await autent.policy.replace([{ id: "each", effect: "ask", tools: ["pay"], remember: "never" }]);
    const { call, prompts } = await connect(() => accept("always"));
    for (const amount of [1, 1]) expect(codeOf(await call("pay", { amount }))).toBe("ran");
    expect([runs.length, prompts.length]).toEqual([2, 2]);
    expect(prompts[0].message).toMatch(/^Approve: call job pay\n/);
    expect(prompts[0].requestedSchema.properties.decision).toMatchObject({
      enum: ["deny", "once"],
      description: expect.not.stringMatching(/session|always/),
    });
  });

  test("an ignored field may change from round to round, and no other", async () => {
    const { send, runs } = await instance(undefined, { tools });
    const round = async (args, more?) =>
      (await send("tools/call", { name: "wizard", arguments: args, ...more })).result;
    const answer = reply(await round({ description: "first" }));
    expect(codeOf(await round({ description: "first", force: true }, answer))).toBe("invalid");
    const second = await round({ description: "second" }, answer);
    expect([codeOf(await round(undefined, reply(second))), runs.length]).toEqual(["ran", 1]);
  });
});
