import { once } from "node:events";
import { chmodSync, existsSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { startConsole } from "@autent/server";
import { startLocalConsole } from "@autent/server/internal";
import { expect, onTestFinished, test, vi } from "vitest";
import { runCli, signedIn, tempDir } from "../../dev/src/helpers.ts";
import { consoleWithLink } from "./console-support.ts";

const secretOf = (link) => link.split("#link=")[1];
const send = (url, path, { key = "", body = undefined } = {}) =>
  fetch(new URL(`/console/api/${path}`, url), {
    method: body ? "POST" : "GET",
    body: body && JSON.stringify(body),
    headers: { "content-type": "application/json", "x-console-key": key },
  });
const spend = (link, at = link) => send(at, "sign-in", { body: { link: secretOf(link) } });
const keyFor = async (link) => (await (await spend(link)).json()).key;

async function setUp() {
  const world = await signedIn({
    rules: [{ id: "ask", effect: "ask", actions: ["write"], approval: "operator", remember: "session" }],
  });
  const server = await startLocalConsole("user-1", { autent: world.autent });
  onTestFinished(() => server.close());
  return { ...world, server, url: server.url };
}

test("a link answers the user's own agent within the rule's cap, does nothing else, and stores no access", async () => {
  const { autent, token, session, server, url } = await setUp();
  const call = { token, action: "write", resource: { namespace: "files", type: "path", id: "/a" } };
  const { id } = await autent.grants.request(call);
  const before = await autent.audit.heads();
  const key = await keyFor(server.newLink().url);
  expect(await autent.audit.heads()).toEqual(before);

  for (const path of ["sessions", "audit", "verification"])
    expect((await send(url, path, { key })).status).toBe(403);
  expect((await send(url, `sessions/${session.id}/revoke`, { key, body: {} })).status).toBe(403);
  expect((await send(url, `grants/${id}`, { key, body: { answer: "always" } })).ok).toBe(false);
  expect((await autent.authorize(call)).code).toBe("grant_required");

  await send(url, `grants/${id}`, { key, body: { answer: "once" } });
  expect(await autent.grants.get(id)).toMatchObject({ actor: "user-1", channel: "operator" });
  expect((await autent.authorize(call)).code).toBe("allow");
  expect((await autent.sessions.list({})).items).toHaveLength(1);
});

test("a link is spent once, and not by a preview or a wrong guess", async () => {
  const { server, url } = await setUp();
  const link = server.newLink().url;
  expect((await fetch(link)).status).toBe(200);
  expect((await spend(`${link}x`)).status).toBe(401);
  expect((await send(url, "me", { key: secretOf(link) })).status).toBe(401);
  const answers = await Promise.all([spend(link), spend(link), spend(link)]);
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 401, 401]);
});

test("a link ends at a newer one or after five minutes, while its sign-in lasts until a sign-out", async () => {
  const { server, url } = await setUp();
  const key = await keyFor(server.newLink().url);
  const [replaced, late] = [server.newLink().url, server.newLink().url];
  expect((await spend(replaced)).status).toBe(401);
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 5 * 60_000 });
  onTestFinished(() => void vi.useRealTimers());
  expect((await (await spend(late)).json()).error.message).toContain("press Enter");
  expect((await send(url, "me", { key })).status).toBe(200);
  await send(url, "sign-out", { key, body: {} });
  expect((await send(url, "me", { key })).status).toBe(401);
});

test("no other console on the database takes the link or its key", async () => {
  const { autent, server } = await setUp();
  const key = await keyFor(server.newLink().url);
  const link = server.newLink().url;
  for (const other of [await startConsole({ autent }), await startLocalConsole("user-1", { autent })]) {
    onTestFinished(() => other.close());
    expect((await spend(link, other.url)).status).toBe(401);
    expect((await send(other.url, "me", { key })).status).toBe(401);
  }
});

test.each([
  [["--host", "0.0.0.0"], /--open works on loopback alone/],
  [["--public-url", "https://console.example.com"], /--open works on loopback alone/],
  [["--url", "http://127.0.0.1:1"], /A service has a console of its own/],
])("the command gives no link with %j", async (flags, message) => {
  const env = { XDG_STATE_HOME: tempDir(), BROWSER: "none", AUTENT_TOKEN: "any" };
  const { status, stdout, stderr } = await runCli(["console", "--open", "--port", "0", ...flags], { env });
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
});

test("on a fresh database it moves off the usual port if that is taken, but keeps to one that was asked for", async () => {
  const holder = createServer().listen(7320, "127.0.0.1");
  // Something else may hold it already, which serves as well.
  await once(holder, "listening").catch(() => {});
  onTestFinished(() => void holder.close());
  const dir = tempDir();
  const { link, pressEnter, stop, output } = await consoleWithLink(dir, []);
  expect(new URL(link).port).not.toBe("7320");
  expect((await send(link, "grants", { key: await keyFor(link) })).status).toBe(200);
  expect((await spend(await pressEnter())).status).toBe(200);
  expect([await stop(), output.stderr]).toEqual([0, ""]);
  expect(output.stdout).not.toContain("set-password");

  const env = { XDG_STATE_HOME: dir, BROWSER: "none" };
  expect((await runCli(["console", "--open", "--port", "7320"], { env })).stderr).toContain("EADDRINUSE");
});

test.skipIf(process.platform === "win32")(
  "the browser's command line names a private file, which goes once the link is spent",
  async () => {
    const dir = tempDir({ browser: '#!/bin/sh\necho "$@" > part && mv part opened\n' });
    chmodSync(join(dir, "browser"), 0o755);
    const { link } = await consoleWithLink(dir, undefined, { BROWSER: join(dir, "browser") });
    const given = await vi.waitFor(() => readFileSync(join(dir, "opened"), "utf8").trim(), 20_000);
    const file = fileURLToPath(given);
    expect(given).not.toContain(secretOf(link));
    expect(readFileSync(file, "utf8")).toContain(link);
    expect([file, dirname(file)].map((path) => statSync(path).mode & 0o077)).toEqual([0, 0]);
    await spend(link);
    await vi.waitFor(() => expect(existsSync(file)).toBe(false), 20_000);
  },
);

test("a browser that can't be started leaves the printed link working", async () => {
  const dir = tempDir();
  const { link } = await consoleWithLink(dir, undefined, { BROWSER: join(dir, "missing") });
  expect((await spend(link)).status).toBe(200);
});
