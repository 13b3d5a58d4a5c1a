import { expect, test } from "vitest";
import { CASES, DIALECTS, judgeWith, RULES } from "./support.ts";

test.each(DIALECTS)("%s: each labelled statement gets its decision", async (dialect) => {
  const judge = await judgeWith(RULES);
  const cases = CASES.filter(({ as }) => as === dialect);
  const wrong = [];
  for (const { sql, right } of cases) {
    const got = await judge(dialect, sql);
    if (got !== right) wrong.push(`${got}, not ${right}: ${sql}`);
  }
  expect(cases.length).toBeGreaterThan(40);
  expect(wrong).toEqual([]);
});
