import { describe, expect, test } from "vitest";
import { runs } from "../../../dev/test/proof/settings.ts";
import { mangled } from "./generate.ts";
import { DIALECTS, judgeWith, RULES, requestsOf } from "./support.ts";

const nested = (open, core, close, depth) => open.repeat(depth) + core + close.repeat(depth);

describe.each(DIALECTS)("%s", (dialect) => {
  test(
    "mangled text always gets a verdict",
    async () => {
      const judge = await judgeWith(RULES);
      for (const sql of mangled(dialect, runs(600, 50_000)).filter(Boolean))
        expect(["allow", "ask", "deny"], JSON.stringify(sql)).toContain(await judge(dialect, sql));
    },
    runs(60_000, 1_800_000),
  );

  test.each([
    ["too long", `select 1 ${" ".repeat(100_000)}`],
    ["deep parentheses", `select ${nested("(", "1", ")", 20_000)}`],
    ["deep subqueries", nested("select (", "select 1", ")", 3000)],
    ["open parentheses", "(".repeat(99_000)],
    ["open comments", "select 1 ".concat("/* ".repeat(30_000))],
    ["quotes", `select ${"'".repeat(90_001)}`],
    ["plans of plans", `${"explain with a as (select 1) ".repeat(3400)}select 1`],
    ["a NUL", "select 1\0, 2"],
  ])("%s is one statement", async (_, sql) => {
    const requests = await requestsOf(dialect, sql);
    expect(requests.map(({ resource }) => resource.type)).toEqual(["statement"]);
  });

  test.each([
    ["a long list", `select * from users where id in (${"1, ".repeat(20_000)}1)`],
    ["many unions", `select 1 from users${" union select 1".repeat(200)}`],
    [
      "many named queries",
      `with ${Array.from({ length: 2000 }, (_, n) => `q${n} as (select 1)`)} select * from users`,
    ],
  ])("%s is read whole", async (_, sql) => {
    expect((await requestsOf(dialect, sql)).map(({ resource }) => resource.id)).toEqual(["users"]);
  });
});

test("PostgreSQL's parser reads on after its stack has overflowed many times", async () => {
  const deep = `select 1${"+1".repeat(45_000)}`;
  const texts = Array.from({ length: 24 }, (_, at) => (at % 2 ? "select * from users" : deep));
  const readings = await Promise.all(texts.map((sql) => requestsOf("postgres", sql)));
  expect(readings.map(([{ resource }]) => resource.type)).toEqual(
    texts.map((it) => (it === deep ? "statement" : "table")),
  );
});
