import type { ParseResult } from "libpg-query";
import type { Findings } from "../sql/findings.ts";
import { words } from "../sql/words.ts";
import { COMMANDS } from "./commands.ts";
import { QUERIES } from "./queries.ts";
import { type Scope, use } from "./tree.ts";

/** Of the tree's objects and lists. A chain of a few hundred unions or sums fits. */
const MAX_DEPTH = 1000;

const HANDLERS = new Map(Object.entries({ ...QUERIES, ...COMMANDS })) as ReadonlyMap<
  string,
  (node: unknown, scope: Scope) => void
>;

/** Nodes that do only what their parts do. Any other with no handler makes the text a statement. */
const PLAIN = words(
  `String Integer Float Boolean BitString List A_{ArrayExpr,Const,Indices,Star} ParamRef ResTarget TypeName
  {Bool,Case,Coalesce,MinMax,NamedArg,Row}Expr CaseWhen {Boolean,Null}Test CollateClause SQLValueFunction
  Grouping{Func,Set} WindowDef Xml{Expr,Serialize} CommonTableExpr JoinExpr
  Range{Function,Subselect,TableFunc,TableFuncCol} Json{Array,Object}{Agg,Constructor} JsonArrayQueryConstructor
  Json{Func,Parse,Scalar,Serialize,Value}Expr Json{Argument,IsPredicate,KeyValue,Table,TableColumn}
  MultiAssignRef SetToDefault Merge{SupportFunc,WhenClause} ReturningOption IndexElem ColumnDef DefElem
  AlterTableCmd Partition{Cmd,Elem} ReplicaIdentityStmt AccessPriv RoleSpec`,
);

export function walk({ stmts = [] }: ParseResult, findings: Findings): void {
  let depth = 0;

  // A node is `{ Type: fields }`, but has no such wrapper where its field allows only one type.
  function visit(part: unknown, scope: Scope): void {
    if (typeof part !== "object" || part === null) return;
    if (++depth > MAX_DEPTH) findings.unknown();
    else if (Array.isArray(part)) for (const item of part) visit(item, scope);
    else if ("relname" in part) use(scope, scope.action, part as object);
    else for (const key in part) visitField(key, (part as Record<string, unknown>)[key], scope);
    depth--;
  }

  function visitField(key: string, value: unknown, scope: Scope): void {
    const isType = key < "a";
    const handler = isType && HANDLERS.get(key);
    if (handler) handler(value, scope);
    else if (!isType || PLAIN.has(key)) visit(value, scope);
    else {
      findings.unknown();
      visit(value, { ...scope, action: "alter", isGuess: true });
    }
  }

  for (const { stmt } of stmts) visit(stmt, { findings, visit, bound: [], action: "read" });
}
