import { after, newId } from "../util/index.ts";
import type { Step, Store, Where } from "./port.ts";

/** At most `most` hits under `key` in any window of `perMs`. Each hit is a row, so the window slides exactly. */
export interface Counter {
  key: string;
  most: number;
  perMs: number;
}

const live = ({ key }: Counter, now: string): Where<"hits"> => [
  ["key", "=", key],
  ["expiresAt", ">", now],
];

/** When a hit will next be allowed. Undefined if one is now. */
export async function fullUntil(store: Store, counter: Counter, now: string): Promise<string | undefined> {
  const excess = (await store.count("hits", live(counter, now))) - counter.most;
  if (excess < 0) return undefined;
  const oldest = await store.find("hits", { where: live(counter, now), limit: excess + 1 });
  return oldest.at(-1)?.expiresAt;
}

/** Steps that record a hit, and fail the change if there is no room for it. There always is where `most` is infinite. */
export function hit(counter: Counter, now: string, id: string = newId("hit")): Step[] {
  const room: Step = { op: "expect", collection: "hits", where: live(counter, now), max: counter.most - 1 };
  return [
    { op: "delete", collection: "hits", where: [["expiresAt", "<=", now]] },
    ...(Number.isFinite(counter.most) ? [room] : []),
    {
      op: "insert",
      collection: "hits",
      row: { id, key: counter.key, expiresAt: after(now, counter.perMs) },
    },
  ];
}
