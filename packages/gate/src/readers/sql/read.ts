import type { BuiltInReader } from "../reader.ts";
import { CHANGES } from "./changes.ts";
import { Cursor } from "./cursor.ts";
import { DEFINITIONS } from "./definitions.ts";
import { type Dialect, placed, type Scope, type Statement } from "./dialect.ts";
import { Findings, MAX_LENGTH, type TableAction } from "./findings.ts";
import { bind, query, startsQuery } from "./query.ts";
import { type Token, tokenize } from "./tokens.ts";
import { words } from "./words.ts";

const NOISE = words("deferred transaction work");
const READ_ONLY = words(", read only with consistent snapshot");
const BEFORE_NAME = words("table tables if not exists");
/** In a statement that we don't know, what is done to a table that is named after each word. */
const HINTS = new Map<string, TableAction>([
  ["from", "read"],
  ["join", "read"],
  ["handler", "read"],
  ["into", "write"],
  ["update", "write"],
  ["table", "alter"],
  ["tables", "alter"],
  ["on", "alter"],
]);

const settle: Statement = (cursor, { findings }) => {
  cursor.skip(NOISE);
  const isPartial = cursor.take("to");
  if (isPartial) savepoint(cursor);
  findings.settle({ ends: !isPartial });
};
const mark: Statement = (cursor, { findings }) => {
  savepoint(cursor);
  findings.settle({ ends: false });
};

const TRANSACTIONS: Readonly<Record<string, Statement>> = {
  begin(cursor, { findings }) {
    cursor.skip(NOISE);
    findings.begin();
  },
  start(cursor, { findings }) {
    if (!cursor.take("transaction")) findings.unknown();
    cursor.skip(READ_ONLY);
    findings.begin();
  },
  commit: settle,
  end: settle,
  rollback: settle,
  savepoint: mark,
  release: mark,
};

function savepoint(cursor: Cursor): void {
  cursor.take("savepoint");
  cursor.identifier();
}

const SHARED = new Map(Object.entries({ ...CHANGES, ...DEFINITIONS, ...TRANSACTIONS }));

/** The reader for a dialect that has no parser of its own. */
export function readerOf(dialect: Dialect): BuiltInReader {
  return (text, place) => {
    const findings = new Findings(place, { ignoreCase: true });
    const tokens = text.length <= MAX_LENGTH ? tokenize(text, dialect, () => findings.unknown()) : [];
    for (const part of split(tokens)) statement(new Cursor(part), { findings, dialect, bound: [], seen: [] });
    return findings.reading(text);
  };
}

function split(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token.key === ";") parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts.filter((part) => part.length > 0);
}

export function statement(cursor: Cursor, outer: Scope): void {
  const scope = bind(cursor, outer);
  const { findings, dialect } = scope;
  const key = cursor.key();
  const own = Object.hasOwn(dialect.statements, key) ? dialect.statements[key] : SHARED.get(key);
  if (startsQuery(cursor)) {
    findings.query();
    query(cursor, scope);
  } else if (own && (scope === outer || Object.hasOwn(CHANGES, key))) {
    cursor.next();
    own(cursor, scope);
  } else findings.unknown();
  if (!cursor.done) findings.unknown();
  mentions(cursor, scope);
}

/** Holds the rest of a statement to the rules on the tables that it plainly names. */
function mentions(cursor: Cursor, scope: Scope): void {
  while (!cursor.done) {
    if (cursor.sees("select")) query(cursor, scope);
    const { key = "", items } = cursor.next() ?? {};
    const action = HINTS.get(key);
    if (items) mentions(new Cursor(items), scope);
    if (!action) continue;
    cursor.skip(BEFORE_NAME);
    const table = cursor.name();
    if (table) scope.findings.mention(action, placed(table, scope.dialect));
  }
}
