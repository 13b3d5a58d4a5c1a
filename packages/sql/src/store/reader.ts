import type { Collection } from "@autent/core";
import { sql } from "kysely";
import { columnOf } from "../engine/columns.ts";
import { condition, type Tests } from "../engine/condition.ts";
import type { Engine, Sql, SqlRow } from "../engine/engine.ts";
import { NOT_ALLOWED } from "../schema/migrations.ts";
import { BLOCK, LAYOUTS, SPANS } from "../spans/layout.ts";
import { isPositionBound, type Stretch, stretchesFor } from "../spans/search.ts";

type Order = "asc" | "desc";

/** Some of a query's rows, under the name `found`. */
interface Part {
  /** All that stands between `from` and `order by`. */
  source: Sql;
  /** What to sort by ahead of the position. It changes no order, and steers the planner. */
  by: Sql[];
  /** A quicker way to their number. */
  count?: Sql;
}

/** Fields whose own index leads to a few grants. */
const GRANT_INDEXES = ["id", "sessionId", "holder"];

/** Fields that PostgreSQL indexes together with the position. */
const LEADING: Partial<Record<Collection, string>> = { audit: "stream", state: "kind" };

export interface Reader {
  find(collection: Collection, where: Tests, limit: number, order: Order): Promise<SqlRow[]>;
  count(collection: Collection, where: Tests): Promise<number>;
}

/** The store's reads outside transactions, each put so that the database finds its rows without a scan. */
export function reader(engine: Engine, prefix: string): Reader {
  const read = (query: Sql): Promise<SqlRow[]> => engine.read(query.compile(engine.builder));

  function hasIndex(collection: Collection, where: Tests): boolean {
    const indexed = collection === "audit" ? (engine.indexesSessions ? ["sessionId"] : []) : GRANT_INDEXES;
    return isRefusal(collection, where) || indexed.some((field) => has(where, field, "="));
  }

  async function partsOf(collection: Collection, where: Tests, isTallied = false): Promise<Part[]> {
    const table = sql.id(`${prefix}${columnOf(collection)}`);
    const stretches = await stretchesFor(
      engine,
      prefix,
      collection,
      where,
      !isTallied && hasIndex(collection, where),
    );
    if (!stretches) return [direct(table, collection, where)];
    // Given two bounds on one side, SQLite may seek by the looser.
    const rest = where.filter((test) => !isPositionBound(test));
    return stretches.map(({ from, to, keys = [] }) =>
      keys.length > 0
        ? throughSpans(table, collection, rest, { from, to, keys }, isTallied)
        : direct(table, collection, [...rest, ["position", ">=", from], ["position", "<=", to]]),
    );
  }

  function direct(table: Sql, collection: Collection, where: Tests): Part {
    // SQLite takes a partial index only if the query repeats its condition.
    const hint = isRefusal(collection, where) ? sql`${NOT_ALLOWED} and ` : sql``;
    const leading = engine.auditStreams > 1 && LEADING[collection];
    const lead = leading && where.find(([field, op]) => field === leading && op === "=");
    // Live sessions are few, and all that a principal or a client ever had are many.
    const isLive = collection === "sessions" && has(where, "revokedAt", "=") && has(where, "expiresAt", ">");
    const unindexed = isLive ? ["principal", "client"] : [];
    if (!lead) return { source: sql`${table} as found where ${hint}${condition(where, unindexed)}`, by: [] };
    // Given `=`, the planner may walk the whole table by position to reach a stream or a budget that
    // has gone quiet. A range, ordered by both columns, leaves it only their own index.
    const tests: Tests = [
      [leading, ">=", lead[2]],
      [leading, "<=", lead[2]],
      ...where.filter((test) => test !== lead),
    ];
    return { source: sql`${table} as found where ${hint}${condition(tests)}`, by: [sql.id(leading)] };
  }

  function throughSpans(
    table: Sql,
    collection: Collection,
    where: Tests,
    stretch: Required<Stretch>,
    isTallied: boolean,
  ): Part {
    const { from, to, keys } = stretch;
    const spans = sql.id(`${prefix}${SPANS}`);
    // The first key's spans are walked. Each is read only if every other key has one that overlaps it.
    const tests = keys.map(({ field, value }, at) => {
      const it = sql.id(at === 0 ? "span" : "other");
      const isKey = sql`${it}.collection = ${collection} and ${it}.field = ${field} and ${it}.value = ${value}`;
      return at === 0
        ? sql`${isKey} and span.last between ${from} and ${to + BLOCK}`
        : sql`exists (select 1 from ${spans} as other where ${isKey}
            and other.last between span.first and span.last + ${sql.lit(BLOCK)} and other.first <= span.last)`;
    });
    const inSpan = sql`found.position
      between (case when span.first > ${from} then span.first else ${from} end)
      and (case when span.last < ${to} then span.last else ${to} end) and ${condition(where)}`;
    const [outer, ofKeys] = [sql`${spans} as span`, sql.join(tests, sql` and `)];
    const part: Part = { source: engine.nestedJoin(outer, ofKeys, table, inSpan), by: [sql`span.last`] };
    if (!isTallied) return part;
    const each = sql`coalesce(span.tally, (select count(*) from ${table} as found where ${inSpan}))`;
    return { ...part, count: sql`select coalesce(sum(${each}), 0) as count from ${outer} where ${ofKeys}` };
  }

  return {
    async find(collection, where, limit, order) {
      const parts = await partsOf(collection, where);
      let rows: SqlRow[] = [];
      for (const { source, by } of order === "asc" ? parts : parts.toReversed()) {
        const direction = order === "asc" ? sql`asc` : sql`desc`;
        const sort = sql.join([...by, sql`found.position`].map((column) => sql`${column} ${direction}`));
        const query = sql`select found.* from ${source} order by ${sort} limit ${limit - rows.length}`;
        rows = rows.concat(await read(query));
        if (rows.length === limit) break;
      }
      return rows;
    },

    async count(collection, where) {
      let total = 0;
      for (const { source, count } of await partsOf(collection, where, asksForTally(collection, where)))
        total += Number((await read(count ?? sql`select count(*) as count from ${source}`))[0]?.count);
      return total;
    },
  };
}

function has(where: Tests, field: string, operator: string): boolean {
  return where.some((test) => test[0] === field && test[1] === operator);
}

function asksForTally(collection: Collection, where: Tests): boolean {
  const tally = LAYOUTS[collection]?.tally;
  if (!tally || where.length !== 2 || !has(where, tally.key, "=")) return false;
  return where.some(([field, op, value]) => field === tally.field && op === "=" && value === tally.value);
}

function isRefusal(collection: Collection, where: Tests): boolean {
  return (
    collection === "audit" &&
    where.some(([field, op, value]) => field === "code" && op === "=" && value !== null && value !== "allow")
  );
}
