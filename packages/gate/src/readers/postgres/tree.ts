import type * as Pg from "libpg-query";
import type { Findings, Name, TableAction } from "../sql/findings.ts";
import { defaultSchema, showsOtherTables } from "./catalog.ts";

/** What holds at one point of the tree. */
export interface Scope {
  findings: Findings;
  /** Walks any part of the tree. */
  visit(part: unknown, scope: Scope): void;
  /** The names that `with` has bound here. */
  bound: readonly string[];
  /** What is done to a table that is named here. */
  action: TableAction;
  /** Inside a statement that we don't know, that action is a guess. */
  isGuess?: boolean;
  /** Rows that are read here get locked. */
  locks?: boolean;
}

type Nodes = { [Node in Pg.Node as keyof Node]: Node[keyof Node] };

/** For each type of node, what it does. Each walks its own parts. */
export type Handlers = { [Type in keyof Nodes]?: (node: Nodes[Type], scope: Scope) => void };

/** The words of a dotted name. */
export function partsOf(nodes: readonly Pg.Node[] = []): string[] {
  return nodes.flatMap((node) => {
    if ("String" in node) return node.String.sval ?? "";
    return "List" in node ? partsOf(node.List.items) : [];
  });
}

export function nameOf(parts: readonly string[]): Name {
  return { schema: parts.at(-2), name: parts.at(-1) ?? "*" };
}

export function tableOf({ schemaname, relname = "" }: Pg.RangeVar = {}): { schema: string; name: string } {
  return { schema: schemaname ?? defaultSchema(relname), name: relname };
}

export function relationOf(parts: readonly string[]): Pg.RangeVar {
  return { schemaname: parts.at(-2), relname: parts.at(-1) };
}

/** `others` is what this may do to tables that the text doesn't name. */
export function use(
  { findings, isGuess }: Scope,
  action: TableAction,
  relation: Pg.RangeVar | undefined,
  others: readonly TableAction[] = [],
): void {
  const table = tableOf(relation);
  if (isGuess) findings.mention(action, table);
  else findings.table(action, table, showsOtherTables(table.schema, table.name) ? ["read"] : others);
  // A change to the catalog, pg_settings included, can do anything.
  if (action !== "read" && table.schema === "pg_catalog") findings.unknown();
}
