import { copyDatabase } from "@autent/sql/internal";
import { postgresStore } from "@autent/sql/postgres";
import { sqliteStore } from "@autent/sql/sqlite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { access, setUp } from "../../core/test/support.ts";
import { usePostgres } from "./postgres-support.ts";
import { tempFile } from "./support.ts";
import { startWorker } from "./workers.ts";

const server = usePostgres();
let workers = [];
beforeAll(async () => {
  workers = await Promise.all([1, 2, 3, 4].map(startWorker));
});
afterAll(() => {
  for (const { child } of workers) child.kill();
});

const budget = (max) => [
  { id: "budget", effect: "allow", actions: ["pay"], limit: { sum: "args.amount", max, per: "1d" } },
];
const pay = (amount) => ({ ...access("pay"), context: { args: { amount } } });
const cents = (amounts) => amounts.reduce((sum, amount) => sum + Math.round(amount * 100), 0);

describe.each([
  ["SQLite", async () => tempFile(), sqliteStore],
  ["PostgreSQL", () => server.newDatabase(), postgresStore],
])("four processes on %s", (_name, create, storeOn) => {
  async function race(max, amountsOf, atOnce) {
    const database = await create();
    const world = await setUp({ store: storeOn(database), rules: budget(max) });
    await Promise.all(workers.map(({ ask }) => ask("open", database, budget(max))));
    const request = { token: world.token, ...access("pay") };
    const allowed = await Promise.all(
      workers.map(({ ask }, n) => ask("spend", request, amountsOf(n), atOnce)),
    );
    return { ...world, allowed };
  }

  test.each([1, 40])("use a budget to the last cent, with %i calls at once in each", async (atOnce) => {
    const { allowed, code } = await race(10.1, () => Array(40).fill(0.1), atOnce);
    expect(allowed.flat()).toHaveLength(101);
    expect(await code(pay(5e-324))).toBe("deny");
  });

  test("refuse only what doesn't fit, among large and small amounts", async () => {
    const amountsOf = (n) =>
      Array.from({ length: 40 }, (_, at) => [0.01, 0.37, 2.5, 19.99][(at * n + n) % 4]);
    const { allowed, code } = await race(200, amountsOf, 5);
    const left = 20_000 - cents(allowed.flat());
    expect(left).toBeGreaterThanOrEqual(0);
    const refused = allowed.flatMap((amounts, n) =>
      [...new Set(amountsOf(n))].filter(
        (amount) =>
          amounts.filter((it) => it === amount).length < amountsOf(n).filter((it) => it === amount).length,
      ),
    );
    expect(Math.min(...refused) * 100).toBeGreaterThan(left);
    expect([await code(pay((left + 1) / 100)), await code(pay(left / 100))]).toEqual(["deny", "allow"]);
  });
});

test("a copy to PostgreSQL keeps what was spent", async () => {
  const [from, to] = [tempFile(), await server.newDatabase()];
  const before = await setUp({ store: sqliteStore(from), rules: budget(5) });
  for (let count = 0; count < 40; count++) await before.code(pay(0.1));
  await before.autent.close();
  await copyDatabase({ from, to });
  const { code } = await setUp({ store: postgresStore(to), rules: budget(5) });
  expect([await code(pay(1.1)), await code(pay(1)), await code(pay(0.1))]).toEqual(["deny", "allow", "deny"]);
});
