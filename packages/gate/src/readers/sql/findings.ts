import type { Access } from "@autent/core";
import { opaqueRequest, type Place, type Reading } from "../reader.ts";

export type TableAction = "read" | "write" | "delete" | "drop" | "alter";

export interface Name {
  schema?: string | undefined;
  name: string;
  synonym?: string | undefined;
}

type Opaque = NonNullable<Access["opaque"]>;

/** Longer text is a statement, and is not parsed. */
export const MAX_LENGTH = 100_000;

/** What a request can hold. A lone surrogate matches `Cs`. */
const NAME = /^[^\0\p{Cs}]{1,250}$/u;

const ACTIONS: readonly TableAction[] = ["read", "write", "delete", "drop", "alter"];
const onTables = (actions: readonly TableAction[]): Opaque =>
  actions.map((action) => ({ action, type: "table" }));
const ANYTHING: Opaque = [...onTables(ACTIONS), { action: "execute", type: "function" }];

/** What a dialect's walk finds in one text, and the requests that this comes to. */
export class Findings {
  readonly #place: Place;
  readonly #ignoreCase: boolean;
  readonly #requests = new Map<string, Access>();
  readonly #mentioned = new Map<string, Access>();
  #drop: Pick<Access, "includes"> | undefined;
  #isUnknown = false;
  #hasQuery = false;
  #inTransaction = false;

  constructor(place: Place, { ignoreCase = false } = {}) {
    this.#place = place;
    this.#ignoreCase = ignoreCase;
  }

  /** The text does something that we can't name. */
  unknown(): void {
    this.#isUnknown = true;
  }

  query(): void {
    this.#hasQuery = true;
  }

  begin(): void {
    this.#inTransaction = true;
  }

  /** A commit or rollback with no `begin` before it settles the work of earlier calls. */
  settle({ ends }: { ends: boolean }): void {
    if (!this.#inTransaction) this.unknown();
    if (ends) this.#inTransaction = false;
  }

  /** `others` is what this may do to tables that the text doesn't name. */
  table(action: TableAction, table: Name, others: readonly TableAction[] = []): void {
    const request = this.#add(this.#requests, action, "table", table);
    if (others.length > 0) request.opaque = onTables(others);
    // A new name, parent or owner would put the rows out of a rule's reach.
    if (action === "alter") this.shows(action, table);
  }

  /** The change can give the table's rows away, so a rule against reading them holds. */
  shows(action: TableAction, table: Name): void {
    this.#add(this.#requests, action, "table", table).also = [this.#access("read", "table", table)];
  }

  /** A table in a statement that we can't read whole. It needs no allow, but a deny or ask on it holds. */
  mention(action: TableAction, table: Name): void {
    this.unknown();
    this.#add(this.#mentioned, action, "table", table);
    if (action === "alter") this.#add(this.#mentioned, "read", "table", table);
  }

  call(name: Name, { isUnbounded = false } = {}): void {
    const request = this.#add(this.#requests, "execute", "function", name);
    if (isUnbounded) request.opaque = ANYTHING;
  }

  /** A drop of what is no table: an index, a function, a schema. */
  dropOther({ holdsTables = false } = {}): void {
    this.unknown();
    this.#drop = holdsTables ? { includes: "table" } : (this.#drop ?? {});
  }

  reading(text: string): Reading {
    const requests = [...this.#requests.values()];
    const hasTable = requests.some(({ resource }) => resource.type === "table");
    if (this.#isUnknown || !(hasTable || this.#hasQuery)) {
      const statement = opaqueRequest("statement", text, this.#place, ANYTHING);
      if (this.#mentioned.size > 0) statement.also = [...this.#mentioned.values()];
      requests.push(statement);
      if (this.#drop) requests.push({ action: "drop", resource: statement.resource, ...this.#drop });
    } else if (!hasTable) requests.push(this.#access("read", "table", { name: "(none)" }));
    return { requests };
  }

  #add(list: Map<string, Access>, action: string, type: string, name: Name): Access {
    const key = `${action} ${type} ${name.schema ?? ""}\0${name.name}`;
    const folded = this.#fold(key);
    const request = list.get(folded) ?? this.#access(action, type, name);
    if (NAME.test(name.name) && NAME.test(name.schema ?? name.name)) list.set(folded, request);
    else this.unknown();
    return request;
  }

  #access(action: string, type: string, name: Name): Access {
    const [id, schema] = [this.#fold(name.name), name.schema && this.#fold(name.schema)];
    const request: Access = { action, resource: { namespace: this.#place.namespace, type, id } };
    if (schema) {
      request.resource.attributes = { schema };
      request.aliases = [`${schema}.${id}`, ...(name.synonym ? [name.synonym] : [])];
    }
    if (this.#ignoreCase) request.ignoreCase = true;
    return request;
  }

  #fold(text: string): string {
    return this.#ignoreCase ? text.toLowerCase() : text;
  }
}
