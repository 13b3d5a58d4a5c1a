import { createServer } from "node:http";
import { text as textOf } from "node:stream/consumers";
import { listTools } from "@autent/mcp/survey";
import { describe, expect, onTestFinished, test } from "vitest";
import { RemoteServer } from "../src/remote/remote-server.ts";
import { Target } from "../src/remote/target.ts";
import { stringifyExact, tryParseExact } from "../src/wire/exact-json.ts";
import { listen, MODERN } from "./http.ts";
import { remoteServer } from "./remote-servers.ts";
import { eventually } from "./support.ts";

const KINDS = ["session", "sse", "modern"];
const KEY = "k3y-0f-the-us3r-12345";
const clientInfo = { name: "test", version: "1" };
const _meta = {
  "io.modelcontextprotocol/protocolVersion": MODERN,
  "io.modelcontextprotocol/clientCapabilities": {},
};
const patience = { timeoutMs: 30_000, interrupted: new Promise(() => {}), client: clientInfo };

function lineTo(options, isModern = false) {
  const [heard, troubles] = [[], []];
  const ends = {
    onMessage: (it) => void heard.push(it),
    onTrouble: (it) => troubles.push(it),
    maxBytes: 100_000,
  };
  const server = new RemoteServer(options, ends);
  onTestFinished(() => server.close());
  let last = 0;
  const tell = (method, params?) => server.send({ jsonrpc: "2.0", method, params });
  async function ask(method, params, id = ++last) {
    await server.send({ jsonrpc: "2.0", id, method, params: isModern ? { ...params, _meta } : params });
    return heard.find((it) => it.id === id && !it.method);
  }
  const call = (name, path?, id?) => ask("tools/call", { name, arguments: { path } }, id);
  return { server, heard, troubles, tell, ask, call };
}

async function connected(kind, options = {}, before?) {
  const remote = await remoteServer(kind);
  remote.before = before;
  const line = lineTo({ url: remote.url, ...options }, kind === "modern");
  if (kind !== "modern") {
    await line.ask("initialize", {
      protocolVersion: "2025-11-25",
      capabilities: { elicitation: {} },
      clientInfo,
    });
    await line.tell("notifications/initialized");
  }
  return { remote, ...line };
}

const answering =
  (status, headers = {}, body = "") =>
  (request, response) =>
    request.method === "POST" && response.writeHead(status, headers).end(body);

describe.each(KINDS)("a %s server", (kind) => {
  test("is surveyed with its headers, and nothing is called", async () => {
    const remote = await remoteServer(kind);
    const { title, tools } = await listTools({ url: remote.url, headers: { "X-Key": KEY }, ...patience });
    expect([title, tools[0].name, remote.runs]).toEqual(["notes", "read", []]);
    expect(new Set(remote.requests.map(({ headers }) => headers["x-key"]))).toEqual(new Set([KEY]));
  });

  test("stops a call that is cancelled", async () => {
    const { remote, call, tell } = await connected(kind);
    const answer = call("hang", undefined, 70);
    await eventually(() => expect(remote.runs).toEqual(["hang"]));
    await tell("notifications/cancelled", { requestId: 70 });
    await eventually(() => expect(remote.runs).toEqual(["hang", "aborted"]));
    expect(await answer).toBeUndefined();
  });

  test("that refuses is explained, is not asked twice, and serves again afterwards", async () => {
    const { remote, call, troubles } = await connected(kind, { headers: { "X-Key": KEY } });
    await call("read", "first");
    const echo = JSON.stringify({ error: { code: 1, message: `bad key ${KEY}` } });
    for (const [status, headers, expected] of [
      [401, {}, /did not run.*401.*autent login http/],
      [
        403,
        { "www-authenticate": 'Bearer error="insufficient_scope", scope="notes"' },
        /did not run.*scope "notes"/,
      ],
      [429, { "retry-after": "7" }, /did not run.*429.*in 7 s/],
      [502, {}, /may have run.*502/],
    ]) {
      remote.before = answering(status, headers, echo);
      remote.requests.length = 0;
      const { error } = await call("write");
      expect(error.message).toMatch(expected);
      expect(JSON.stringify([error, troubles])).not.toContain(KEY);
      expect(remote.requests.filter(({ method }) => method === "POST")).toHaveLength(1);
    }
    remote.before = undefined;
    await call("read", "last");
    expect(remote.runs).toEqual(["read first", "read last"]);
  });

  test("that answers too much fails that call alone", async () => {
    const { call, remote } = await connected(kind);
    expect((await call("large")).error.message).toMatch(/may have run.*limits\.messageBytes/);
    expect((await call("read", "a")).result.content[0].text).toBe("a");
    expect(remote.runs).toEqual(["large", "read a"]);
  });

  test("that dies during a call is said to have perhaps run it", async () => {
    const { remote, call } = await connected(kind);
    const answer = call("hang");
    await eventually(() => expect(remote.runs).toEqual(["hang"]));
    remote.sessions.clear();
    for (const { socket } of remote.requests) socket.destroy();
    expect((await answer).error.message).toMatch(/may have run/);
    await call("read");
    expect(remote.runs.filter((run) => run !== "aborted")).toEqual(["hang", "read"]);
  });

  test("is not followed to another origin", async () => {
    const other = await remoteServer(kind);
    const { remote, call } = await connected(kind, { headers: { "X-Key": KEY } });
    remote.before = answering(307, { location: other.url.href });
    expect((await call("write")).error.message).toMatch(/did not run.*redirect/);
    expect(other.requests).toEqual([]);
  });
});

describe.each(["session", "sse"])("a legacy %s server", (kind) => {
  test("gets the agreed version and its cookie", async () => {
    const setCookie = (_, response) => void response.setHeader("set-cookie", "node=b; Path=/");
    const { remote, call } = await connected(kind, {}, setCookie);
    await call("read");
    expect(remote.requests.at(-1).headers).toMatchObject({
      "mcp-protocol-version": "2025-11-25",
      cookie: "node=b",
    });
  });

  test("that forgot the session gets one new one, and each call once", async () => {
    const { remote, call, heard } = await connected(kind);
    remote.sessions.clear();
    const answers = await Promise.all(["a", "b", "c"].map((path) => call("write", path)));
    expect(answers.map(({ result }) => result.content[0].text)).toEqual(["a", "b", "c"]);
    expect(remote.runs.sort()).toEqual(["write a", "write b", "write c"]);
    expect(remote.sessions.size).toBe(1);
    expect(heard.map(({ method }) => method)).toContain("notifications/tools/list_changed");
  });

  test("that forgot the session is told its log level again", async () => {
    const { remote, ask } = await connected(kind);
    await ask("logging/setLevel", { level: "error" });
    remote.sessions.clear();
    await ask("ping", {});
    await eventually(() => expect(remote.runs).toEqual(["error", "error"]));
  });

  test("can notify and ask the client, and no answer reaches a session that didn't ask", async () => {
    const { remote, call, heard, server } = await connected(kind);
    await eventually(() => {
      remote.servers[0].sendToolListChanged();
      expect(heard.map(({ method }) => method)).toContain("notifications/tools/list_changed");
    });
    const prompts = () => heard.filter(({ method }) => method === "elicitation/create");
    void call("interview");
    await eventually(() => expect(prompts()).toHaveLength(1));
    remote.sessions.clear();
    const second = call("interview");
    await eventually(() => expect(prompts()).toHaveLength(2));
    for (const [at, action] of ["accept", "decline"].entries())
      await server.send({ jsonrpc: "2.0", id: prompts()[at].id, result: { action, content: {} } });
    expect((await second).result.content[0].text).toBe("decline");
  });
});

test("a stream that the server closes is resumed, and the session is ended at the close", async () => {
  const { remote, call, server } = await connected("session");
  expect((await call("hang-up")).result.content[0].text).toBe("resumed");
  await server.close();
  expect([remote.runs, remote.sessions.size]).toEqual([["hang-up"], 0]);
});

test.each([400, 404])(
  "a tool's own error under HTTP %s is passed on, and the call is not repeated",
  async (status) => {
    const { remote, call } = await connected("session");
    const error = { code: -32000, message: "The booking was made, but its session has no room." };
    remote.before = answering(status, {}, JSON.stringify({ jsonrpc: "2.0", id: 70, error }));
    remote.requests.length = 0;
    expect((await call("write", "a", 70)).error).toEqual(error);
    expect(remote.requests.filter(({ method }) => method === "POST")).toHaveLength(1);
  },
);

test("a modern server gets arguments in headers, with no list first and after its schema changes", async () => {
  const { remote, call } = await connected("modern");
  await call("read", "é.txt");
  expect(remote.requests.at(-1).headers["mcp-param-path"]).toBe("=?base64?w6kudHh0?=");
  remote.header = "File";
  await call("read", "b");
  expect(remote.requests.at(-1).headers["mcp-param-file"]).toBe("b");
  expect(remote.runs).toEqual(["read é.txt", "read b"]);
});

test.each(["application/json", "text/event-stream"])("numbers pass as written, in %s", async (type) => {
  const numbers = '{"big":12345678901234567890,"one":1.0}';
  const request = `{"jsonrpc":"2.0","id":9007199254740993,"method":"tools/call","params":{"arguments":${numbers}}}`;
  const answer = `{"jsonrpc":"2.0","id":9007199254740993,"result":${numbers}}`;
  const bodies = [];
  const url = await listen(async (incoming, response) => {
    bodies.push(await textOf(incoming));
    response
      .writeHead(200, { "content-type": type })
      .end(type.includes("json") ? answer : `data: ${answer}\n\n`);
  });
  const { server, heard } = lineTo({ url });
  await server.send(tryParseExact(request).value);
  expect([bodies, heard.map(stringifyExact)]).toEqual([[request], [answer]]);
});

test.each([
  [200, "text/html", "<p>Hello</p>"],
  [200, "application/json", "{"],
  [200, "application/json", '{"jsonrpc":"2.0","id":"other","result":{}}'],
  [200, "text/event-stream", ": nothing\n\n"],
  [200, "text/event-stream", 'data: {"jsonrpc":"2.0","id":1}\n\n'],
  [202, "text/event-stream", ""],
  [204, "text/plain", ""],
])("a call that gets %s %s %j is still answered", async (status, type, body) => {
  const { call } = lineTo({ url: await listen(answering(status, { "content-type": type }, body)) });
  expect((await call("write")).error.message).toMatch(/may have run/);
});

test("a server that is down is named without the secrets in its URL", async () => {
  const closed = createServer();
  await new Promise((resolve) => closed.listen(0, "127.0.0.1", resolve));
  const url = `http://ann:${KEY}@127.0.0.1:${closed.address().port}/${KEY}/mcp?key=${KEY}`;
  await new Promise((resolve) => closed.close(resolve));
  const { call, troubles } = lineTo({ url });
  const { message } = (await call("write")).error;
  const surveyed = await listTools({ url, ...patience }).catch((error) => error.message);
  expect(message).toMatch(/did not run/);
  for (const text of [message, surveyed, ...troubles]) {
    expect(text).toMatch(/can't be reached \(ECONNREFUSED\)/);
    expect(text).not.toContain(KEY);
  }
});

test("credentials are for https or loopback, unless the user chose otherwise", async () => {
  const url = "http://notes.invalid/mcp";
  for (const options of [
    { url, headers: { "X-Key": KEY } },
    { url: `${url}?apiKey=1` },
    { url: "http://a:b@notes.invalid" },
  ]) {
    expect(() => new Target(options)).toThrow(/--allow-http/);
    expect(new Target({ ...options, allowHttp: true }).url.hostname).toBe("notes.invalid");
  }
  expect(new Target({ url: `${url}?page=2` }).url.search).toBe("?page=2");
  await expect(new Target({ url, auth: { token: async () => KEY } }).auth.token()).rejects.toThrow(
    /--allow-http/,
  );
});
