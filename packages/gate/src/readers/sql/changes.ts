import type { Cursor } from "./cursor.ts";
import { placed, type Scope, type Statement, use } from "./dialect.ts";
import type { Name, TableAction } from "./findings.ts";
import { query, seesUpsert, step, tables } from "./query.ts";
import { words } from "./words.ts";

const MODIFIERS = words("low_priority high_priority delayed quick ignore");
const RESOLUTIONS = words("replace rollback abort fail ignore");

/** The statements that change rows. */
export const CHANGES: Readonly<Record<string, Statement>> = {
  insert: (cursor, scope) => insert(cursor, scope, actionsOf(cursor, scope)),
  replace: (cursor, scope) => insert(cursor, scope, [...actionsOf(cursor, scope), "delete"]),

  update(cursor, scope) {
    const actions = actionsOf(cursor, scope);
    const joined = targets(cursor, scope);
    if (!cursor.sees("set")) scope.findings.unknown();
    const assigned = joined.length > 1 ? assignedAliases(cursor) : undefined;
    const changed = assigned ? resolve(assigned, joined, scope) : joined.map(({ table }) => table);
    rest(cursor, scope, actions, changed);
  },

  delete(cursor, scope) {
    actionsOf(cursor, scope);
    const hasFrom = cursor.take("from");
    const names: Name[] = [];
    do {
      const name = cursor.name();
      if (name) names.push(name);
      else scope.findings.unknown();
      cursor.take(".", "*");
    } while (cursor.take(","));
    // MySQL names its targets first, and then the join that they are part of.
    if (cursor.take(hasFrom ? "using" : "from")) {
      const aliases = names.map(({ name }) => name);
      rest(cursor, scope, ["delete"], resolve(aliases, join(cursor, scope), scope));
    } else {
      if (!hasFrom || names.length > 1) scope.findings.unknown();
      rest(cursor, scope, ["delete"], names);
    }
  },

  truncate(cursor, scope) {
    cursor.take("table");
    use(scope, "delete", cursor.name());
  },
};

/** To replace a row is to delete it too. */
function actionsOf(cursor: Cursor, { dialect }: Scope): TableAction[] {
  if (dialect.isMysql) cursor.skip(MODIFIERS);
  const resolution = cursor.sees("or") && RESOLUTIONS.has(cursor.key(1)) ? cursor.key(1) : "";
  if (resolution) cursor.take("or", resolution);
  return resolution === "replace" ? ["write", "delete"] : ["write"];
}

function insert(cursor: Cursor, scope: Scope, actions: readonly TableAction[]): void {
  cursor.take("into");
  const table = cursor.name();
  for (const action of actions) use(scope, action, table);
  if (!table) return;
  if (cursor.take("as")) cursor.identifier();
  if (cursor.peek()?.items) step(cursor, scope);
  if (cursor.done) scope.findings.unknown();
  // MySQL's `insert into t set a = a + 1` sees no row of t.
  query(cursor, scope, (it) => seesUpsert(it) || seesReturning(it, scope));
  if (cursor.done) return;
  cursor.take("on", "duplicate", "key", "update");
  rest(cursor, { ...scope, bound: [] }, actions, [table]);
}

/** MariaDB has `returning`, but in MySQL it is a name like any other. */
function seesReturning(cursor: Cursor, { dialect }: Scope): boolean {
  return cursor.sees("returning") && !(dialect.isMysql && cursor.key(1) === ",");
}

/** Reads the clauses after the targets. They can look at the targets' rows. */
function rest(cursor: Cursor, outer: Scope, actions: readonly TableAction[], changed: readonly Name[]): void {
  let scope = outer;
  let shows = false;
  let returns = false;
  const pauses = (it: Cursor): boolean => {
    const isAssigned = it.key(1) === "=" && ["set", ","].includes(it.key(-1));
    const { kind, key } = it.peek() ?? {};
    shows ||= !isAssigned && key !== "set" && (kind === "word" || kind === "name" || kind === "group");
    return it.sees("returning") || it.sees("do", "update");
  };
  while (!cursor.done) {
    query(cursor, scope, pauses);
    if (cursor.take("do", "update") || !cursor.take("returning")) continue;
    returns = true;
    // SQLite runs this clause apart from its statement.
    scope = { ...scope, bound: [] };
  }
  for (const table of changed) {
    for (const action of actions) {
      use(scope, action, table);
      if (shows) scope.findings.shows(action, placed(table, scope.dialect));
    }
    if (returns) use(scope, "read", table);
  }
}

/** What stands between `update` and `set`: one table, or in MySQL a join. */
function targets(cursor: Cursor, scope: Scope): Scope["seen"] {
  let length = cursor.key(1) === "." ? 3 : 1;
  if (cursor.key(length) === "as") length++;
  const isLone = cursor.key(length) === "set" || cursor.key(length + 1) === "set";
  if (scope.dialect.isMysql && (!isLone || cursor.peek()?.items)) return join(cursor, scope);
  const table = cursor.name();
  if (!table) scope.findings.unknown();
  while (!cursor.done && !cursor.sees("set")) step(cursor, scope);
  return table ? [{ table }] : [];
}

function join(cursor: Cursor, scope: Scope): Scope["seen"] {
  const seen: Scope["seen"] = [];
  tables(cursor, { ...scope, seen });
  if (seen.length === 0) scope.findings.unknown();
  return seen;
}

/** The tables in `set a.x = 1, b.y = 2`. Undefined if some column is given without its table. */
function assignedAliases(cursor: Cursor): string[] | undefined {
  const aliases: string[] = [];
  for (let ahead = 0; cursor.peek(ahead) && cursor.key(ahead) !== "where"; ahead++) {
    if (ahead > 0 && cursor.key(ahead) !== ",") continue;
    if (cursor.key(ahead + 2) !== "." || cursor.key(ahead + 4) !== "=") return undefined;
    aliases.push(cursor.peek(ahead + 1)?.text ?? "");
  }
  return aliases;
}

function resolve(aliases: readonly string[], joined: Scope["seen"], { findings }: Scope): Name[] {
  const wanted = new Set(aliases.map((alias) => alias.toLowerCase()));
  const unmet = new Set(wanted);
  const found = joined.filter(({ table, alias = "" }) => {
    const names = [table.name.toLowerCase(), alias.toLowerCase()];
    for (const name of names) unmet.delete(name);
    return names.some((name) => wanted.has(name));
  });
  if (unmet.size > 0) findings.unknown();
  return found.map(({ table }) => table);
}
