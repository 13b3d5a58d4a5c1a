import type { BuiltInReader } from "../reader.ts";
import { type Statement, use } from "../sql/dialect.ts";
import { query, startsQuery } from "../sql/query.ts";
import { readerOf, statement } from "../sql/read.ts";
import { words } from "../sql/words.ts";
import { PURE, SYNTAX } from "./functions.ts";

const SHOW_OPTIONS = words("full extended global session storage");
const OF_ONE_TABLE = words("columns fields index indexes keys");
/** What `show` lists, and the table of information_schema that holds the same. */
const LISTS = new Map(
  Object.entries({
    tables: "tables",
    databases: "schemata",
    schemas: "schemata",
    triggers: "triggers",
    events: "events",
    engines: "engines",
    collation: "collations",
    charset: "character_sets",
    processlist: "processlist",
    variables: "session_variables",
    status: "session_status",
    grants: "user_privileges",
  }),
);
const EXPLAIN_OPTIONS = words("analyze extended partitions");
const EXPLAINED = words("insert replace update delete");

const show: Statement = (cursor, scope) => {
  cursor.skip(SHOW_OPTIONS);
  const takeFrom = (): boolean => cursor.take("from") || cursor.take("in");
  const schema = (): string | undefined => (takeFrom() ? cursor.identifier() : undefined);
  if (cursor.take("create", "table") || cursor.take("create", "view")) use(scope, "read", cursor.name());
  else if (cursor.skip(OF_ONE_TABLE).length > 0) {
    const table = takeFrom() ? cursor.name() : undefined;
    use(scope, "read", table && { ...table, schema: schema() ?? table.schema });
  } else {
    const name = cursor.take("table", "status") ? "tables" : LISTS.get(cursor.next()?.key ?? "");
    use(scope, "read", name === undefined ? undefined : { schema: "information_schema", name });
    schema();
  }
  if (cursor.sees("like") || cursor.sees("where")) query(cursor, scope);
};

const explain: Statement = (cursor, scope) => {
  cursor.skip(EXPLAIN_OPTIONS);
  if (cursor.take("format", "=")) cursor.next();
  if (startsQuery(cursor) || EXPLAINED.has(cursor.key())) statement(cursor, scope);
  else {
    use(scope, "read", cursor.name());
    cursor.identifier();
  }
};

export const read: BuiltInReader = readerOf({
  isMysql: true,
  pure: PURE,
  syntax: SYNTAX,
  foreign: words("from into join insert update delete drop alter create grant call procedure for lock"),
  unbounded: words("load_file sys_{eval,exec} spider_{,bg_}direct_sql"),
  showOthers: words("information_schema.column_statistics mysql.column_stats"),
  // With this prefix a name is that of a table's file.
  isTrap: (name) => name.startsWith("#mysql50#"),
  statements: { show, explain, describe: explain, desc: explain },
});
