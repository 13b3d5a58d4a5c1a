import { randomBytes, subtle } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { startConsole } from "@autent/server";
import { sqliteStore } from "@autent/sql/sqlite";
import { expect, onTestFinished, test, vi } from "vitest";
import { runCli, signedIn, tempDir } from "../../dev/src/helpers.ts";
import { consoleWithLink } from "./console-support.ts";

const key = randomBytes(32);
const secret = `whsec_${key.toString("base64")}`;
const eventually = (check) => vi.waitFor(check, { timeout: 20_000 });
/** Long enough for each process to look twice more. */
const settle = () => sleep(2200);
const ask = ({ autent, token }, id = "/private-name.md") =>
  autent.grants.request({
    token,
    action: "write",
    resource: { namespace: "files", type: "path", id },
    context: { tool: "write_file", args: { content: "private text" } },
  });

async function receiver(respond = (response, _count) => response.end()) {
  const got = [];
  const server = createServer(async (request, response) => {
    got.push({ path: request.url, headers: request.headers, body: await text(request) });
    respond(response, got.length);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { got, url: `http://127.0.0.1:${server.address().port}/private-hook` };
}

async function announcer(webhook, options = {}) {
  const world = await signedIn(options);
  const errors = [];
  const onError = (error) => errors.push(error.message);
  const server = await startConsole({ autent: world.autent, webhook: { secret, ...webhook }, onError });
  onTestFinished(() => server.close());
  return { ...world, server, errors };
}

test("an announcement is signed, links to the console, and has no argument or resource", async () => {
  const { got, url } = await receiver();
  const world = await announcer({ url });
  const grant = await ask(world);
  await eventually(() => expect(got).toHaveLength(1));
  const [{ headers, body }] = got;
  const [version, signature] = headers["webhook-signature"].split(",");
  const hmac = await subtle.importKey("raw", key, { name: "HMAC", hash: "SHA-256" }, false, ["verify"]);
  const signed = Buffer.from(`${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`);
  expect([version, await subtle.verify("HMAC", hmac, Buffer.from(signature, "base64"), signed)]).toEqual([
    "v1",
    true,
  ]);
  expect(Math.abs(headers["webhook-timestamp"] - Date.now() / 1000)).toBeLessThan(300);
  expect(JSON.parse(body)).toEqual({
    type: "grant.pending",
    timestamp: grant.requestedAt,
    data: {
      grantId: grant.id,
      principal: "user-1",
      client: "cli-1",
      subagents: [],
      tool: "write_file",
      expiresAt: grant.expiresAt,
      url: `${world.server.url}/console#${grant.id}`,
    },
  });
});

test("with a summary, it says what needs the yes", async () => {
  const { got, url } = await receiver();
  await ask(await announcer({ url, summary: true }), "/a\nb");
  await eventually(() => expect(got).toHaveLength(1));
  expect(JSON.parse(got[0].body).data.summary).toBe("write path /a\\u000ab");
  expect(got[0].body).not.toContain("private text");
});

test("in Slack's format, a caller's text is escaped plain text within Slack's limits", async () => {
  const { got, url } = await receiver();
  const { autent, token, server } = await announcer({
    url,
    format: "slack",
    secret: undefined,
    summary: true,
  });
  const markup = "<!channel> <@U1> <https://example.com|here> *b* @here";
  const child = await autent.sessions.delegate({ token, name: markup, scope: [{ actions: ["write"] }] });
  const { id } = await autent.grants.request({
    ...{ token: child.token, action: "write" },
    resource: { namespace: "files", type: "path", id: `/${"&".repeat(2000)}` },
    context: { tool: `a\n${"&\u200b".repeat(120)}`, args: { content: "private text" } },
  });
  await eventually(() => expect(got).toHaveLength(1));
  const { blocks, ...top } = JSON.parse(got[0].body);
  const text = `A call waits for approval. <${server.url}/console#${id}|Answer it in the console>`;
  expect(top).toEqual({ text, unfurl_links: false, unfurl_media: false });
  const [first, ...rest] = blocks.flatMap((block) => block.text ?? block.elements);
  expect(first).toEqual({ type: "mrkdwn", text, verbatim: true });
  expect(rest.map(({ text }) => text)).toEqual([
    expect.stringMatching(/^For: write path "\/&amp;/),
    expect.stringMatching(/^Tool: a\\u000a&amp;.*cut: \d+ more/),
    "Who: user-1 › &lt;!channel&gt; &lt;@U1&gt; &lt;https://example.com|here&gt; *b* @here, through cli-1",
    expect.stringContaining(id),
  ]);
  for (const each of rest) {
    expect(each).toMatchObject({ type: "plain_text", emoji: false });
    expect(each.text.length).toBeLessThanOrEqual(3000);
  }
  expect(got[0].body).not.toContain("private text");
});

test("the command posts to Slack with no secret, and shows the URL nowhere", async () => {
  const { got, url } = await receiver((response) => response.writeHead(404).end("no_service"));
  const dir = tempDir();
  await ask(await signedIn({ store: sqliteStore(join(dir, "auth.db")) }));
  const flags = ["--port", "0", "--db", "auth.db", "--webhook-format", "slack"];
  const { output } = await consoleWithLink(dir, flags, { AUTENT_WEBHOOK_URL: url });
  await eventually(() => expect(output.stderr).toContain("answered 404"));
  expect(got[0].body).toContain("Tool: write_file");
  expect(got[0].body).not.toMatch(/private|link=/);
  expect(output.stdout + output.stderr).not.toContain("private-hook");
});

test("instances on one database announce each grant once, and a new one repeats none", async () => {
  const { got, url } = await receiver();
  const file = join(tempDir(), "auth.db");
  const start = () => announcer({ url }, { store: sqliteStore(file) });
  const asker = await signedIn({ store: sqliteStore(file) });
  const ids = [];
  for (let n = 0; n < 12; n++) ids.push((await ask(asker, `/${n}`)).id);
  await Promise.all([start(), start(), start()]);
  await eventually(() => expect(got.length).toBeGreaterThanOrEqual(12));
  await start();
  await settle();
  expect(got.map(({ body }) => JSON.parse(body).data.grantId).sort()).toEqual(ids.sort());
});

test("a time-out is tried again under the same id, until it is taken", async () => {
  const { got, url } = await receiver((response, count) => count > 1 && response.end());
  const world = await announcer({ url, timeoutMs: 1500, retryDelaysMs: [0, 0, 0] });
  await ask(world);
  await eventually(() => expect(got).toHaveLength(2));
  await settle();
  expect(got.map(({ headers }) => headers["webhook-id"])).toEqual(
    Array(2).fill(got[0].headers["webhook-id"]),
  );
  expect(world.errors).toEqual([expect.stringContaining("no answer in 1500 ms")]);
});

test("a redirect isn't followed, retries end, and the log leaves out the URL", async () => {
  const { got, url } = await receiver((response) =>
    response.writeHead(307, { location: "/elsewhere" }).end(),
  );
  const world = await announcer({ url, retryDelaysMs: [0] });
  await ask(world);
  await eventually(() => expect(world.errors.at(-1)).toMatch(/answered 307\. That was the last attempt/));
  await settle();
  expect(got.map(({ path }) => path)).toEqual(["/private-hook", "/private-hook"]);
  expect(world.errors.join()).not.toContain("private-hook");
});

test.each([
  [{ url: "http://127.0.0.1/", secret: "hunter2" }, /secret.*whsec_/],
  [{ url: "http://name:hunter2@127.0.0.1/", secret }, /url.*no name or password/],
  [{ url: "http://127.0.0.1/hunter2", secret: undefined }, /secret.*whsec_/],
  [{ url: "http://127.0.0.1/hunter2", format: "teams" }, /format.*slack/],
  [{ url: "hunter2", secret }, /url.*http or https/],
])("a bad option stops start-up, and isn't quoted: %#", async (webhook, message) => {
  const { autent } = await signedIn();
  const error = await startConsole({ autent, webhook }).catch((error) => error);
  expect(error.message).toMatch(message);
  expect(error.message).not.toContain("hunter2");
});

test("the command won't take a webhook with no secret", async () => {
  const env = { AUTENT_WEBHOOK_URL: "http://127.0.0.1/", AUTENT_DB: join(tempDir(), "auth.db") };
  const { status, stderr } = await runCli(["console", "--port", "0"], { env });
  expect([status, stderr]).toEqual([2, expect.stringContaining("AUTENT_WEBHOOK_SECRET")]);
});
