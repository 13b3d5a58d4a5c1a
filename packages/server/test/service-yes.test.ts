import { acceptPin, listPins } from "@autent/gate";
import { observeTools } from "@autent/gate/internal";
import { describe, expect, test } from "vitest";
import { presentGrant } from "../src/console/present.ts";
import { call, connectTo, ending, served } from "./service-support.ts";

const [MINUTE, DAY] = [60_000, 86_400_000];

describe("a spent grant's id as continues", () => {
  async function spent(more = {}) {
    const time = { now: Date.now() };
    const world = await served({ clock: () => time.now });
    const { autent, url } = world;
    const { token } = await autent.sessions.issue({ principal: "user-1", client: "cli-1", ttl: "100d" });
    const remote = await connectTo(url, token);
    const request = call(token, "drop", "docs", more);
    const { id } = await remote.grants.request(request);
    await autent.grants.approve(id, { actor: "boss" });
    expect((await remote.authorize(request)).code).toBe("allow");
    const again = async (ms, other = {}) => {
      time.now += ms;
      return (await remote.authorize({ ...request, continues: id, ...other })).code;
    };
    return again;
  }

  test("allows nothing 90 days later", async () => {
    expect(await (await spent())(90 * DAY)).toBe("grant_required");
  });

  test("allows nothing 90 days later, whatever time the caller gives its prompt", async () => {
    expect(await (await spent({ promptTimeout: "24h" }))(90 * DAY, { promptTimeout: "100d" })).not.toBe(
      "allow",
    );
  });

  test("allows the next round of that same call, once", async () => {
    const again = await spent();
    const codes = [await again(0, { context: { args: { all: true } } }), await again(MINUTE), await again(0)];
    expect(codes).toEqual(["grant_required", "allow", "grant_required"]);
  });

  test("holds for the prompt's time", async () => {
    const again = await spent({ promptTimeout: "30m" });
    expect([await again(29 * MINUTE), await again(31 * MINUTE)]).toEqual(["allow", "grant_required"]);
  });
});

test("a client's yes keeps to its project, answers its local rules, and the console shows both", async () => {
  const { url, token } = await served();
  const remote = await connectTo(url, token, { rules: [{ id: "local", effect: "ask", actions: ["write"] }] });
  const inProject = (project) => call(token, "write", "docs", { project });
  const grant = await remote.grants.request(inProject("one\u202e"));
  const { project, rules } = presentGrant(grant, { isBarredFrom: () => false });
  expect([project.includes("\u202e"), project.slice(0, 3), rules.sort()]).toEqual([
    false,
    "one",
    ["local", "write"],
  ]);
  await remote.grants.approve(grant.id, { actor: "user-1", widen: "always" });
  const codes = [await remote.authorize(inProject("one\u202e")), await remote.authorize(inProject("two"))];
  expect(codes.map(({ code }) => code)).toEqual(["allow", "grant_required"]);
});

describe("a project's pins", () => {
  const held = async (who, project, description) => [
    ...(await observeTools(who, { server: "db", project }, [{ name: "query", description }])).held,
  ];

  async function withOlderPin() {
    const world = await served();
    const older = { kind: "pin", key: '["db","query"]' };
    const value = { server: "db", tool: "query", pinned: { description: "old" } };
    await world.remote.state.write([{ ...older, value }]);
    const { token } = await world.autent.sessions.delegate({ token: world.token, name: "helper", scope: [] });
    return { ...world, older, value, child: await connectTo(world.url, token) };
  }

  test("are its own, and an admin accepts one of them", async () => {
    const { remote, as } = await withOlderPin();
    const boss = (await as("boss")).remote;
    const sights = [await held(remote, "one", "old"), await held(remote, "two", "other")];
    expect([...sights, await held(remote, "one", "new")]).toEqual([[], [], ["query"]]);
    const { items } = await listPins(boss, { held: true });
    expect(items).toMatchObject([{ server: "principal:user-1/db", project: "one" }]);
    await acceptPin(boss, items[0]);
    expect([await held(remote, "one", "new"), await held(remote, "two", "other")]).toEqual([[], []]);
  });

  test("start from the pin that has no project, which a subagent can neither skip nor give away", async () => {
    const { remote, child, older, value } = await withOlderPin();
    const own = { ...value, project: "one", pinned: { description: "new" } };
    const skipping = child.state.write([{ kind: "pin", key: '["db","query","one"]', value: own }]);
    expect(await ending(skipping)).toBe("forbidden");
    expect([await held(child, "made-up", "old"), await held(child, "made-up", "new")]).toEqual([
      [],
      ["query"],
    ]);
    await child.state.write([{ ...older, value: { ...value, project: null } }]);
    expect(await held(remote, "one", "new")).toEqual(["query"]);
  });
});

test("a dead refresh token, repeated with no bearer, adds nothing to the audit", async () => {
  const { autent, url } = await served();
  const { refreshToken } = await autent.sessions.issue({
    principal: "user-1",
    client: "cli-1",
    refresh: "1d",
  });
  const anybody = await connectTo(url);
  const use = () => ending(anybody.sessions.refresh(refreshToken));
  expect([await use(), await use()]).toEqual(["done", "unauthenticated"]);
  const before = await autent.audit.heads();
  expect(await Promise.all(Array.from({ length: 10 }, use))).toEqual(Array(10).fill("unauthenticated"));
  expect(await autent.audit.heads()).toEqual(before);
});

test("parts, caps and ignored fields hold through the service", async () => {
  const { url, token } = await served();
  const rules = [{ id: "local", effect: "ask", actions: ["write"], remember: "session" }];
  const remote = await connectTo(url, token, { rules });
  const part = (id) => ({
    action: "write",
    resource: { namespace: "docs", type: "doc", id },
    separate: true,
  });
  const writing = (ids, note) => ({
    token,
    requests: ids.map(part),
    context: { args: { note } },
    ignore: ["note"],
  });
  expect(await remote.check(writing(["a"]))).toMatchObject({ remember: "session" });
  const { id } = await remote.grants.request(writing(["a", "b"], "one"));
  expect(await remote.grants.request(writing(["a", "b"], "two"))).toMatchObject({ id, remember: "session" });
  const approve = (widen) => remote.grants.approve(id, { actor: "user-1", widen });
  await expect(approve("always")).rejects.toMatchObject({ code: "invalid_input" });
  await approve("session");
  const codes = await Promise.all(
    [["b"], ["b", "c"]].map(async (ids) => (await remote.authorize(writing(ids))).code),
  );
  expect(codes).toEqual(["allow", "grant_required"]);
});
