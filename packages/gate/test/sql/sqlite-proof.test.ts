import Database from "better-sqlite3";
import { afterAll, expect, test } from "vitest";
import { runs } from "../../../dev/test/proof/settings.ts";
import { statementsFor, TABLES } from "./generate.ts";
import { tablesRead } from "./support.ts";

const db = new Database(":memory:");
for (const table of TABLES) {
  const more = table === "orders" ? ", n, name, at, data" : table === "users" ? ", name" : "";
  db.exec(`create table ${table} (id${more})`);
}
const byPage = new Map(db.prepare("select rootpage, tbl_name from sqlite_master").raw().all());
afterAll(() => db.close());

function prepared(text) {
  try {
    return db.prepare(text);
  } catch {
    return undefined;
  }
}

/** The statements of a text as the engine cuts it, up to the first that it refuses. The driver takes one at a time. */
function statementsIn(text) {
  const ends = [...text.matchAll(/;|$/g)].map(({ index }) => index + 1);
  const end = ends.findLast((it) => prepared(text.slice(0, it)));
  return end ? [prepared(text.slice(0, end)), ...statementsIn(text.slice(end))] : [];
}

function openedBy({ source }) {
  const unbound = source
    .replace(/^[\s;]*(explain( query plan)?)?/i, "")
    .replace(/(?<![\w$])[:@$]\w+|[:@]\w+|\?\d*/g, " 1 ");
  const steps = db.prepare(`explain ${unbound}`).all();
  return steps.flatMap(({ opcode, p2 }) => (/^Open(Read|Write)$/.test(opcode) && byPage.get(p2)) || []);
}

async function prove(statements, read) {
  const outcome = { ran: 0, faults: [] };
  for (const sql of statements) {
    const named = (await read(sql))?.map(([, name]) => name);
    for (const statement of named ? statementsIn(sql) : []) {
      outcome.ran++;
      if (!statement.readonly) outcome.faults.push(`It writes: ${sql}`);
      for (const table of openedBy(statement))
        if (!named.includes(table)) outcome.faults.push(`It opens ${table}: ${sql}`);
    }
  }
  return outcome;
}

test(
  "what is called a read changes nothing, and opens only the tables that were named",
  async () => {
    const count = runs(2000, 100_000);
    const { ran, faults } = await prove(statementsFor("sqlite", count), (sql) => tablesRead("sqlite", sql));
    expect(faults).toEqual([]);
    expect(ran).toBeGreaterThan(count / 4);
  },
  runs(60_000, 1_800_000),
);

test.each([
  ["misses a table", async (sql) => (await tablesRead("sqlite", sql))?.slice(1), /It opens/],
  ["reads only the first statement", (sql) => tablesRead("sqlite", sql.split(";")[0]), /It writes/],
])("the proof catches a reader that %s", async (_, faulty, message) => {
  const { faults } = await prove(statementsFor("sqlite", 100), faulty);
  expect(faults.join("\n")).toMatch(message);
});
