import type { Cursor } from "./cursor.ts";
import { placed, type Scope, type Statement, use } from "./dialect.ts";
import { query, startsQuery, step } from "./query.ts";
import { words } from "./words.ts";

const KINDS = words("table tables view");
const QUALIFIERS = words("or replace temp temporary unique fulltext spatial");
const RENAMES_PART = words("column index key");
/** An expression follows these. */
const BEFORE_EXPRESSION = words("as check default where");
/** These tie a table to other tables, files or servers. */
const REACHES_OUT = words("union connection directory tablespace table into from join");
const PLAIN_ENGINES = words("innodb myisam memory aria archive");

/** The statements that make, change and drop tables. */
export const DEFINITIONS: Readonly<Record<string, Statement>> = {
  create(cursor, scope) {
    const replaces = cursor.skip(QUALIFIERS).includes("replace");
    const kind = cursor.key();
    if (!cursor.take("table") && !cursor.take("view") && !cursor.take("index"))
      return scope.findings.unknown();
    cursor.take("if", "not", "exists");
    const name = cursor.name();
    if (kind === "index") {
      if (cursor.take("using")) cursor.next();
      const table = cursor.take("on") ? cursor.name() : undefined;
      use(scope, "alter", table && { ...table, schema: table.schema ?? name?.schema });
    } else use(scope, "alter", name);
    // MariaDB drops the table that was there.
    if (replaces && kind === "table") use(scope, "drop", name);
    definition(cursor, scope);
  },

  alter(cursor, scope) {
    if (!cursor.take("table") && !cursor.take("view")) return scope.findings.unknown();
    cursor.take("if", "exists");
    const table = cursor.name();
    use(scope, "alter", table);
    definition(cursor, scope, table?.schema);
  },

  rename(cursor, scope) {
    if (cursor.skip(KINDS).length === 0) return scope.findings.unknown();
    do use(scope, "alter", cursor.name());
    while (cursor.take("to") || cursor.take(","));
  },

  drop(cursor, scope) {
    const { findings, dialect } = scope;
    cursor.take("temporary");
    if (cursor.skip(KINDS).length === 0) {
      findings.dropOther({ holdsTables: cursor.sees("database") || cursor.sees("schema") });
      while (!cursor.done && !cursor.take("on")) cursor.next();
      const owner = cursor.name();
      if (owner) findings.mention("alter", placed(owner, dialect));
      return;
    }
    cursor.take("if", "exists");
    do use(scope, "drop", cursor.name());
    while (cursor.take(","));
    if (!cursor.take("restrict")) cursor.take("cascade");
  },
};

/** Reads columns, keys and options. Most parentheses here hold sizes and names, and are no calls. */
function definition(cursor: Cursor, scope: Scope, schema?: string): void {
  const { findings, dialect } = scope;
  while (!cursor.done) {
    const key = cursor.key();
    if (key === "select" || (cursor.key(-1) === "as" && startsQuery(cursor))) query(cursor, scope);
    else if (cursor.take("references") || cursor.take("like")) use(scope, "read", cursor.name());
    else if (cursor.take("rename")) {
      if (!RENAMES_PART.has(cursor.key()) && cursor.key(1) !== "to") {
        if (!cursor.take("to")) cursor.take("as");
        const table = cursor.name();
        use(
          scope,
          "alter",
          table && { ...table, schema: table.schema ?? (dialect.isMysql ? undefined : schema) },
        );
      }
    } else if (cursor.take("engine")) {
      cursor.take("=");
      if (!PLAIN_ENGINES.has(cursor.next()?.text.toLowerCase() ?? "")) findings.unknown();
    } else if (cursor.peek()?.items) {
      const isExpression = BEFORE_EXPRESSION.has(cursor.key(-1));
      const inner = cursor.group() ?? cursor;
      if (isExpression || startsQuery(inner)) query(inner, scope);
      else definition(inner, scope);
    } else if (cursor.key(-1) === "default" && cursor.peek(1)?.items) step(cursor, scope);
    else if (key === "where" && !dialect.isMysql) query(cursor, scope);
    else {
      // A partition takes its rows with it.
      const losesRows = (key === "drop" || key === "truncate") && cursor.key(1) === "partition";
      if (REACHES_OUT.has(key) || losesRows) findings.unknown();
      cursor.next();
    }
  }
}
