import { Table } from "./memory-table.ts";
import type { Collection, Query, Step, Store, Stored, Where } from "./port.ts";
import type { AuditEvent } from "./rows.ts";
import { sealEvent } from "./seal.ts";

/**
 * A store that lives and dies with the process: for tests and short runs. Instances that are given
 * the same store share its data.
 *
 * @example
 * const autent = await createAutent({ store: memoryStore(), rules });
 */
export function memoryStore(): Store {
  const tables = new Map<string, Table>();
  let revision = 0;
  let position = 0;
  let head: AuditEvent | undefined;

  function tableOf(collection: string): Table {
    const table = tables.get(collection) ?? new Table();
    tables.set(collection, table);
    return table;
  }

  /** Notes in `undo` how to take the step back. */
  function apply(step: Step, undo: (() => void)[]): boolean {
    const table = tableOf(step.collection);
    if (step.op === "insert") {
      if (table.has(step.row.id)) return false;
      table.put({ ...copy(step.row), position: ++position });
      undo.push(() => table.delete(step.row.id));
      return true;
    }
    const rows = table.select(step.where);
    if (step.op === "expect")
      return rows.length >= (step.min ?? 0) && rows.length <= (step.max ?? rows.length);
    for (const row of rows) {
      undo.push(() => table.put(row));
      if (step.op === "delete") table.delete(row.id);
      else {
        const counted = step.increment && { [step.increment]: Number(row[step.increment]) + 1 };
        table.put({ ...row, ...copy(step.set ?? {}), ...counted });
      }
    }
    return step.op === "delete" || !step.required || rows.length > 0;
  }

  return {
    inProcess: true,
    async open() {},
    async close() {},
    async revision() {
      return revision;
    },

    async find<C extends Collection>(collection: C, { where, limit, order }: Query<C>) {
      return copy(tableOf(collection).select(where, limit, order)) as unknown as Stored<C>[];
    },

    async count<C extends Collection>(collection: C, where: Where<C>) {
      return tableOf(collection).select(where).length;
    },

    async commit({ ifRevision, bumpRevision, steps = [], events }) {
      if (ifRevision !== undefined && ifRevision !== revision) return false;
      const drafts = copy(events);
      const undo: (() => void)[] = [];
      let applied = false;
      try {
        applied = steps.every((step) => apply(step, undo));
      } finally {
        if (!applied) for (const revert of undo.reverse()) revert();
      }
      if (!applied) return false;
      if (bumpRevision) revision++;
      for (const draft of drafts) {
        head = sealEvent(draft, 0, head);
        tableOf("audit").put({ ...head, position: ++position });
      }
      return true;
    },
  };
}

/** Through JSON, so that rows come back exactly as they would from a database. */
function copy<T>(value: T): T {
  return JSON.parse(JSON.stringify(value)) as T;
}
