import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { AutentError } from "@autent/core";
import type Database from "better-sqlite3";
import { DummyDriver, Kysely, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler, sql } from "kysely";
import type { Builder, Engine, Program } from "../engine.ts";
import { appender } from "./append.ts";
import { Connection, codeOf, explain, openFile } from "./connection.ts";

/** SQLite's own wait blocks the process, so it gets a short one, and the rest is waited out here. */
const BLOCKING_WAIT_MS = 20;
const NORMAL = 1;
const FULL = 2;

export function sqliteEngine(source: string | Database.Database, busyTimeout: number): Engine {
  const shared = typeof source === "string" ? undefined : source;
  const name = typeof source === "string" ? source : source.name;
  const file = name === ":memory:" || shared?.memory ? undefined : resolve(name);
  const builder: Builder = new Kysely({
    dialect: {
      createAdapter: () => new SqliteAdapter(),
      createDriver: () => new DummyDriver(),
      createIntrospector: (db) => new SqliteIntrospector(db),
      createQueryCompiler: () => new SqliteQueryCompiler(),
    },
  });
  let connection: Connection | undefined;

  /** Runs synchronous work once the database is free for it. */
  async function whenFree<T>(work: (connection: Connection) => T): Promise<T> {
    let deadline: number | undefined;
    for (;;) {
      if (!connection) throw new AutentError("store_failed", "The store is closed.");
      let obstacle: unknown;
      try {
        connection.checkFile();
        // Inside the app's transaction we could read an old snapshot, and its rollback would undo our writes.
        const { inTransaction } = connection.db;
        if (!inTransaction && !(shared && connection.isIterating())) return work(connection);
        const held = inTransaction ? "a transaction" : "an iterator";
        const message = `The app holds ${held} open on the shared connection. Call autent outside it.`;
        obstacle = new AutentError("store_failed", message);
      } catch (error) {
        if (!/^SQLITE_(BUSY|LOCKED)/.test(codeOf(error))) throw explain(error, file);
        obstacle = error;
      }
      deadline ??= performance.now() + busyTimeout;
      if (performance.now() >= deadline) throw explain(obstacle, file);
      await sleep(1 + Math.random() * 4);
    }
  }

  return {
    builder,
    locations: file === undefined ? [] : ["", "-wal", "-shm", "-journal"].map((suffix) => `${file}${suffix}`),
    auditStreams: 1,
    // Its page is one more to write at each commit, which takes a third of the time in SQLite.
    indexesSessions: false,
    columnTypes: { text: sql`text`, integer: sql`integer` },
    nextRevision: sql`revision + 1`,
    withPosition: (table) => table.addColumn("position", "integer", (column) => column.primaryKey()),
    tableExists: (table) => ({
      sql: "select 1 from sqlite_master where type = 'table' and name = ? collate nocase",
      parameters: [table],
    }),
    tableNames: { sql: "select name from sqlite_master where type in ('table', 'view')", parameters: [] },
    // table_info would leave out generated columns.
    columnsOf: (table) => ({ sql: "select name, type from pragma_table_xinfo(?)", parameters: [table] }),
    nestedJoin: (outer, outerTest, table, innerTest) =>
      sql`${outer} cross join ${table} as found where ${outerTest} and ${innerTest}`,

    async connect() {
      try {
        connection = new Connection(shared ?? openFile(file, Math.min(BLOCKING_WAIT_MS, busyTimeout)), file);
      } catch (error) {
        throw explain(error, file);
      }
    },

    async tune() {
      if (shared) return;
      await whenFree((open) => {
        const { db } = open;
        // The journal mode stays with the file, so an app's existing database keeps its own.
        if (open.exec("select 1 from sqlite_master limit 1").length === 0)
          db.exec("pragma journal_mode = wal");
        const isWal = open.exec("select * from pragma_journal_mode")[0]?.journal_mode === "wal";
        db.exec(`pragma synchronous = ${isWal ? NORMAL : FULL}`);
        db.exec("pragma fullfsync = on");
        // Each checkpoint syncs twice. This lets the log reach 16 MB first, where the default is 4.
        db.exec("pragma wal_autocheckpoint = 4000");
        // SQLite's own 2 MB. The driver's 16 MB would fill with audit pages that nobody reads again.
        db.exec("pragma cache_size = -2000");
      });
    },

    read: (statement) => whenFree((open) => open.run(statement).rows),

    transaction: (program, durable) =>
      whenFree((open) => {
        const level = durable ? Number(open.exec("select * from pragma_synchronous")[0]?.synchronous) : FULL;
        if (level < FULL) open.db.exec(`pragma synchronous = ${FULL}`);
        try {
          return runAtOnce(open, program());
        } finally {
          if (level < FULL) open.db.exec(`pragma synchronous = ${level}`);
        }
      }),

    appender: (appending) => appender((statement) => whenFree((open) => open.run(statement)), appending),

    async close() {
      if (!shared) connection?.db.close();
      connection = undefined;
    },
  };
}

function runAtOnce(connection: Connection, program: Program): boolean {
  // A plain `begin` takes the write lock late, and fails without waiting if another writer got in first.
  connection.exec("begin immediate");
  try {
    let step = program.next();
    while (!step.done) step = program.next(connection.run(step.value));
    if (step.value) connection.exec("commit");
    return step.value;
  } finally {
    if (connection.db.inTransaction) connection.exec("rollback");
  }
}
