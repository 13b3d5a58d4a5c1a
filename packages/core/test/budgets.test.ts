import { createAutent, memoryStore } from "@autent/core";
import { describe, expect, test } from "vitest";
import { access, failure, hookedStore, setUp } from "./support.ts";

const [MINUTE, DAY] = [60_000, 86_400_000];
const START = Date.parse("2026-01-01T00:00:00Z");
const rule = (limit = {}, more = {}) => ({
  ...{ id: "budget", effect: "allow", actions: ["pay"], ...more },
  limit: { sum: "args.amount", max: 500, per: "1d", ...limit },
});
const paying = (args, more = {}) => ({ ...access("pay"), context: { args }, ...more });
const pay = (amount, more = {}) => paying({ amount }, more);

async function world(rules = [rule()], options = {}) {
  const time = { now: START };
  const it = await setUp({ rules, clock: () => time.now, ...options });
  const { token } = await it.signIn({ ttl: "300d" });
  const decide = (request) => it.autent.authorize({ token, ...request });
  async function codes(...requests) {
    const found = [];
    for (const request of requests)
      found.push((await decide(typeof request === "object" ? request : pay(request))).code);
    return found.join(" ");
  }
  return { ...it, time, decide, codes, grant: (request, terms) => it.grant({ token, ...request }, terms) };
}

describe("a sum", () => {
  test.each([
    [0.3, [0.1, 0.2], 5e-324],
    [3e-7, [1e-7, 2e-7], 1e-300],
    [1e-323, [5e-324, 5e-324], 5e-324],
    [1e21, [999_999_999_999_999_999_999n, 0.5, 0.5], 1e-9],
    [2 ** 53 + 2, [2n ** 53n + 1n, 1], 1],
    [1.7e308, [1e308, 7e307], 1],
    [0, [0, -0], 1e-9],
  ])("of %s is used exactly", async (max, fits, extra) => {
    const { codes } = await world([rule({ max })]);
    expect(await codes(...fits, extra, 0)).toBe(`${"allow ".repeat(fits.length)}deny allow`);
  });

  test.each([
    [undefined, "args is missing"],
    [{}, "args.amount is missing"],
    [{ amount: -1 }, "args.amount is negative"],
    [{ amount: -1n }, "args.amount is negative"],
    [{ amount: "5" }, "args.amount is text"],
    [{ amount: null }, "args.amount is not a number"],
    [{ amount: [5] }, "args.amount is not a number"],
    [{ amount: 1, Amount: 900 }, "args.amount is given in another letter case"],
  ])("refuses the arguments %o, and asks nobody", async (args, text) => {
    const { decide } = await world([rule({ over: "ask" })]);
    const decision = await decide(paying(args));
    expect(decision).toMatchObject({
      code: "deny",
      ruleIds: ["budget"],
      reason: expect.stringContaining(text),
    });
  });

  test("adds up lists, and takes no discount from a negative item", async () => {
    const { decide, codes } = await world([rule({ sum: "args.items[].price", max: 0.6 })]);
    const order = (...prices) => paying({ items: prices.map((price) => ({ price })) });
    expect((await decide(order(1, -1))).reason).toContain("args.items[1].price is negative");
    expect((await decide(paying({ items: { price: 0 } }))).reason).toContain("args.items is not a list");
    expect(await codes(order(0.1, 0.2), order(0.2, 0.2), order(0.3), order())).toBe("allow deny allow allow");
  });

  test("says what is left and when there is room, or that there never will be", async () => {
    const { decide, codes, time } = await world();
    await codes(100);
    time.now += MINUTE;
    await codes(350.5);
    expect(await decide(pay(200))).toMatchObject({
      reason: expect.stringContaining(
        "has 49.5 left of its limit of 500 per 1d, and args.amount is 200. Retry",
      ),
      retryAt: new Date(START + MINUTE + DAY).toISOString(),
    });
    const never = await decide(pay(10n ** 400n));
    expect([never.reason, never.retryAt]).toEqual([expect.stringContaining("alone is past"), undefined]);
  });

  test("is charged once for a call, whatever its requests, its chain and its repeats", async () => {
    const { codes, child, autent, token } = await world();
    const grandchild = await child({ token: (await child()).token });
    const requests = [access("pay", "a"), access("pay", "b")];
    const call = { token: grandchild.token, requests, context: { args: { amount: 400 } }, requestId: "r" };
    await autent.check({ token, ...pay(100) });
    await autent.observe({ token, ...pay(100) });
    expect(await codes(call, call, 101, 100)).toBe("allow allow deny allow");
  });

  test("is not charged for a call that another limit refuses", async () => {
    const few = { id: "few", effect: "allow", resources: [{ id: "rare" }], limit: { calls: 1, per: "1d" } };
    const { codes } = await world([rule(), few]);
    const rare = pay(100, access("pay", "rare"));
    expect(await codes(rare, rare, 400)).toBe("allow deny allow");
  });

  test("keeps what was spent when max is edited", async () => {
    const { autent, codes } = await world([]);
    await autent.policy.put(rule());
    await codes(400);
    await autent.policy.put(rule({ max: 600 }));
    expect(await codes(201, 200)).toBe("deny allow");
  });

  test("by tree is kept for each root session", async () => {
    const { codes, token } = await world([rule({ by: "tree" })]);
    expect(await codes(500, 1, pay(500, { token }))).toBe("allow deny allow");
  });

  test("agrees with a plain list of charges over many windows", async () => {
    const { decide, time } = await world([rule({ max: 60, per: "300m" })]);
    let seed = 7;
    const draw = (below) => {
      seed = (seed * 48_271) % 2_147_483_647;
      return seed % below;
    };
    let charges = [];
    for (let call = 0; call < 1500; call++) {
      time.now += (draw(400) === 0 ? draw(400) : draw(3)) * MINUTE;
      charges = charges.filter(({ end }) => end > time.now);
      const cents = 1 + (draw(10) === 0 ? draw(6000) : draw(20));
      let excess = charges.reduce((sum, it) => sum + it.cents, cents) - 6000;
      const fits = excess <= 0;
      const freeing = charges.find((it) => {
        excess -= it.cents;
        return excess <= 0;
      });
      const { code, retryAt } = await decide(pay(cents / 100));
      expect([call, code, retryAt]).toEqual(
        fits ? [call, "allow", undefined] : [call, "deny", new Date(freeing.end).toISOString()],
      );
      if (fits) charges.push({ cents, end: time.now + 300 * MINUTE });
    }
  });

  test.each([
    [{ per: "1d" }, 'needs either "calls"'],
    [{ sum: "args.a", per: "1d" }, "max is missing"],
    [{ calls: 1, max: 5, per: "1d" }, 'goes with "sum"'],
    [{ calls: 1, sum: "args.a", max: 5, per: "1d" }, "a rule for each"],
    [{ sum: "args..a", max: 5, per: "1d" }, "must be the path"],
    [{ sum: "args.a", max: -5, per: "1d" }, "at least 0"],
  ])("%j is no limit", async (limit, text) => {
    const creating = createAutent({ store: memoryStore(), rules: [{ ...rule(), limit }] });
    await expect(creating).rejects.toMatchObject(failure("invalid_policy", text));
  });
});

describe("a busy budget", () => {
  test("lets through all of a burst that fits", async () => {
    const { decide } = await world([rule({ max: 600 })]);
    const decisions = await Promise.all(Array.from({ length: 650 }, () => decide(pay(1))));
    expect(decisions.filter(({ code }) => code === "allow")).toHaveLength(600);
  });

  /** Another instance pays what `amounts` gives, ahead of each of the first instance's commits. */
  async function overtaken(max, amounts) {
    const { store, inner, hook } = hookedStore();
    const slow = await world([rule({ max })], { store });
    const quick = await world([rule({ max })], { store: inner });
    const seen = { commits: 0 };
    hook.before = (method) => method === "commit" && ++seen.commits && quick.codes(...amounts());
    return { slow, quick, seen };
  }

  test("doesn't starve a slow process, whatever the size of its amount", async () => {
    const { slow, seen } = await overtaken(10_000, () => [...Array(100).fill(0.01), 50]);
    expect(await slow.codes(9000)).toBe("allow");
    expect(seen.commits).toBeLessThanOrEqual(3);
  });

  test.each([[[60]], [Array(15).fill(4)], [Array(600).fill(0.1)], [[9, ...Array(16).fill(0.6), 42]]])(
    "counts what lands between a read and its commit (%#)",
    async (amounts) => {
      const { slow } = await overtaken(100, () => amounts);
      expect(await slow.codes(41)).toBe("deny");
    },
  );

  test.each([
    [Array(7).fill(8)],
    [Array(100).fill(0.5)],
    [Array(1300).fill(0.038)],
    [[9.7, ...Array(16).fill(0.6), ...Array(800).fill(0.038)]],
  ])("counts them on a second try too (%#)", async (amounts) => {
    const bursts = [[10], amounts];
    const { slow, seen } = await overtaken(100, () => bursts.shift() ?? []);
    expect([await slow.codes(41), seen.commits]).toEqual(["deny", 3]);
  });

  test("reads about as many rows with thousands of charges as with a hundred", async () => {
    const store = memoryStore();
    let rows = 0;
    const find = async (...query) => {
      const found = await store.find(...query);
      rows += found.length;
      return found;
    };
    const { codes } = await world([rule({ max: 4000 })], { store: { ...store, find } });
    async function rowsAfter(charges) {
      await codes(...Array(charges).fill(1));
      rows = 0;
      expect(await codes(1, 3950)).toBe("allow deny");
      return rows;
    }
    const few = await rowsAfter(100);
    expect(await rowsAfter(3199)).toBeLessThan(2 * few);
  });
});

describe("a later round of a call", () => {
  const round = (continues, amount = 300) => pay(amount, { continues, promptTimeout: "1m" });

  test("doesn't pay again, once, for the same call and session, and in time", async () => {
    const { decide, codes, token, time } = await world();
    const { chargeId } = await decide(round());
    expect(await codes(round(chargeId, 301), { ...round(chargeId), token }, round("chg_x"))).toBe(
      "deny deny deny",
    );
    const second = await decide(round(chargeId));
    expect([second.code, await codes(round(chargeId), 200)]).toEqual(["allow", "deny allow"]);
    time.now += MINUTE;
    expect(await codes(round(second.chargeId))).toBe("deny");
  });

  test("pays again after twenty", async () => {
    const { decide } = await world();
    let rounds = 0;
    for (let last = await decide(round()); last.code === "allow"; last = await decide(round(last.chargeId)))
      rounds++;
    expect(rounds).toBe(20);
  });

  test("doesn't pay again after a grant", async () => {
    const { grant, codes } = await world([rule({}, { effect: "ask" })]);
    const { id } = await grant(pay(300));
    expect(await codes(300, pay(300, { continues: id }), 200)).toBe("allow allow grant_required");
  });
});
