import type { Cursor } from "./cursor.ts";
import type { Findings, Name, TableAction } from "./findings.ts";
import type { Lexicon } from "./tokens.ts";

/** What MySQL and SQLite don't share. */
export interface Dialect extends Lexicon {
  /** The schema of a table that is named with none, if the text can tell. */
  schema?: string;
  /** Built-in functions that change nothing, and read no table or file. */
  pure: ReadonlySet<string>;
  /** Functions that run SQL from a text, load code or reach files. */
  unbounded: ReadonlySet<string>;
  /** Keywords and types that parentheses can follow. */
  syntax: ReadonlySet<string>;
  /** Keywords that are out of place in an expression. */
  foreign: ReadonlySet<string>;
  /** The other name of a table that has two. */
  synonyms?: ReadonlyMap<string, string>;
  /** Tables, as `name` or `schema.name`, that hold values from the rows of others. */
  showOthers: ReadonlySet<string>;
  /** True for a name that does more than a table does. */
  isTrap(name: string): boolean;
  /** Its own statements, by their first word. Each is given what follows that word. */
  statements: Readonly<Record<string, Statement>>;
}

/** What holds at one point of the text. */
export interface Scope {
  findings: Findings;
  dialect: Dialect;
  /** The names that `with` has bound here. */
  bound: readonly string[];
  /** The tables that the statement has named so far, shared by all its scopes. */
  seen: { table: Name; alias?: string | undefined }[];
}

/** Whatever it leaves unread makes the text a `statement`. */
export type Statement = (cursor: Cursor, scope: Scope) => void;

export function use({ findings, dialect }: Scope, action: TableAction, table: Name | undefined): void {
  if (!table) {
    findings.unknown();
    return;
  }
  const [schema, name] = [table.schema?.toLowerCase(), table.name.toLowerCase()];
  const showsOthers = dialect.showOthers.has(name) || dialect.showOthers.has(`${schema}.${name}`);
  findings.table(action, placed(table, dialect), showsOthers ? [action] : []);
  if (dialect.isTrap(name)) findings.unknown();
}

export function placed({ schema, name }: Name, dialect: Dialect): Name {
  return { schema: schema ?? dialect.schema, name, synonym: dialect.synonyms?.get(name.toLowerCase()) };
}
