import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { signInFolder } from "@autent/gate/internal";
import { login, logout, signInFor } from "@autent/local/internal";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { toNodeHandler } from "@modelcontextprotocol/node";
import { createMcpHandler, McpServer } from "@modelcontextprotocol/server";
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { tempDir } from "../../dev/src/helpers.ts";
import { oauthServer } from "../../dev/src/oauth-server.ts";
import { browse } from "../../dev/src/sign-in.ts";

beforeEach(() => void vi.stubEnv("HOME", tempDir()));
afterEach(() => void vi.unstubAllEnvs());

const signIn = (url, options = {}, person = {}) =>
  login(url, { timeoutMs: 30_000, visit: (link) => void browse(link, person), ...options });

async function call(url, name = "read_note", auth = signInFor(url)) {
  const client = new Client({ name: "test", version: "1" });
  try {
    await client.connect(new StreamableHTTPClientTransport(new URL(url), { authProvider: auth }));
    return (await client.callTool({ name, arguments: { id: "a", text: "b" } })).content[0].text;
  } catch (error) {
    throw auth.explain(error);
  } finally {
    await client.close();
  }
}

async function listen(handler) {
  const server = createServer(handler);
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  onTestFinished(() => server.close().closeAllConnections());
  return { server, port: server.address().port, url: `http://127.0.0.1:${server.address().port}/mcp` };
}

const savedFiles = () => readdirSync(signInFolder()).map((name) => join(signInFolder(), name));

describe("login", () => {
  it("registers a native app, and saves a sign-in that only the user can read", async () => {
    const server = await oauthServer();
    expect(await signIn(server.url)).toMatchObject({ issuer: server.issuer });
    expect(server.registered).toMatchObject([
      { application_type: "native", token_endpoint_auth_method: "none" },
    ]);
    expect(await call(server.url)).toBe("note a");
    expect([signInFolder(), ...savedFiles()].map((path) => statSync(path).mode & 0o777)).toEqual([
      0o700, 0o600,
    ]);
  });

  it("uses a client that was registered by hand, and remembers it", async () => {
    const { server: free, port } = await listen(() => {});
    const client = { client_id: "mine", client_secret: "a-secret-of-mine" };
    const server = await oauthServer({
      clients: [{ ...client, redirect_uris: [`http://127.0.0.1:${port}/callback`] }],
    });
    await expect(signIn(server.url)).rejects.toThrow(/--client-id/);
    await expect(signIn(server.url, { client, port })).rejects.toThrow(/EADDRINUSE.*--callback-port/);
    free.close();
    await expect(signIn(server.url, { client: { ...client, client_secret: "wrong" }, port })).rejects.toThrow(
      /invalid_client/,
    );
    await signIn(server.url, { client, port, scope: "notes:read" });
    await signIn(server.url, { scope: "notes:read notes:write" });
    server.expireTokens();
    expect(await call(server.url, "write_note")).toBe("wrote a");
    expect(await logout(server.url)).toMatchObject({ revoked: true });
  });

  it("uses a metadata document's URL as the client's id, where the issuer takes one", async () => {
    const clientMetadataUrl = "https://127.0.0.1/autent.json";
    const client = {
      client_id: clientMetadataUrl,
      application_type: "native",
      token_endpoint_auth_method: "none",
    };
    const server = await oauthServer({
      clients: [{ ...client, redirect_uris: ["http://127.0.0.1/callback"] }],
    });
    await expect(signIn(server.url, { clientMetadataUrl })).rejects.toThrow(/--client-id/);
    await alterMetadata(server, { client_id_metadata_document_supported: true });
    await signIn(server.url, { clientMetadataUrl });
    expect(await call(server.url)).toBe("note a");
  });

  it("waits on past a visit with the wrong state", async () => {
    const server = await oauthServer();
    const pages = [];
    async function visit(link) {
      pages.push(await browse(link, { alter: (url) => url.searchParams.set("state", "other") }));
      pages.push(await browse(link));
    }
    await signIn(server.url, { visit: (link) => void visit(link) });
    await vi.waitFor(() =>
      expect(pages).toEqual([
        expect.stringMatching(/not the sign-in/),
        expect.stringMatching(/is signed in/),
      ]),
    );
    expect(server.events).toEqual(["authorization_code"]);
  });

  it.each([
    ["the person refuses", {}, { refuse: true }, /access_denied/],
    [
      "another issuer answers",
      {},
      { alter: (url) => url.searchParams.set("iss", "http://127.0.0.1:1") },
      /issuer/i,
    ],
    ["nobody comes", { timeoutMs: 1, visit() {} }, {}, /--timeout/],
  ])("keeps the earlier sign-in when %s", async (_, options, person, message) => {
    const server = await oauthServer();
    await signIn(server.url);
    await expect(signIn(server.url, options, person)).rejects.toThrow(message);
    expect(server.events).toEqual(["authorization_code"]);
    expect(await call(server.url)).toBe("note a");
  });

  it("shows no link that isn't a web page", async () => {
    const server = await oauthServer();
    await alterMetadata(server, { authorization_endpoint: "file:///nothing" });
    const visit = vi.fn();
    await expect(signIn(server.url, { visit })).rejects.toThrow(/not an https address/);
    expect(visit).not.toHaveBeenCalled();
  });

  it("tells an open server from a wrong address, and from one that takes a key", async () => {
    const open = await listen(
      toNodeHandler(createMcpHandler(() => new McpServer({ name: "open", version: "1" }))),
    );
    expect(await signIn(open.url)).toEqual({ server: open.url });
    const other = await listen((_, response) => response.writeHead(404).end());
    await expect(signIn(other.url)).rejects.toThrow(/HTTP 404/);
    const keyed = await listen((_, response) => response.writeHead(401).end());
    await expect(signIn(keyed.url)).rejects.toThrow(/--header-from-env/);
    await expect(signIn("notes")).rejects.toThrow(/whole URL/);
  });
});

async function alterMetadata(server, changes) {
  const metadata = await (await fetch(`${server.issuer}/.well-known/openid-configuration`)).json();
  server.beforeIssuer = (request, response) =>
    request.url.startsWith("/.well-known/") && response.end(JSON.stringify({ ...metadata, ...changes }));
}

describe("a saved sign-in", () => {
  it("is asked for by its command, and picked up once it is made", async () => {
    const server = await oauthServer();
    const auth = signInFor(server.url);
    await expect(call(server.url, "read_note", auth)).rejects.toThrow(`run: autent login ${server.url}`);
    expect(server.registered).toEqual([]);
    await signIn(server.url);
    expect(await call(server.url, "read_note", auth)).toBe("note a");
  });

  it("goes to its own server alone", async () => {
    const server = await oauthServer();
    await signIn(server.url);
    for (const url of [
      `${server.url}2`,
      `${server.url}/below`,
      `${server.url}?tenant=b`,
      `${server.issuer}/mcp`,
    ])
      expect(await signInFor(url).token()).toBeUndefined();
    expect(server.tokens).toContain(await signInFor(`${server.url}/`).token());
  });

  it("is renewed before it runs out, and once for calls that fail together", async () => {
    const server = await oauthServer();
    await signIn(server.url);
    server.expireTokens();
    await Promise.all([1, 2, 3, 4].map(() => call(server.url)));
    expect(server.events).toEqual(["authorization_code", "refresh_token"]);
    const [file] = savedFiles();
    const saved = JSON.parse(readFileSync(file, "utf8"));
    writeFileSync(file, JSON.stringify({ ...saved, tokens: { ...saved.tokens, renewAt: 1 } }));
    expect(await signInFor(server.url).token()).not.toBe(saved.tokens.access);
  });

  it("outlasts an issuer's outage, whose answer is not repeated", async () => {
    const server = await oauthServer();
    await signIn(server.url);
    server.expireTokens();
    server.beforeIssuer = (_, response) => response.writeHead(503).end(server.tokens.join(" "));
    const { message } = await call(server.url).catch((error) => error);
    expect(message).toMatch(/can't be renewed/);
    for (const token of server.tokens) expect(message).not.toContain(token);
    server.beforeIssuer = undefined;
    expect(await call(server.url)).toBe("note a");
  });

  it("names the command for a grant that has ended, a damaged file, and a missing scope", async () => {
    const server = await oauthServer({ scope: "notes:read" });
    await signIn(server.url);
    await expect(call(server.url, "write_note")).rejects.toThrow(
      `autent login ${server.url} --scope notes:read --scope offline_access --scope notes:write`,
    );
    await server.endGrants();
    await expect(call(server.url)).rejects.toThrow(/has ended.*autent login/);
    writeFileSync(savedFiles()[0], "{");
    await expect(call(server.url)).rejects.toThrow(/needs a sign-in.*autent login/);
    expect(server.ran).toEqual([]);
  });

  it("keeps a key in the URL, and a token that a server repeats, out of errors", async () => {
    const server = await oauthServer();
    await expect(call(`${server.url}?team=a&api_key=hunter2`)).rejects.toThrow(/^(?!.*hunter2).*team=a/);
    await signIn(server.url);
    const auth = signInFor(server.url);
    expect(auth.explain(new Error(`bad ${await auth.token()}`)).message).toBe("bad [secret]");
  });
});

describe("logout", () => {
  it.each([true, false])("removes the sign-in, when the issuer's revocation is %s", async (revocation) => {
    const server = await oauthServer({ revocation });
    await signIn(server.url);
    expect(await logout(server.url)).toMatchObject({ issuer: server.issuer, revoked: revocation });
    expect(server.events.includes("revoked")).toBe(revocation);
    expect(savedFiles()).toEqual([]);
    expect((await logout(server.url)).issuer).toBeUndefined();
  });
});
