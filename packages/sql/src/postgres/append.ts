import { randomInt } from "node:crypto";
import { digest } from "@autent/core/internal";
import { blamingData, type Head, holdsAt, link } from "../chain.ts";
import { encode } from "../columns.ts";
import type { Append, OnSealed, SqlRow } from "../engine.ts";
import { readMeta } from "../migrate.ts";
import { MIGRATIONS } from "../migrations.ts";
import type { Connections } from "./connections.ts";
import { codeOf } from "./explain.ts";

export const STREAMS = 16;

/** Another writer took the same `seq`. The second code is how a stricter default isolation level says so. */
const LOST_RACE = new Set(["23505", "40001"]);

/** Stream 0 belongs to transactions, so that they and these writes never wait for each other. */
function streamOtherThan(current: number): number {
  const stream = randomInt(1, STREAMS);
  return stream === current ? streamOtherThan(current) : stream;
}

/**
 * Inserts the rows $1 if the revision is $2 and stream $3 ends in the hash $4. It always reports
 * the meta row and, if it wrote nothing, where stream $5 ends.
 *
 * A row goes in only once the one before it is seen committed, so a stream's positions follow commit
 * order. The unique (stream, seq) is what rules out a fork: the lock only saves waiting for a rival.
 */
function appendSql(prefix: string, lockKey: number, columns: readonly string[]): string {
  const audit = `"${prefix}audit"`;
  const list = columns.map((column) => `"${column}"`).join(", ");
  return `with meta as (select version, revision from "${prefix}meta"),
  written as (
    insert into ${audit} (${list})
    select ${list} from json_populate_recordset(null::${audit}, $1::json)
    where (select version <= ${MIGRATIONS.length} and revision = coalesce($2::bigint, revision) from meta)
      and (select hash from ${audit} where stream = $3::int order by seq desc limit 1) is not distinct from $4::text
      and (select pg_try_advisory_xact_lock(${lockKey}, $3::int))
    order by seq
    returning 1
  )
  select version, revision, (select count(*) from written) as written, spare.seq, spare.hash
  from meta left join (
    select seq, hash from ${audit} where stream = $5::int and not exists (select from written)
    order by seq desc limit 1
  ) spare on true`;
}

/** Appends in one round trip while this process has a stream to itself, and moves on when it doesn't. */
export function appender(
  connections: Connections,
  prefix: string,
  lockKey: number,
  onSealed: OnSealed,
): Append {
  let stream = streamOtherThan(0);
  /** A guess, which each statement checks: a rival, a prune or a failover may have outdated it. */
  let head: Head;
  let prepared: { sql: string; name: string } | undefined;

  /** Gives no rows at all, as against an empty list, after a lost race. */
  function send(rows: SqlRow[], revision: number | undefined, spare: number): Promise<SqlRow[] | undefined> {
    if (!prepared) {
      const sql = appendSql(prefix, lockKey, Object.keys(rows[0] ?? {}));
      prepared = { sql, name: `autent_${digest(sql).slice(0, 32)}` };
    }
    const { sql, name } = prepared;
    const json = blamingData(() => JSON.stringify(rows));
    const parameters = [json, revision ?? null, stream, head?.hash ?? null, spare];
    return connections.use(async (run) => {
      try {
        return (await run({ sql, parameters }, name)).rows;
      } catch (error) {
        if (LOST_RACE.has(codeOf(error))) return undefined;
        throw error;
      }
    });
  }

  return async (changes) => {
    const deadline = performance.now() + connections.timeout;
    let revision = changes.findLast(({ ifRevision }) => ifRevision !== undefined)?.ifRevision;
    do {
      const going = changes.filter((change) => holdsAt(change, revision));
      if (going.length === 0) return changes.map(() => false);
      const demanded = going.some(({ ifRevision }) => ifRevision !== undefined) ? revision : undefined;
      const rows = link(going, stream, head, onSealed).map((event) => encode("audit", event));
      const spare = streamOtherThan(stream);
      const answer = await send(rows, demanded, spare);
      if (answer) revision = readMeta(answer).revision;
      if (answer?.[0]?.written) {
        head = rows.at(-1) as Head;
        const stored = new Set(going);
        return changes.map((change) => stored.has(change));
      }
      if (demanded !== undefined && demanded !== revision) continue;
      stream = spare;
      head = answer?.[0]?.hash ? (answer[0] as Head) : undefined;
    } while (performance.now() < deadline);
    throw connections.timedOut("for a free audit stream");
  };
}
