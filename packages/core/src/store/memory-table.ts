type Row = Record<string, unknown> & { id: string; position: number };
type Tests = readonly (readonly [string, string, unknown])[];

const byPosition = (a: Row, b: Row): number => a.position - b.position;

/** Rows by id, and in the order of their positions. */
class Group {
  readonly byId = new Map<string, Row>();
  /** Adding a newest row keeps it. After any other change it is made anew when it is next needed. */
  #ordered: Row[] | undefined;

  put(row: Row): void {
    if (row.position > (this.#ordered?.at(-1)?.position ?? 0)) this.#ordered?.push(row);
    else this.#ordered = undefined;
    this.byId.set(row.id, row);
  }

  delete(id: string): void {
    this.byId.delete(id);
    if (this.#ordered?.at(-1)?.id === id) this.#ordered.pop();
    else this.#ordered = undefined;
  }

  ordered(): readonly Row[] {
    this.#ordered ??= [...this.byId.values()].sort(byPosition);
    return this.#ordered;
  }
}

/** One collection of the memory store. It finds rows by `id`, `kind` and `position` without looking at the others. */
export class Table {
  readonly #all = new Group();
  readonly #byKind = new Map<unknown, Group>();

  has(id: string): boolean {
    return this.#all.byId.has(id);
  }

  put(row: Row): void {
    this.delete(row.id);
    this.#all.put(row);
    if (row.kind === undefined) return;
    const group = this.#byKind.get(row.kind) ?? new Group();
    this.#byKind.set(row.kind, group);
    group.put(row);
  }

  delete(id: string): void {
    const row = this.#all.byId.get(id);
    if (!row) return;
    this.#all.delete(id);
    const group = this.#byKind.get(row.kind);
    group?.delete(id);
    if (group?.byId.size === 0) this.#byKind.delete(row.kind);
  }

  select(where: Tests, limit = Number.POSITIVE_INFINITY, order: "asc" | "desc" = "asc"): Row[] {
    const rows = this.#candidates(where);
    const from = firstAbove(rows, Number(operand(where, "position", ">") ?? 0));
    const found: Row[] = [];
    for (let step = 0; step < rows.length - from && found.length < limit; step++) {
      const row = rows[order === "asc" ? from + step : rows.length - 1 - step];
      if (row && where.every((test) => passes(row, test))) found.push(row);
    }
    return found;
  }

  #candidates(where: Tests): readonly Row[] {
    const ids = operand(where, "id", "=") ?? operand(where, "id", "in");
    if (ids !== undefined) {
      const rows = [...new Set([ids].flat())].flatMap((id) => this.#all.byId.get(id as string) ?? []);
      return rows.sort(byPosition);
    }
    const kinds = operand(where, "kind", "=") ?? operand(where, "kind", "in");
    if (kinds === undefined) return this.#all.ordered();
    const lists = [...new Set([kinds].flat())].map((kind) => this.#byKind.get(kind)?.ordered() ?? []);
    return lists.length > 1 ? lists.flat().sort(byPosition) : (lists[0] ?? []);
  }
}

function operand(where: Tests, field: string, op: string): unknown {
  return where.find((test) => test[0] === field && test[1] === op)?.[2];
}

function firstAbove(rows: readonly Row[], position: number): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rows[middle]?.position ?? 0) > position) high = middle;
    else low = middle + 1;
  }
  return low;
}

function passes(row: Row, [field, op, expected]: Tests[number]): boolean {
  const value = row[field];
  if (op === "=") return value === expected;
  if (op === "!=") return value !== expected;
  if (op === "in") return (expected as unknown[]).includes(value);
  if (value === null) return false;
  const order =
    typeof value === "string" ? byCodePoint(value, String(expected)) : Number(value) - Number(expected);
  return op === "<" ? order < 0 : op === "<=" ? order <= 0 : op === ">" ? order > 0 : order >= 0;
}

/** `<` compares UTF-16 units, which puts an emoji before U+FF5E where a database puts it after. */
function byCodePoint(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
