// A table can stand only after a few keywords. So a query is read as a run of tokens, in which we
// follow each of those keywords, each pair of parentheses and each call.

import { Cursor } from "./cursor.ts";
import { type Scope, use } from "./dialect.ts";
import type { Name } from "./findings.ts";
import { words } from "./words.ts";

const STARTS_QUERY = words("select with values table");
const AFTER_QUERY = words("union except intersect order limit");
/** These end a list of tables. Each is reserved in every version, or can't be followed by a comma. */
const ENDS_TABLES = words("where group having order limit union set into select from table");
/** Functions that have `from` or `for` between their arguments. */
const TAKES_FROM = words("extract mid substr substring trim");
const NEEDS_MORE = words(
  "select where by having limit on set union as and or not like between in is when then else , . = < > + - /",
);
const ENDS_CLAUSE = words("from where group having order limit union and or , )");

export function startsQuery(cursor: Cursor): boolean {
  const inner = cursor.peek()?.items;
  if (!inner) return STARTS_QUERY.has(cursor.key());
  return (cursor.peek(1) === undefined || AFTER_QUERY.has(cursor.key(1))) && startsQuery(new Cursor(inner));
}

/** Reads a `with`, if one comes next, and gives the scope of its statement. */
export function bind(cursor: Cursor, outer: Scope): Scope {
  if (!cursor.take("with")) return outer;
  const isRecursive = cursor.take("recursive");
  const queries: { name: string; body: Cursor }[] = [];
  do {
    const name = cursor.identifier();
    cursor.group();
    const hasAs = cursor.take("as");
    if (!cursor.take("materialized")) cursor.take("not", "materialized");
    const body = cursor.group();
    if (name === undefined || !hasAs || !body || !startsQuery(body)) outer.findings.unknown();
    if (body) queries.push({ name: boundName(name ?? "", outer), body });
  } while (cursor.take(","));

  // In SQLite each query sees them all. In MySQL it sees those before it, and itself if recursive.
  const { isMysql } = outer.dialect;
  const all = [...outer.bound, ...queries.map(({ name }) => name)];
  // MariaDB can pass over an outer `with` here, and read the real table of that name.
  const bound = isMysql ? [] : all;
  for (const { name, body } of queries) {
    if (isMysql && isRecursive) bound.push(name);
    query(body, { ...outer, bound });
    if (isMysql && !isRecursive) bound.push(name);
  }
  return { ...outer, bound: all };
}

/** Whether MySQL ignores a table's case depends on the server, so there only the same spelling is sure. */
function boundName(name: string, { dialect }: Scope): string {
  return dialect.isMysql ? name : name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Reads a query or an expression, to the end or up to where `ends`. */
export function query(cursor: Cursor, outer: Scope, ends?: (cursor: Cursor) => boolean): void {
  const first = outer.seen.length;
  const scope = bind(cursor, outer);
  while (!cursor.done && !ends?.(cursor)) {
    if (cursor.take("from") || cursor.take("table")) tables(cursor, scope);
    else if (takeLock(cursor)) {
      const locked = scope.seen.splice(first);
      if (locked.length === 0) scope.findings.unknown();
      for (const { table } of locked) use(scope, "write", table);
    } else step(cursor, scope);
  }
}

function takeLock(cursor: Cursor): boolean {
  return cursor.take("for", "update") || cursor.take("for", "share") || cursor.take("lock", "in", "share");
}

/** Where the clauses that follow an insert's rows begin. */
export function seesUpsert(cursor: Cursor): boolean {
  if (cursor.sees("on", "duplicate", "key", "update")) return true;
  return cursor.sees("on", "conflict") && (cursor.key(2) === "do" || cursor.peek(2)?.kind === "group");
}

function endsTables(cursor: Cursor, { dialect }: Scope): boolean {
  const key = cursor.key();
  if (key === "returning") return !dialect.isMysql;
  if (key === "window") return cursor.key(2) === "as";
  if (key === "for" || key === "lock") return ["update", "share", "in"].includes(cursor.key(1));
  return cursor.done || ENDS_TABLES.has(key) || seesUpsert(cursor);
}

/** Reads a list of tables, with its joins. */
export function tables(cursor: Cursor, scope: Scope, endsEarly?: (cursor: Cursor) => boolean): void {
  const takeJoint = (): boolean =>
    cursor.take(",") || cursor.take("join") || (scope.dialect.isMysql && cursor.take("straight_join"));
  source(cursor, scope);
  while (!endsTables(cursor, scope) && !endsEarly?.(cursor)) {
    // In MariaDB it ends the list, and in MySQL it is a name.
    if (cursor.sees("returning")) scope.findings.unknown();
    if (takeJoint()) source(cursor, scope);
    else step(cursor, scope);
  }
}

function source(cursor: Cursor, scope: Scope): void {
  if (cursor.peek(1)?.kind === "group" && scope.dialect.isMysql) cursor.take("lateral");
  if (scope.dialect.isMysql && cursor.key(1) !== "." && cursor.take("dual")) return;
  const inner = cursor.group();
  const table = inner ? undefined : named(cursor, scope);
  if (inner && startsQuery(inner)) query(inner, scope);
  else if (inner) {
    tables(inner, scope);
    if (!inner.done) scope.findings.unknown();
    query(inner, scope);
  }
  if (cursor.peek(1)?.kind === "group" && cursor.take("partition")) cursor.group();
  const hasAs = cursor.take("as");
  const alias = (hasAs || !scope.dialect.syntax.has(cursor.key())) && !endsTables(cursor, scope);
  if (table) scope.seen.push({ table, alias: alias ? cursor.peek()?.text : undefined });
  // The names of a subquery's columns would look like a call.
  else if (inner && alias && cursor.peek(1)?.items && !/join$/.test(cursor.key()) && cursor.identifier()) {
    query(cursor.group() ?? cursor, scope);
  }
}

/** Reads a table's name, or a call in its place. Gives the name if it is a real table's. */
function named(cursor: Cursor, scope: Scope): Name | undefined {
  const { dialect, findings, bound } = scope;
  const table = cursor.name();
  const args = cursor.group();
  if (table && args) {
    query(args, scope);
    if (table.schema === undefined && dialect.pure.has(table.name.toLowerCase())) return undefined;
    // SQLite searches a full-text table in this way, and calls an extension's function too.
    findings.call(table, { isUnbounded: dialect.unbounded.has(table.name.toLowerCase()) });
  } else if (table && table.schema === undefined && bound.includes(boundName(table.name, scope))) {
    return undefined;
  }
  use(scope, "read", table);
  return table;
}

/** Reads one token of an expression, and the parentheses that belong to it. */
export function step(cursor: Cursor, scope: Scope): void {
  const { dialect, findings } = scope;
  if (cursor.take("is", "distinct", "from") || cursor.take("is", "not", "distinct", "from")) return;
  if (cursor.take("for", "ordinality")) return;
  const schema = cursor.key(-1) === "." ? cursor.peek(-2)?.text : undefined;
  const { kind, key = "", text = "", items } = cursor.next() ?? {};
  if (items) query(new Cursor(items), scope);
  else if (kind === "symbol" || !cursor.peek()?.items) {
    if (key === "in" && !dialect.isMysql) named(cursor, scope);
    else if (dialect.foreign.has(key)) findings.unknown();
    else if (NEEDS_MORE.has(key) && ENDS_CLAUSE.has(cursor.done ? ")" : cursor.key())) findings.unknown();
  } else if (TAKES_FROM.has(key) && dialect.isMysql) keywordArguments(cursor.group() ?? cursor, scope);
  else if (kind !== "text" && !dialect.syntax.has(key) && !dialect.pure.has(key)) {
    // MySQL takes a quoted or qualified name for a stored function's, whatever is built in.
    findings.call({ schema, name: text }, { isUnbounded: dialect.unbounded.has(text.toLowerCase()) });
    if (dialect.foreign.has(key)) findings.unknown();
  }
}

function keywordArguments(cursor: Cursor, scope: Scope): void {
  if (STARTS_QUERY.has(cursor.key())) query(cursor, scope);
  while (!cursor.done) {
    if (cursor.sees("select")) query(cursor, scope);
    else if (!cursor.take("from") && !cursor.take("for")) step(cursor, scope);
  }
}
