import { userInfo } from "node:os";
import { expect, test } from "vitest";
import { signedInTerminal, task } from "./terminal.ts";

async function asking() {
  const cli = await signedInTerminal();
  const ask = async (tool = "edit", token = cli.token) =>
    (await cli.autent.grants.request({ token, action: "mutate", resource: task, context: { tool } })).id;
  return { ...cli, ask };
}

test("approve takes a plain id, and records the local user", async () => {
  const { ask, json } = await asking();
  const grant = await json(`grant approve ${await ask()}`);
  expect(grant).toMatchObject({ state: "approved", actor: userInfo().username, usageLimit: 1, widen: null });
});

test("approve widens, limits and times a grant", async () => {
  const { ask, json } = await asking();
  const grant = await json(`grant approve ${await ask()} --widen session --usage-limit 5 --ttl 2d`);
  expect(grant).toMatchObject({ widen: "session", usageLimit: 5 });
  expect(Date.parse(grant.expiresAt) - Date.parse(grant.resolvedAt)).toBe(2 * 86_400_000);
});

test("deny, cancel and revoke end a grant, and list tells them apart", async () => {
  const { autent, ask, run, ids } = await asking();
  const [denied, canceled, revoked] = [await ask("a"), await ask("b"), await ask("c")];
  await autent.grants.approve(revoked, { actor: "approver-1" });
  await run(`grant deny ${denied} --actor approver-2 --note no`);
  await run(`grant cancel --grant-id ${canceled}`);
  await run(`grant revoke ${revoked}`);
  expect(await autent.grants.get(denied)).toMatchObject({ actor: "approver-2", note: "no" });
  for (const [filter, expected] of Object.entries({
    "--state denied": [denied],
    "--state canceled": [canceled],
    "--state revoked": [revoked],
    "--tool b": [canceled],
    "--session other": [],
    "--principal other": [],
    "--client other": [],
    "--since 2999-01-01": [],
    "--until 3000d": [],
    "--until 2000-01-01": [],
  })) {
    expect(await ids(`grant list ${filter}`), filter).toEqual(expected);
  }
});

test("a bad approval leaves the grant pending", async () => {
  const { autent, ask, run } = await asking();
  const id = await ask();
  for (const [line, message] of Object.entries({
    "grant approve": "The id is missing",
    "grant approve grt_unknown": "There is no grant",
    "grant show grt_unknown": "There is no grant",
    [`grant approve ${id} --grant-id other`]: "different ids",
    [`grant approve ${id} --usage-limit 0`]: "at least 1",
    [`grant approve ${id} --widen allways`]: 'Did you mean "always"?',
    [`grant approve ${id} --ttl 31d`]: "30 days",
    [`grant revoke ${id}`]: "is pending",
  })) {
    expect(await run(line), line).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  }
  expect((await autent.grants.get(id))?.state).toBe("pending");
});

test("show gives the chain, every resource and the arguments", async () => {
  const { autent, token, run } = await asking();
  const child = await autent.sessions.delegate({ token, name: "writer", scope: [{ actions: ["*"] }] });
  const { id } = await autent.grants.request({
    token: child.token,
    requests: [
      { action: "delete", resource: task },
      { action: "write", resource: { ...task, id: "task-2" } },
    ],
    context: { tool: "move", args: { text: "x".repeat(3000), force: true } },
  });
  const { stdout } = await run(`grant show ${id}`);
  expect(stdout).toMatch(/^who +user-1 > writer$/m);
  expect(stdout).toMatch(/^tool +move$/m);
  expect(stdout).toMatch(/^requests +delete task task-1 \(project:demo\)\n +write task task-2 /m);
  expect(stdout).toMatch(/^arguments +text: "x{3000}"\n +force: true$/m);
  expect((await run("grant list")).stdout).toContain("2 requests: delete task task-1");
});
