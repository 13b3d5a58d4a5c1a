import { guard } from "@autent/mcp";
import { NodeStreamableHTTPServerTransport } from "@modelcontextprotocol/node";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { McpServer as McpServer2, requireScopes } from "@modelcontextprotocol/server";
import { createParser } from "eventsource-parser";
import { describe, expect, test } from "vitest";
import { signedIn } from "../../dev/src/helpers.ts";
import { listen, post, withSessions } from "./http.ts";
import { accept, codeOf, eventually } from "./support.ts";

const rules = [
  { id: "open", effect: "allow", tools: ["open", "asks"], principals: ["user-1"] },
  { id: "careful", effect: "ask", tools: ["careful"] },
];

/** One MCP session, which two users share. */
async function session(server, transport, options = {}, auth = undefined) {
  const { autent, token } = await signedIn({ rules });
  await autent.principals.register({ id: "user-2", type: "user" });
  const other = (await autent.sessions.issue({ principal: "user-2", client: "cli-1" })).token;
  await server.connect(guard(transport, { autent, server: "s", ...options }));
  const url = await listen((request, response) =>
    transport.handleRequest(Object.assign(request, { auth }), response),
  );
  const messages = [];
  async function send(as, body) {
    const headers = transport.sessionId ? { "mcp-session-id": transport.sessionId } : {};
    const response = await fetch(post(as, JSON.stringify(body), headers, url));
    const parser = createParser({ onEvent: ({ data }) => data && messages.push(JSON.parse(data)) });
    response.body
      .pipeThrough(new TextDecoderStream())
      .pipeTo(new WritableStream({ write: (text) => parser.feed(text) }))
      .catch(() => {});
    return response.status;
  }
  const next = (matches) => eventually(() => messages.find(matches) ?? Promise.reject(new Error("not yet")));
  const params = {
    protocolVersion: "2025-11-25",
    capabilities: { elicitation: {} },
    clientInfo: { name: "c", version: "1" },
  };
  await send(token, { jsonrpc: "2.0", id: 0, method: "initialize", params });
  return {
    token,
    other,
    send,
    next,
    code: async (id) => codeOf((await next((message) => message.id === id && message.result)).result),
  };
}

async function firstSdk(options?) {
  const runs = [];
  const server = new McpServer({ name: "s", version: "1" });
  for (const name of ["open", "careful"])
    server.registerTool(name, {}, () => runs.push(name) && { content: [] });
  server.registerTool("asks", {}, async ({ requestId }) => {
    const form = { message: "Sure?", requestedSchema: { type: "object", properties: {} } };
    runs.push((await server.server.elicitInput(form, { relatedRequestId: requestId })).action);
    return { content: [] };
  });
  return { runs, ...(await session(server, new StreamableHTTPServerTransport(withSessions), options)) };
}

const call = (id, name) => ({ jsonrpc: "2.0", id, method: "tools/call", params: { name } });

describe("over HTTP", () => {
  test("each request is judged by its own token, the members of a batch too", async () => {
    const { token, other, send, code, runs } = await firstSdk();
    await send(token, call(1, "open"));
    await send(other, [call(2, "open"), call(3, "open")]);
    await send("", call(4, "open"));
    expect(await Promise.all([1, 2, 3, 4].map(code))).toEqual(["ran", "deny", "deny", "session_required"]);
    expect(runs).toEqual(["open"]);
  });

  test("a token function sees the request's headers", async () => {
    const { token, send, code } = await firstSdk({
      token: ({ headers }) => headers.get("authorization").split("key-")[1],
    });
    await send(`key-${token}`, call(1, "open"));
    expect(await code(1)).toBe("ran");
  });

  test.each([
    ["our prompt", "careful", "grant_required", []],
    ["the server's own prompt", "asks", "ran", ["decline"]],
  ])(
    "%s can be answered or cancelled only by the caller who raised it",
    async (_name, tool, expected, ran) => {
      const { token, other, send, next, code, runs } = await firstSdk();
      await send(token, call(1, tool));
      const { id } = await next(({ method }) => method === "elicitation/create");
      await send(other, { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } });
      await send(other, { jsonrpc: "2.0", id, result: accept("always") });
      await send(token, { jsonrpc: "2.0", id, result: { action: "decline" } });
      expect([await code(1), runs]).toEqual([expected, ran]);
    },
  );

  test("the server's own scope check still runs", async () => {
    const runs = [];
    const server = new McpServer2({ name: "s", version: "1" });
    server.registerTool(
      "open",
      { scopeChallenge: requireScopes("admin") },
      () => runs.push(1) && { content: [] },
    );
    const options = { token: ({ headers }) => headers.get("authorization").slice(7) };
    const auth = { token: "t", clientId: "c", scopes: [] };
    const { token, send } = await session(
      server,
      new NodeStreamableHTTPServerTransport(withSessions),
      options,
      auth,
    );
    expect([await send(token, call(1, "open")), runs]).toEqual([403, []]);
  });
});
