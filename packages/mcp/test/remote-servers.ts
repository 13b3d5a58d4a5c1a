import { randomUUID } from "node:crypto";
import { toNodeHandler } from "@modelcontextprotocol/node";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { SSEServerTransport } from "@modelcontextprotocol/sdk/server/sse.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { SetLevelRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { createMcpHandler, McpServer as McpServer2 } from "@modelcontextprotocol/server";
import { z } from "zod";
import { listen } from "./http.ts";

const said = (text) => ({ content: [{ type: "text", text }] });

function eventStore() {
  const events = [];
  return {
    storeEvent: async (stream, message) => String(events.push({ stream, message })),
    async replayEventsAfter(last, { send }) {
      const { stream } = events[Number(last) - 1];
      for (const [at, event] of events.entries())
        if (at >= Number(last) && event.stream === stream) await send(String(at + 1), event.message);
      return stream;
    },
  };
}

/** A real SDK server on loopback: "session", "sse" or "modern". `before` may answer a request in its place. */
export async function remoteServer(kind) {
  const sessions = new Map();
  const remote = {
    runs: [],
    requests: [],
    servers: [],
    sessions,
    before: undefined,
    header: "Path",
    url: undefined,
  };
  function make() {
    const server = new (kind === "modern" ? McpServer2 : McpServer)(
      { name: "notes", version: "1" },
      { capabilities: { logging: {} } },
    );
    const tool = (name, work) => {
      const inputSchema = z.object({ path: z.string().optional().meta({ "x-mcp-header": remote.header }) });
      server.registerTool(name, { inputSchema }, ({ path = "" }, extra) => {
        remote.runs.push(`${name} ${path}`.trim());
        return work(path, extra);
      });
    };
    for (const name of ["read", "write", "erase"]) tool(name, said);
    tool("large", () => said("x".repeat(200_000)));
    tool("hang", async (_, extra) => {
      await new Promise((resolve) => (extra.mcpReq ?? extra).signal.addEventListener("abort", resolve));
      remote.runs.push("aborted");
      return said("");
    });
    tool("interview", async (_, { requestId }) => {
      const form = { message: "Name?", requestedSchema: { type: "object", properties: {} } };
      return said((await server.server.elicitInput(form, { relatedRequestId: requestId })).action);
    });
    tool("hang-up", (_, { closeSSEStream }) => {
      closeSSEStream();
      return said("resumed");
    });
    if (kind !== "modern")
      server.server.setRequestHandler(
        SetLevelRequestSchema,
        ({ params }) => remote.runs.push(params.level) && {},
      );
    remote.servers.push(server);
    return server;
  }
  const serve = {
    modern: toNodeHandler(createMcpHandler(make, { legacy: "reject" })),
    async session(request, response) {
      const id = request.headers["mcp-session-id"];
      if (id && !sessions.has(id)) return response.writeHead(404).end();
      const transport =
        sessions.get(id) ??
        new StreamableHTTPServerTransport({
          sessionIdGenerator: randomUUID,
          eventStore: eventStore(),
          onsessioninitialized: (given) => void sessions.set(given, transport),
          onsessionclosed: (given) => void sessions.delete(given),
        });
      if (!id) await make().connect(transport);
      await transport.handleRequest(request, response);
    },
    async sse(request, response) {
      if (request.method === "GET") {
        const transport = new SSEServerTransport("/messages", response);
        sessions.set(transport.sessionId, transport);
        return make().connect(transport);
      }
      const transport = sessions.get(new URL(request.url, remote.url).searchParams.get("sessionId"));
      return transport ? transport.handlePostMessage(request, response) : response.writeHead(404).end();
    },
  };
  remote.url = await listen((request, response) => {
    remote.requests.push(request);
    if (!remote.before?.(request, response)) void serve[kind](request, response);
  });
  return remote;
}
