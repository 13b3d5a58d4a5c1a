import { join } from "node:path";
import { expect, test } from "vitest";
import { signedInTerminal, terminal } from "./terminal.ts";

const reading = (id: string) => JSON.stringify([{ actions: ["read"], resources: [{ type: "path", id }] }]);

test("delegate bounds the child, and reads ./ from the current folder", async () => {
  const { autent, session, dir, json } = await signedInTerminal();
  await autent.principals.register({ id: "bot-1", type: "agent" });
  const flags = "--name reader --ttl 5m --max-depth 0 --max-calls 3 --principal bot-1";
  const child = await json(`session delegate ${flags} --scope`, reading("./docs/**"));
  expect(child).toMatchObject({ parentId: session.id, principal: "bot-1", maxDepth: 0, maxCalls: 3 });
  expect(child.token).toBe(`${child.session_id}.${child.session_secret}`);
  expect(Date.parse(child.expiresAt) - Date.parse(child.issuedAt)).toBe(300_000);

  const read = async (path: string) => {
    const resource = { namespace: "files", type: "path", id: join(dir, path) };
    return (await autent.check({ token: child.token, action: "read", resource })).code;
  };
  expect([await read("docs/a.md"), await read("src/a.ts")]).toEqual(["allow", "deny"]);
});

test("a scope file's ./ is its own folder", async () => {
  const { dir, json } = await signedInTerminal([], { "team/scope.json": `\ufeff${reading("./docs/**")}` });
  const child = await json("session delegate --name reader --scope-file team/scope.json");
  expect(child.scope[0].resources).toEqual([{ type: "path", id: join(dir, "team/docs/**") }]);
});

test.each([
  ["", "The scope is missing"],
  [" --scope {}", "scope must be a list"],
  [' --scope [{"action":["read"]}]', 'Did you mean "actions"?'],
  [` --scope ${reading("*.env")}`, "**/*.env"],
  [" --scope-file absent.json", "ENOENT"],
  [" --scope [] --scope-file a.json", "cannot be used with"],
  [" --scope [] --max-calls many", "whole number"],
])("delegate%s makes no session", async (flags, message) => {
  const { autent, run } = await signedInTerminal();
  const result = await run(`session delegate --name reader${flags}`);
  expect(result).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect((await autent.sessions.list()).items).toHaveLength(1);
});

test("delegate without a session says how to give one", async () => {
  const { status, stderr } = await terminal().run("session delegate --name reader --scope []");
  expect([status, stderr]).toEqual([2, expect.stringContaining("AUTENT_TOKEN")]);
});

test("the token that issue prints as text works", async () => {
  const { autent, run } = await signedInTerminal();
  const { stdout } = await run("session issue --principal user-1 --client cli-1 --max-calls 2");
  const token = /^token +(\S+)$/m.exec(stdout)?.[1];
  expect(await autent.sessions.validate(token)).toMatchObject({ valid: true, session: { maxCalls: 2 } });
});

test("list filters sessions, and revoke takes a plain id", async () => {
  const { autent, session, token, run, ids } = await signedInTerminal();
  await autent.principals.register({ id: "user-2", type: "user" });
  await autent.clients.register({ id: "ide-1", type: "ide" });
  const other = (await autent.sessions.issue({ principal: "user-2", client: "ide-1" })).session.id;
  const child = (await autent.sessions.delegate({ token, name: "reader", scope: [] })).session.id;
  await run(`session revoke ${child}`);
  for (const [filter, expected] of Object.entries({
    "--state revoked": [child],
    [`--id ${other}`]: [other],
    "--principal user-2": [other],
    "--client cli-1": [session.id, child],
    [`--parent ${session.id}`]: [child],
    "--root": [session.id, other],
    "--since 2999-01-01": [],
    "--until 3000d": [],
    "--until 2000-01-01": [],
  })) {
    expect(await ids(`session list ${filter}`), filter).toEqual(expected);
  }
});
