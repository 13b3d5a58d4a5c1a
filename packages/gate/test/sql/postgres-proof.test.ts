import pg from "pg";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startPostgres, type TestPostgres } from "../../../dev/src/postgres.ts";
import { runs } from "../../../dev/test/proof/settings.ts";
import { defaultSchema } from "../../src/readers/postgres/catalog.ts";
import { namesFunction, PURE } from "../../src/readers/postgres/functions.ts";
import { statementsFor, TABLES } from "./generate.ts";
import { tablesRead } from "./support.ts";

const REAL = [...TABLES.map((name) => `public.${name}`), "sales.orders", "public.Users"];
const COLUMNS = "id int, n int, name text, at timestamptz, data jsonb, tags text[], order_id int, qty int";
const NO_RIGHT = "42501";
const READ_ONLY = "25006";
const quoted = (table) => table.replace(/\w+/g, '"$&"');

let server: TestPostgres;
let client: pg.Client;
beforeAll(async () => {
  server = await startPostgres();
  client = new pg.Client(await server.newDatabase());
  await client.connect();
  await client.query("create schema sales; grant usage on schema sales to public; create sequence s");
  for (const table of REAL.map(quoted))
    await client.query(`create table ${table} (${COLUMNS}); insert into ${table} (id, n) values (1, 1)`);
  // One role for each set of tables, numbered by its bits.
  for (let set = 0; set < 2 ** REAL.length; set++) {
    const grants = REAL.filter((_, bit) => set & (1 << bit)).map(
      (it) => `grant select on ${quoted(it)} to r${set}`,
    );
    await client.query([`create role r${set}`, ...grants].join(";"));
  }
  await client.query("set default_transaction_read_only = on; set statement_timeout = '2s'; set jit = off");
});
afterAll(async () => {
  await client?.end();
  await server?.stop();
});

/** Runs each statement that `read` calls a read, as a role that may select only from the tables that it names. */
async function prove(statements, read) {
  const outcome = { ran: 0, faults: [] };
  for (const sql of statements) {
    const tables = await read(sql);
    // COPY to the empty file name fails for every role.
    if (!tables || /^copy .* to ?''$/.test(sql)) continue;
    const named = tables.map((table) => table.join("."));
    const set = REAL.reduce((bits, table, bit) => bits | (named.includes(table) << bit), 0);
    await client.query(`set role r${set}`);
    const values = /\$2/.test(sql) ? [1, ["a"]] : undefined;
    const error = await client.query(sql, values).then(
      () => undefined,
      (it) => it,
    );
    await client.query("rollback; reset role");
    if (!error) outcome.ran++;
    else if ([NO_RIGHT, READ_ONLY].includes(error.code)) outcome.faults.push(`${error.message}: ${sql}`);
  }
  return outcome;
}

const column = async (sql) => (await client.query({ text: sql, rowMode: "array" })).rows.flat();

test(
  "what is called a read needs only the right to select from the tables that were named",
  async () => {
    const count = runs(500, 20_000);
    const { ran, faults } = await prove(statementsFor("postgres", count), (sql) =>
      tablesRead("postgres", sql),
    );
    expect(faults).toEqual([]);
    expect(ran).toBeGreaterThan(count / 4);
  },
  runs(60_000, 1_800_000),
);

test.each([
  ["misses a table", async (sql) => (await tablesRead("postgres", sql))?.slice(1), /permission denied/],
  ["overlooks a lock", (sql) => tablesRead("postgres", sql.replaceAll("for share", "")), /read-only/],
])("the proof catches a reader that %s", async (_, faulty, message) => {
  const { faults } = await prove(statementsFor("postgres", 20), faulty);
  expect(faults.join("\n")).toMatch(message);
});

test("each table of the real catalog is placed there", async () => {
  const names = await column(
    "select relname from pg_class where relnamespace = 'pg_catalog'::regnamespace and relkind in ('r', 'v')",
  );
  expect(names.length).toBeGreaterThan(100);
  expect(names.filter((name) => defaultSchema(name) !== "pg_catalog")).toEqual([]);
  expect(defaultSchema("pg_stat_statements")).toBe("public");
});

test("each pure function is built in, open to all, and volatile only for a harmless reason", async () => {
  const builtIn = "select distinct proname from pg_proc where pronamespace = 'pg_catalog'::regnamespace";
  const open = new Set(await column(`${builtIn} and proacl is null`));
  expect([...PURE].filter((name) => !open.has(name))).toEqual([]);
  const harmless =
    /^(random.*|.*uuid.*|array_(sample|shuffle)|clock_timestamp|timeofday|current_query|bernoulli|system|pg_.*(_size|_lsn|_timestamp|_pids|_recovery|_paused|_available)|pg_partition_.*)$/;
  const volatile = await column(`${builtIn} and provolatile = 'v'`);
  expect(volatile.filter((name) => PURE.has(name) && !harmless.test(name))).toEqual([]);
});

test("each volatile function that could be written as a field is known by its name", async () => {
  const names = await column(`
    select distinct proname from pg_proc
    where pronamespace = 'pg_catalog'::regnamespace and provolatile = 'v'
      and pronargs >= 1 and pronargs - pronargdefaults <= 1 and proargtypes[0] <> 'internal'::regtype`);
  expect(names).toContain("pg_read_file");
  expect(names.filter((name) => !PURE.has(name) && !namesFunction(name))).toEqual([]);
});
