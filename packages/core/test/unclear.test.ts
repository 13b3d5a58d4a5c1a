import { describe, expect, test } from "vitest";
import { signedIn } from "../../dev/src/helpers.ts";

const on = (type, id, action = "execute") => ({ action, resource: { namespace: "box", type, id } });
const script = { ...on("script", "(eval $X)"), opaque: [{ action: "execute", type: "command" }] };
const statement = { ...on("statement", "(do x)"), opaque: [{ action: "drop", type: "table" }] };
const wide = { id: "wide", effect: "allow", actions: ["execute"] };
const never = { id: "never", effect: "deny", commands: ["rm -rf"] };
const rest = { id: "rest", effect: "ask", priority: -1, actions: ["*"] };
const env = { id: "env", effect: "deny", resources: [{ type: "path", id: "**/.env" }] };

async function decide(rules, request, more = {}) {
  const { autent, token } = await signedIn({ rules });
  return autent.authorize({ token, ...request, ...more });
}

describe("an opaque request", () => {
  const exact = { id: "exact", effect: "allow", resources: [{ type: "script", id: { exact: "(eval $X)" } }] };

  test.each([
    ["an allow on commands", [{ id: "a", effect: "allow", commands: ["eval", "read-only"] }], "deny"],
    ["an allow on all commands", [{ id: "a", effect: "allow", resources: [{ type: "command" }] }], "deny"],
    ["a wide allow", [wide], "allow"],
    ["a wide allow over a rule for all else", [wide, rest], "allow"],
    ["a wide allow beside a denied command", [wide, never], "grant_required"],
    ["a wide allow beside one that is asked for", [wide, { ...never, effect: "ask" }], "grant_required"],
    ["a wide allow that outranks the deny", [{ ...wide, priority: 1 }, never], "allow"],
    ["a wide allow beside a deny elsewhere", [wide, { ...never, resources: [{ namespace: "x" }] }], "allow"],
    ["a wide allow beside another's deny", [wide, { ...never, principals: ["someone-else"] }], "allow"],
    ["an exact allow", [{ ...exact, priority: 100 }, never, { ...rest, actions: ["execute"] }], "allow"],
    ["a deny on scripts", [wide, { id: "d", effect: "deny", resources: [{ type: "script" }] }], "deny"],
    ["no allow beside a denied command", [never], "deny"],
  ])("under %s", async (_, rules, right) => {
    expect((await decide(rules, script)).code).toBe(right);
  });

  test("asks where an action that it may take is denied", async () => {
    const decision = await decide([wide, { id: "drops", effect: "deny", actions: ["drop"] }], statement);
    expect(decision).toMatchObject({ code: "grant_required", ruleIds: ["drops"] });
    expect(decision.reason).toContain("could drop any table");
  });

  test("is no way round an operator", async () => {
    const push = { id: "push", effect: "ask", approval: "operator", commands: ["git push"] };
    expect(await decide([rest, never], script)).toMatchObject({ approval: "client", ruleIds: ["rest"] });
    expect(await decide([rest, never, push], script)).toMatchObject({ approval: "operator" });
  });

  test("asks under a caller's own rules too", async () => {
    expect((await decide([wide], script, { narrow: [never] })).code).toBe("grant_required");
  });
});

describe("the files of a command", () => {
  const file = on("path", "/app/.env", "read");

  test("are denied, or asked for if it only could read them", async () => {
    const cat = on("command", "cat x");
    expect(await decide([wide, env], { ...cat, also: [file] })).toMatchObject({
      code: "deny",
      reason: expect.stringContaining('would read the path "/app/.env"'),
    });
    expect((await decide([wide, env], { ...cat, also: [{ ...file, maybe: true }] })).code).toBe(
      "grant_required",
    );
    expect((await decide([wide, rest], { ...cat, also: [file] })).code).toBe("allow");
    expect((await decide([env], { ...cat, also: [{ ...file, maybe: true }] })).code).toBe("deny");
  });
});

describe("commands", () => {
  test("a deny asks for what only may be its command", async () => {
    expect((await decide([wide, never], on("command", "rm -fr x"))).code).toBe("deny");
    expect((await decide([wide, never], on("command", "rm -r $X"))).code).toBe("grant_required");
    expect((await decide([never], on("command", "rm -r $X"))).code).toBe("deny");
    const denyAll = { id: "all", effect: "deny", priority: -1, actions: ["*"] };
    expect((await decide([never, denyAll], on("command", "rm -r $X"))).code).toBe("deny");
  });

  test("narrow a scope, and work as a stored rule", async () => {
    const { autent, token } = await signedIn({ rules: [wide] });
    await autent.policy.put({ id: "logs", effect: "deny", commands: ["git log"] });
    const child = await autent.sessions.delegate({ token, name: "a", scope: [{ commands: ["read-only"] }] });
    const codes = [];
    for (const id of ["git status", "git push", "git log"])
      codes.push((await autent.authorize({ token: child.token, ...on("command", id) })).code);
    expect(codes).toEqual(["allow", "deny", "deny"]);
  });

  test.each([{ actions: ["read"] }, { resources: env.resources }])("can't stand beside %j", async (other) => {
    await expect(signedIn({ rules: [{ ...never, ...other }] })).rejects.toThrow(/entry of their own/);
  });
});

test("explain shows an amount that no budget could take, and spends nothing", async () => {
  const limit = { sum: "args.amount", max: 500, per: "1d", over: "ask" };
  const { autent, token } = await signedIn({ rules: [{ ...wide, limit }] });
  const codes = [];
  for (const amount of [400, 400, 600, -5])
    codes.push((await autent.explain({ token, ...on("job", "a"), context: { args: { amount } } })).code);
  expect(codes).toEqual(["allow", "allow", "grant_required", "deny"]);
});
