import type { BuiltInReader } from "../reader.ts";
import { type Statement, use } from "../sql/dialect.ts";
import { readerOf, statement } from "../sql/read.ts";
import { words } from "../sql/words.ts";
import { LISTS, OF_ONE_TABLE, PURE, SETTINGS, SYNTAX } from "./functions.ts";

const pragma: Statement = (cursor, scope) => {
  const { schema, name = "" } = cursor.name() ?? {};
  const key = name.toLowerCase();
  const argument = cursor.take("=") ? cursor : cursor.group();
  const subject = argument?.identifier();
  if (argument && !argument.done) scope.findings.unknown();
  if (OF_ONE_TABLE.has(key) && subject !== undefined) use(scope, "read", { schema, name: subject });
  else if (LISTS.has(key) || (SETTINGS.has(key) && !argument)) {
    use(scope, "read", { schema, name: "sqlite_master" });
  } else scope.findings.unknown();
};

const explain: Statement = (cursor, scope) => {
  cursor.take("query", "plan");
  if (!cursor.sees("explain")) statement(cursor, scope);
};

export const read: BuiltInReader = readerOf({
  isMysql: false,
  schema: "main",
  pure: PURE,
  syntax: SYNTAX,
  foreign: words("from into join insert update delete drop alter create"),
  synonyms: new Map([
    ["sqlite_master", "sqlite_schema"],
    ["sqlite_schema", "sqlite_master"],
  ]),
  unbounded: words("load_extension eval {read,write}file edit fsdir zipfile fts3_tokenizer"),
  showOthers: words("sqlite_{dbpage,dbdata,stat3,stat4} fsdir zipfile"),
  // A pragma can be run as a table, and some of them write.
  isTrap: (name) => name.startsWith("pragma_") && !PURE.has(name),
  statements: { pragma, explain },
});
