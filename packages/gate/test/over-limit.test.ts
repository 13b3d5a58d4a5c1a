import { Gatekeeper } from "@autent/gate/internal";
import { describe, expect, test } from "vitest";
import { access, failure, setUp } from "../../core/test/support.ts";

const SUM = { sum: "args.amount", max: 500, per: "1d", over: "ask" };
const rule = (more = {}) => ({ id: "refunds", effect: "allow", tools: ["refund"], limit: SUM, ...more });
const refund = (amount, more = {}) => ({
  ...access("call"),
  context: { tool: "refund", args: { amount } },
  ...more,
});

describe("a call past a limit with over: ask", () => {
  test("needs a yes for itself alone, and is counted", async () => {
    const { autent, token, code, grant } = await setUp({ rules: [rule()] });
    await code(refund(400));
    expect(await autent.authorize({ token, ...refund(150) })).toMatchObject({
      ...{ code: "grant_required", ruleIds: ["refunds"], approval: "client", remember: "never" },
      reason: expect.stringContaining("has 100 left of its limit of 500 per 1d"),
    });
    for (const terms of [{ widen: "always" }, { widen: "session" }, { usageLimit: 2 }])
      await expect(grant(refund(150), terms)).rejects.toMatchObject(failure("invalid_input"));
    expect((await grant(refund(150))).asked).toMatchObject([{ overLimit: ["refunds"] }]);
    expect([await code(refund(150)), await code(refund(150)), await code(refund(1))]).toEqual([
      "allow",
      "grant_required",
      "grant_required",
    ]);
  });

  test("is asked for under a limit on calls too", async () => {
    const { code, grant } = await setUp({ rules: [rule({ limit: { calls: 1, per: "1h", over: "ask" } })] });
    expect([await code(refund(1)), await code(refund(1))]).toEqual(["allow", "grant_required"]);
    await grant(refund(1));
    expect([await code(refund(1)), await code(refund(1))]).toEqual(["allow", "grant_required"]);
  });

  describe.each(["allow", "ask"])("under an %s rule", (effect) => {
    test.each([{}, { usageLimit: 5 }, { widen: "always" }])(
      "is not covered by an earlier yes (%j)",
      async (terms) => {
        const { code, grant } = await setUp({ rules: [rule({ effect })] });
        await grant(refund(300), terms);
        await grant(refund(400));
        expect([await code(refund(400)), await code(refund(300))]).toEqual(["allow", "grant_required"]);
        await grant(refund(300));
        expect(await code(refund(300))).toBe("allow");
      },
    );

    test("can be kept for an operator", async () => {
      const { code, grant } = await setUp({ rules: [rule({ effect, approval: "operator" })] });
      await grant(refund(600), { channel: "client" });
      expect(await code(refund(600))).toBe("grant_required");
      await grant(refund(600));
      expect(await code(refund(600))).toBe("allow");
    });
  });

  test("is bound to its amount, even where the mapping ignores that", async () => {
    const { code, grant } = await setUp({ rules: [rule()] });
    const ignoring = (amount) => refund(amount, { ignore: ["amount"] });
    await grant(ignoring(600));
    expect([await code(ignoring(6000)), await code(ignoring(600))]).toEqual(["grant_required", "allow"]);
  });

  test("is denied, with nobody asked, where another limit denies", async () => {
    const cap = rule({ id: "cap", limit: { ...SUM, max: 1000, over: "deny" } });
    const { code } = await setUp({ rules: [rule(), cap] });
    expect([await code(refund(600)), await code(refund(1001))]).toEqual(["grant_required", "deny"]);
  });

  test("goes on to its next round, and pays once", async () => {
    const { autent, code, grant } = await setUp({ rules: [] });
    await autent.policy.put(rule());
    const { id } = await grant(refund(600));
    const round = refund(600, { continues: id, promptTimeout: "1m" });
    expect([await code(round), await code(round)]).toEqual(["allow", "allow"]);
    await autent.policy.put(rule({ limit: { ...SUM, max: 700 } }));
    expect([await code(refund(101)), await code(refund(100))]).toEqual(["grant_required", "allow"]);
  });
});

describe("a prompt past a limit", () => {
  async function gateOn(rules) {
    const { autent, token } = await setUp({ rules });
    return {
      gate: new Gatekeeper({ autent, server: "shop" }),
      call: (amount) => ({ token, tool: "refund", args: { amount } }),
    };
  }

  test("says why, and takes a wide answer for one call", async () => {
    const { gate, call } = await gateOn([rule()]);
    const messages = [];
    const ask = ({ message }) => messages.push(message) && "always";
    for (const amount of [400, 150, 150])
      expect((await gate.authorize(call(amount), { ask })).allowed).toBe(true);
    expect(messages).toEqual([
      expect.stringContaining("has 100 left"),
      expect.stringContaining("has 0 left"),
    ]);
  });

  test.each([300, 301])(
    "is raised anew where the budget filled up behind an open one (%i)",
    async (other) => {
      const { gate, call } = await gateOn([rule({ effect: "ask" })]);
      const [first, second] = [await gate.raise(call(300)), await gate.raise(call(other))];
      expect((await gate.answer(call(300), first.grant.id, "once")).allowed).toBe(true);
      const { allowed, prompt } = await gate.answer(call(other), second.grant.id, "once");
      expect([allowed, prompt.message]).toEqual([false, expect.stringContaining("has 200 left")]);
      expect((await gate.answer(call(other), prompt.grant.id, "once")).allowed).toBe(true);
    },
  );
});
