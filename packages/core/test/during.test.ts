import { compilePolicy } from "@autent/core";
import { describe, expect, test } from "vitest";
import { access, doc, evaluate, failure, setUp } from "./support.ts";

const OFFICE = { days: ["mon-fri"], hours: "09:00-18:00", zone: "Europe/Berlin" };
const rule = (during, more = {}) => ({ id: "hours", effect: "allow", actions: ["*"], during, ...more });
const [MONDAY_NOON, MONDAY_NIGHT] = ["2030-01-07T11:00:00Z", "2030-01-07T22:00:00Z"];

test.each([
  [
    OFFICE,
    ["2030-01-07T08:00:00Z", "2030-01-11T16:59:59.999Z", "2030-07-01T07:00:00Z"],
    ["2030-01-07T07:59:59.999Z", "2030-01-11T17:00:00Z", "2030-07-01T16:00:00Z", "2030-01-12T11:00:00Z"],
  ],
  [
    { days: ["fri"], hours: "22:00-06:00", zone: "UTC" },
    ["2030-01-11T22:00:00Z", "2030-01-12T00:00:00Z", "2030-01-12T05:59:00Z"],
    ["2030-01-11T05:00:00Z", "2030-01-12T06:00:00Z", "2030-01-12T22:00:00Z"],
  ],
  [
    { days: ["Sunday"], hours: "22:00-6:00", zone: "utc" },
    ["2030-01-07T01:00:00Z"],
    ["2030-01-06T01:00:00Z"],
  ],
  [{ days: ["MON"], hours: "18:00-24:00", zone: "UTC" }, ["2030-01-07T23:59:59Z"], ["2030-01-08T00:00:00Z"]],
  [{ days: ["mon"], hours: "18:00-00:00", zone: "UTC" }, ["2030-01-07T23:59:59Z"], ["2030-01-08T00:00:00Z"]],
  [{ hours: "9:00 – 17:00", zone: "Asia/Kathmandu" }, ["2030-01-06T03:15:00Z"], ["2030-01-06T03:14:00Z"]],
  [{ days: ["tues"], zone: "Pacific/Kiritimati" }, ["2030-01-07T10:00:00Z"], ["2030-01-08T10:00:00Z"]],
  [
    { days: ["Sat-Mon"], zone: "UTC" },
    ["2030-01-05", "2030-01-06", "2030-01-07"],
    ["2030-01-04", "2030-01-08"],
  ],
  // Berlin's clocks skip this hour on 31 March, and show it twice on 27 October.
  [
    { hours: "02:00-03:00", zone: "Europe/Berlin" },
    ["2030-10-27T00:00:00Z", "2030-10-27T01:59:00Z"],
    ["2030-03-31T00:59:00Z", "2030-03-31T01:00:00Z", "2030-10-26T23:59:00Z", "2030-10-27T02:00:00Z"],
  ],
])("%j", (during, inside, outside) => {
  const allowed = [...inside, ...outside].filter((at) => evaluate([rule(during)], { at }).code === "allow");
  expect(allowed).toEqual(inside);
});

test.each([
  [{ zone: undefined }, "zone must name a time zone"],
  [{ zone: "Europe/Berln" }, 'Did you mean "Europe/Berlin"?'],
  [{ zone: "new york" }, 'Did you mean "America/New_York"?'],
  [{ zone: "" }, "is not a time zone"],
  ...["BST", "est", "CEST", "+01:00", "UTC+1"].map((zone) => [{ zone }, "Name a place"]),
  [{ days: [] }, "Leave the key out for every day"],
  [{ days: [1] }, "must be a day, such as mon"],
  ...["mo", "montag", "mon,tue", "mon-", "mon-wed-fri"].map((day) => [{ days: [day] }, "is not a day"]),
  [{ days: ["weekdays"] }, "as in mon-fri"],
  ...["9-17", "9am-5pm", "09:00", "09:60-10:00", "09:00-24:01", "09:00-12:00,13:00-17:00", ""].map(
    (hours) => [{ hours }, "24-hour clock"],
  ),
  [{ hours: "9:00-5:30" }, "Write 17:30 for the afternoon, or 05:30 for the next morning"],
  [{ hours: "00:00-00:00" }, "For all day, leave hours out"],
  [{ hours: "24:00-06:00" }, "Start it at 00:00"],
  [{ days: undefined, hours: undefined }, 'needs "days", "hours" or both'],
  [{ hour: "09:00-10:00" }, 'Did you mean "hours"?'],
])("%j is refused", (change, text) => {
  expect(() => compilePolicy([rule({ ...OFFICE, ...change })])).toThrow(
    expect.objectContaining(failure("invalid_policy", text)),
  );
});

test("evaluate takes a date or an offset, refuses what is no instant, and otherwise uses the present", () => {
  const codeAt = (at) => evaluate([rule(OFFICE)], { at }).code;
  expect([new Date(MONDAY_NOON), "2030-01-07T17:30:00+01:00"].map(codeAt)).toEqual(["allow", "allow"]);
  for (const at of ["noon", "2030-01-07T12:00:00", new Date(Number.NaN), null])
    expect(codeAt(at)).toBe("invalid");
  expect(evaluate([rule({ hours: "00:00-24:00", zone: "UTC" })]).code).toBe("allow");
});

describe("an instance", () => {
  async function atNight(rules) {
    const clock = { now: MONDAY_NIGHT };
    const it = await setUp({ rules, clock: () => new Date(clock.now) });
    const { token } = await it.signIn({ ttl: "7d" });
    const decide = (request = {}) => it.autent.authorize({ token, ...access("read"), ...request });
    return { ...it, token, clock, decide };
  }
  const TUESDAY_NOON = "2030-01-08T11:00:00Z";
  const TOLD = "would allow it, but only on mon-fri, 09:00-18:00 (Europe/Berlin).";
  const rest = (effect, priority = -1) => ({ id: "rest", effect, priority, actions: ["*"] });

  test.each([
    [[], "deny"],
    [[rest("deny")], "deny"],
    [[rest("ask")], "grant_required"],
  ])("goes by its clock, and tells the hours, beside %j", async (others, code) => {
    const { autent, clock, decide } = await atNight(others);
    await autent.policy.put(rule(OFFICE));
    expect(await decide()).toMatchObject({ code, reason: expect.stringContaining(`Rule "hours" ${TOLD}`) });
    clock.now = TUESDAY_NOON;
    expect((await decide()).code).toBe("allow");
  });

  test.each([
    [[rule(OFFICE), rest("deny", 0)]],
    [[rule(OFFICE, { actions: ["write"] })]],
    [[rule(OFFICE, { principals: ["other"] })]],
    [[rule(OFFICE, { when: { "args.n": { equals: 1 } } })]],
  ])("tells no hours where waiting would not help: %j", async (rules) => {
    const { code, reason } = await (await atNight(rules)).decide();
    expect([code, reason.includes("09:00")]).toEqual(["deny", false]);
  });

  test("holds a scope to its hours", async () => {
    const { child, token: parent, clock, decide } = await atNight([rest("allow")]);
    const { token } = await child({ token: parent, ttl: "1d", scope: [{ actions: ["*"], during: OFFICE }] });
    expect(await decide({ token })).toMatchObject({ code: "deny", reason: expect.stringContaining(TOLD) });
    clock.now = TUESDAY_NOON;
    expect((await decide({ token })).code).toBe("allow");
  });

  test.each([
    [[rule(OFFICE)]],
    [[rest("allow"), rule({ hours: "20:00-06:00", zone: "UTC" }, { effect: "deny" })]],
  ])("keeps a tool listed that could pass later: %j", async (rules) => {
    const { autent, token, decide } = await atNight(rules);
    expect((await decide()).code).toBe("deny");
    expect(await autent.couldAllow({ token, prospects: [{ action: "read", resource: doc() }] })).toEqual([
      true,
    ]);
  });

  test("lets an exception lift a deny on what a resource includes only in its hours", async () => {
    const secret = { resources: [{ type: "entity", id: "secret" }] };
    const { clock, decide } = await atNight([
      rest("allow"),
      { id: "no", effect: "deny", ...secret },
      rule(OFFICE, { priority: 1, ...secret }),
    ]);
    expect((await decide({ includes: "entity" })).code).toBe("deny");
    clock.now = TUESDAY_NOON;
    expect((await decide({ includes: "entity" })).code).toBe("allow");
  });

  test("does not let a wide yes to the night's rule answer the day's", async () => {
    const { grant, token, clock, decide } = await atNight([rest("ask"), rule(OFFICE, { effect: "ask" })]);
    await grant({ token, ...access("read") }, { widen: "always", ttl: "7d" });
    expect((await decide()).code).toBe("allow");
    clock.now = TUESDAY_NOON;
    expect(await decide()).toMatchObject({ code: "grant_required", ruleIds: ["hours"] });
  });

  test("explains a call at any time, and names during in a near miss", async () => {
    const { autent, token } = await atNight([rule(OFFICE)]);
    const explain = (at) => autent.explain({ token, ...access("read"), at });
    expect(await explain(undefined)).toMatchObject({
      code: "deny",
      requests: [{ candidates: [{ ruleId: "hours", failed: ["during"] }], dependsOnContext: false }],
    });
    for (const at of [MONDAY_NOON, new Date("2040-01-02T11:00:00Z")])
      expect(await explain(at)).toMatchObject({
        code: "allow",
        requests: [{ candidates: [{ failed: [] }] }],
      });
    await expect(explain("noon")).rejects.toMatchObject(failure("invalid_input", "must be a time such as"));
  });
});
