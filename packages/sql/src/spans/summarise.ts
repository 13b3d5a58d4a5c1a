import type { Collection, Step } from "@autent/core";
import { sql } from "kysely";
import { columnOf } from "../columns.ts";
import { condition } from "../condition.ts";
import type { Engine, Program, SqlRow, Statement } from "../engine.ts";
import { readMeta, selectMeta } from "../migrate.ts";
import { BLOCK, EARLIEST, keyOf, LATEST, LAYOUTS, type Layout, SPANS } from "./layout.ts";

/** Few enough that a transaction holds the lock for some milliseconds only. */
const BLOCKS_AT_ONCE = 8;
const ROWS_PER_INSERT = 100;

interface Span {
  field: string;
  value: string;
  first: number;
  last: number;
}

/** Gives the body of a transaction that sums up some full blocks. It commits only if there were any. */
export function summariser(engine: Engine, prefix: string): () => Program {
  const meta = selectMeta(engine, prefix);
  const tables = Object.entries(LAYOUTS).map(([collection, layout]) =>
    tableSummariser(engine, prefix, collection, layout),
  );
  return function* () {
    readMeta((yield meta).rows);
    let didAny = false;
    for (const summarise of tables) didAny = (yield* summarise()) || didAny;
    return didAny;
  };
}

function tableSummariser(engine: Engine, prefix: string, collection: string, layout: Layout): () => Program {
  const { builder } = engine;
  const [table, spans] = [sql.id(`${prefix}${collection}`), sql.id(`${prefix}${SPANS}`)];
  const ours = sql`collection = ${sql.lit(collection)}`;
  const time = sql.id(columnOf(layout.time));
  const keys = layout.keys.map((field) => sql.id(columnOf(field)));
  const progress = sql`select
    (select min(position) from ${table}
      where position > coalesce((select max(last) from ${spans} where ${ours}), 0)) as next,
    (select max(position) from ${table}) as newest,
    (select max(value) from ${spans} where ${ours} and field = ${sql.lit(LATEST)}) as latest`.compile(
    builder,
  );
  const groups = (first: number, last: number): Statement =>
    sql`select ${sql.join([...keys, sql`min(position) as first, max(position) as last`])},
      min(${time}) as earliest, max(${time}) as latest
    from ${table} where position between ${first} and ${last}
    ${keys.length > 0 ? sql`group by ${sql.join(keys)}` : sql``}`.compile(builder);
  const lower = (earliest: string): Statement =>
    sql`update ${spans} set value = ${earliest}
    where ${ours} and field = ${sql.lit(EARLIEST)} and value > ${earliest}`.compile(builder);

  return function* () {
    const { next: start, newest } = (yield progress).rows[0] ?? {};
    const isFull = (first: unknown): boolean => first !== null && Number(first) + BLOCK - 1 <= Number(newest);
    if (!isFull(start)) return false;
    // A row below `newest` that committed after its block was summed up would never be found.
    if (engine.awaitAppends) yield engine.awaitAppends;

    for (let done = 0; done < BLOCKS_AT_ONCE; done++) {
      const { next, latest } = (yield progress).rows[0] ?? {};
      if (!isFull(next)) break;
      const [first, last] = [Number(next), Number(next) + BLOCK - 1];
      const { rows } = yield groups(first, last);
      const times = rows.flatMap((row) => [String(row.earliest), String(row.latest)]).sort();
      const [earliest = "", newestTime = ""] = [times[0], times.at(-1)];
      yield lower(earliest);
      const found: Span[] = [
        { field: EARLIEST, value: earliest, first, last },
        {
          field: LATEST,
          value: String(latest ?? "") > newestTime ? String(latest) : newestTime,
          first,
          last,
        },
        ...layout.keys.flatMap((field) => spansOf(field, rows)),
      ];
      for (let at = 0; at < found.length; at += ROWS_PER_INSERT) {
        const values = found.slice(at, at + ROWS_PER_INSERT).map((span) => ({ collection, ...span }));
        yield builder.insertInto(`${prefix}${SPANS}`).values(values).compile();
      }
    }
    return true;
  };
}

function spansOf(field: string, groups: readonly SqlRow[]): Span[] {
  const spans = new Map<string, Span>();
  for (const group of groups) {
    const given = group[columnOf(field)];
    if (typeof given !== "string") continue;
    const [value, first, last] = [keyOf(given), Number(group.first), Number(group.last)];
    const known = spans.get(value) ?? { first, last };
    spans.set(value, { field, value, first: Math.min(first, known.first), last: Math.max(last, known.last) });
  }
  return [...spans.values()];
}

/** What must follow a step, in its transaction, for the spans to stay true and not to outlive their rows. */
export function afterStep({ builder }: Engine, prefix: string, step: Step): Statement | undefined {
  const collection: Collection = step.collection;
  const layout = LAYOUTS[collection];
  if (!layout) return undefined;
  const spans: string = `${prefix}${SPANS}`;
  const all = builder.deleteFrom(spans).where("collection", "=", collection);
  if (step.op === "delete" && collection === "audit") {
    // A prune works upwards in batches, each of which names its end.
    const reach = step.where.flatMap(([field, op, value]) =>
      field === "position" && op === "<=" ? [["last", "<", Number(value) + BLOCK] as const] : [],
    );
    const isEmpty = sql<boolean>`not exists (select 1 from ${sql.id(`${prefix}audit`)} as events
      where events.position between ${sql.id(spans, "first")} and ${sql.id(spans, "last")})`;
    return all.where(condition(reach)).where(isEmpty).compile();
  }
  // Core does neither, but the port allows both, and SQLite gives a deleted row's position to the next.
  const changed = step.op === "update" ? Object.keys(step.set ?? {}) : [];
  const outdates = changed.some((field) => field === layout.time || layout.keys.includes(field));
  return outdates || step.op === "delete" ? all.compile() : undefined;
}
