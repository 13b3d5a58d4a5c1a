import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { expect, onTestFinished, test } from "vitest";
import { CLI, cleanEnv, tempDir } from "../../dev/src/helpers.ts";
import { oauthServer } from "../../dev/src/oauth-server.ts";
import { runLogin } from "../../dev/src/sign-in.ts";

const POLICY = {
  version: 1,
  servers: { notes: {} },
  rules: [{ id: "all", effect: "allow", actions: ["*"] }],
};

async function setUp(options = {}) {
  const server = await oauthServer(options);
  const HOME = tempDir({ "autent.yaml": JSON.stringify(POLICY) });
  const env = { HOME, AUTENT_DB: join(HOME, "auth.db") };
  const said: string[] = [];
  onTestFinished(() => {
    for (const token of server.tokens) expect(said.join("")).not.toContain(token);
  });

  async function proxy(...flags: string[]) {
    const args = [CLI, "proxy", "--upstream", server.url, "--policy", join(HOME, "autent.yaml"), ...flags];
    const transport = new StdioClientTransport({
      command: process.execPath,
      args,
      env: cleanEnv(env),
      stderr: "pipe",
    });
    transport.stderr.on("data", (text) => said.push(String(text)));
    const client = new Client({ name: "test", version: "1" });
    onTestFinished(() => client.close());
    await client.connect(transport);
    async function call(name = "read_note", more = {}) {
      const text = await client.callTool({ name, arguments: { id: "a", text: "b", ...more } }).then(
        ({ content }) => content[0].text,
        (error) => error.message,
      );
      said.push(text);
      return text;
    }
    return { call, pid: transport.pid };
  }
  const login = async (...args: string[]) =>
    expect(await runLogin(server.url, { env, args })).toMatchObject({ status: 0 });
  await login();
  return { server, HOME, proxy, login };
}

test("proxies that share a rotating refresh token renew it once, and a killed one holds nobody up", async () => {
  const { server, proxy } = await setUp();
  const [doomed, ...others] = await Promise.all([proxy(), proxy(), proxy(), proxy()]);
  const all = [doomed, ...others];
  for (let round = 1; round <= 10; round++) {
    server.expireTokens();
    expect(await Promise.all(all.map(({ call }) => call()))).toEqual(all.map(() => "note a"));
    expect(server.events).toEqual(["authorization_code", ...Array(round).fill("refresh_token")]);
  }

  server.expireTokens();
  server.beforeIssuer = (_, response) => {
    server.beforeIssuer = undefined;
    process.kill(doomed.pid, "SIGKILL");
    response.destroy();
  };
  expect(await doomed.call()).toMatch(/closed/i);
  expect(await Promise.all(others.map(({ call }) => call()))).toEqual(others.map(() => "note a"));
  expect(server.events).not.toContain("revoked");
});

test("a running proxy names the command for a missing scope or an ended grant, and goes on once it has run", async () => {
  const { server, proxy, login } = await setUp({ scope: "notes:read" });
  const { call } = await proxy();
  const advice = await call("write_note");
  const flags = advice.split(`autent login ${server.url} `)[1].match(/^(--scope [\w:]+ ?)+/)[0];
  expect(server.ran).toEqual([]);
  await login(...flags.trim().split(" "));
  expect([await call("write_note"), await call()]).toEqual(["wrote a", "note a"]);

  await server.endGrants();
  expect(await call()).toContain(`autent login ${server.url}`);
  await login();
  expect(await call("write_note")).toBe("wrote a");
  expect(server.ran).toEqual(["write_note", "read_note", "write_note"]);
});

test.skipIf(process.platform !== "linux")(
  "a proxy keeps a call from the sign-in, even while it only observes",
  async () => {
    const { server, HOME, proxy } = await setUp();
    const { call } = await proxy("--observe");
    const folder = join(HOME, ".local/state/autent/sign-ins");
    expect(await call("write_note", { text: join(folder, readdirSync(folder)[0]) })).toMatch(
      /saved sign-ins/,
    );
    expect(server.ran).toEqual([]);
  },
);
