import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sealEvent } from "@autent/core";
import { sqliteStore } from "@autent/sql/sqlite";
import Database from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { CLI, cleanEnv, runCli, signedIn, tempDir } from "../../dev/src/helpers.ts";
import { eventually } from "../../mcp/test/support.ts";

async function setUp(options = {}) {
  const cwd = tempDir();
  const file = join(cwd, "a.db");
  const root = await signedIn({
    store: sqliteStore(file),
    rules: [{ id: "ask", effect: "ask", actions: ["write"] }],
    ...options,
  });
  const request = (id, tool = "t") => ({
    token: root.token,
    action: "write",
    resource: { namespace: "n", type: "doc", id },
    context: { tool, args: { id } },
  });
  function start(...args) {
    const child = spawn(process.execPath, [CLI, ...args, "--db", file], { env: cleanEnv() });
    onTestFinished(() => child.kill());
    let output = "";
    child.stdout.on("data", (text) => {
      output += text;
    });
    return { child, shows: (text) => eventually(() => expect(output).toContain(text)), output: () => output };
  }
  return {
    ...root,
    cwd,
    file,
    request,
    start,
    run: (...args) => runCli([...args, "--db", file], { cwd, env: { XDG_STATE_HOME: cwd } }),
  };
}

test("export is whole and filtered, and no CSV cell can be a formula or a row of its own", async () => {
  const { autent, request, run, cwd } = await setUp();
  const names = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", 'a";=1', "a\r\n=1,b"];
  for (const name of names) await autent.authorize(request(name, name));
  for (let n = 0; n < 1100; n++) await autent.authorize(request("plain"));
  const lines = (await run("audit", "export", "--type", "decision", "--since", "1h")).stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([lines.length, ...lines.slice(0, names.length).map(({ tool }) => tool)]).toEqual([1108, ...names]);

  await run("audit", "export", "--code", "grant_required", "--out", "a.csv");
  const csv = readFileSync(join(cwd, "a.csv"), "utf8");
  expect(csv.trim().split(/\r\n|\r|\n/)).toHaveLength(1109);
  expect(csv).toContain(",'=1+1,");
  expect(csv).not.toMatch(/[,;][\s"]*[=+@-]/);
  expect((await run("audit", "export", "--out", "a.csv")).stderr).toMatch(/never overwritten/);
});

test("a checkpoint catches a cut tail and a recomputed chain, which verify alone can't", async () => {
  const { autent, request, run, file, cwd } = await setUp();
  await autent.authorize(request("a"));
  await run("audit", "checkpoint", "--out", "head");
  const statuses = async () => [
    (await run("audit", "verify")).status,
    (await run("audit", "verify", "--checkpoint", "head", "--key", "autent/checkpoint.key.pub")).status,
  ];
  expect(await statuses()).toEqual([0, 0]);

  const db = new Database(file);
  onTestFinished(() => db.close());
  const [last, previous] = (await autent.audit.list({ order: "desc" })).items;
  const forged = sealEvent({ ...last, code: "allow" }, 0, previous);
  db.prepare("update autent_audit set code = 'allow', hash = ? where id = ?").run(forged.hash, last.id);
  expect(await statuses()).toEqual([0, 1]);
  db.prepare("delete from autent_audit where id = ?").run(last.id);
  expect(await statuses()).toEqual([0, 1]);

  await run("audit", "checkpoint", "--key", "other.key", "--out", "forged");
  writeFileSync(join(cwd, "head"), readFileSync(join(cwd, "forged")));
  expect((await run("audit", "verify", "--checkpoint", "head")).stderr).toMatch(/not signed with the key/);
});

test("prune removes what is old and leaves the chain verifiable", async () => {
  let now = Date.now() - 3 * 86_400_000;
  const { autent, run } = await setUp({ clock: () => now });
  now = Date.now();
  await autent.clients.register({ id: "new", type: "cli" });
  expect((await run("audit", "prune", "--before", "1d")).stdout).toBe("Removed 3 events.\n");
  expect((await run("audit", "verify")).stdout).toBe("The audit is intact: 2 events.\n");
});

test("tail --follow shows new events that match", async () => {
  const { autent, request, start } = await setUp();
  await autent.authorize(request("old"));
  const tail = start("audit", "tail", "--follow", "--tool", "t");
  await tail.shows("old");
  await autent.authorize(request("other", "u"));
  await autent.authorize(request("new\u001b[2J"));
  await tail.shows("new\\u001b[2J");
  expect(tail.output().trim().split("\n")).toHaveLength(2);
});

test("grant watch answers grants as they arrive, and an unclear word is no answer", async () => {
  const { autent, request, start } = await setUp();
  const watch = start("grant", "watch", "--actor", "boss");
  await watch.shows("Waiting");
  const states = [];
  for (const [id, typed] of [
    ["a", "\nmaybe\ndeny\n"],
    ["b", "always\n"],
    ["c", "skip\n"],
    ["d", "once\n"],
  ]) {
    const grant = await autent.grants.request(request(id));
    await watch.shows(`Grant: ${grant.id}`);
    watch.child.stdin.write(typed);
    states.push(grant.id);
  }
  await watch.shows(`${states[3]} is approved`);
  expect(watch.output()).toContain('id: "d"');
  expect((await autent.grants.list()).items).toMatchObject([
    { state: "denied" },
    { widen: "always", channel: "operator", actor: "boss" },
    { state: "pending" },
    { usageLimit: 1 },
  ]);
  watch.child.stdin.end();
  await eventually(() => expect(watch.child.exitCode).toBe(0));
});

test("the grant commands lead with the part that asks, and offer no more than its rule remembers", async () => {
  const rules = [
    { id: "ask", effect: "ask", actions: ["write"], remember: "session" },
    { id: "look", effect: "allow", actions: ["read"] },
  ];
  const { autent, token, request, start, run } = await setUp({ rules });
  const { action, resource } = request("orders");
  const requests = [
    { action: "read", resource: { ...resource, id: "items" } },
    { action, resource, separate: true },
  ];
  const { id } = await autent.grants.request({
    token,
    requests,
    context: { args: { note: "safe" } },
    ignore: ["note"],
  });
  expect((await run("grant", "list")).stdout).toMatch(/ write doc orders$/m);
  const { stdout } = await run("grant", "show", id);
  expect(stdout).toMatch(
    /^for +write doc orders\n.*^agent says +note: "safe"$.*session: Allow "write doc orders" in any call/ms,
  );
  expect(stdout).not.toContain("always");
  expect(await run("grant", "approve", id, "--widen", "always")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"remember: session"'),
  });
  const watch = start("grant", "watch");
  await watch.shows("once, session, deny or skip? ");
  watch.child.stdin.write("always\nsession\n");
  await watch.shows(`${id} is approved`);
  expect((await autent.grants.get(id)).widen).toBe("session");
});
