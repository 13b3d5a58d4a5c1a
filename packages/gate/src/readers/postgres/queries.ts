import type * as Pg from "libpg-query";
import type { TableAction } from "../sql/findings.ts";
import { namesFunction, PURE, UNBOUNDED } from "./functions.ts";
import { type Handlers, nameOf, partsOf, type Scope, tableOf, use } from "./tree.ts";

/** Queries, changes to rows, and the expressions in them. */
export const QUERIES: Handlers = {
  SelectStmt: select,
  InsertStmt: (node, scope) => change(["write"], node, scope, node.onConflictClause),
  UpdateStmt: (node, scope) => change(["write"], node, scope, node),
  DeleteStmt: (node, scope) => change(["delete"], node, scope, node),
  MergeStmt(node, scope) {
    const deletes = (node.mergeWhenClauses ?? []).map(
      (it) => "MergeWhenClause" in it && it.MergeWhenClause.commandType === "CMD_DELETE",
    );
    const actions = deletes.map((it): TableAction => (it ? "delete" : "write"));
    change(actions, node, scope, node);
  },

  RangeVar(node, scope) {
    if (node.schemaname === undefined && scope.bound.includes(node.relname ?? "")) return;
    use(scope, scope.action, node);
    if (scope.locks) use(scope, "write", node);
  },
  RangeTableSample({ method, ...rest }, scope) {
    call(partsOf(method), scope);
    scope.visit(rest, scope);
  },

  FuncCall({ funcname, ...rest }, scope) {
    call(partsOf(funcname), scope);
    scope.visit(rest, scope);
  },
  ColumnRef({ fields = [] }, scope) {
    const last = fields.length > 1 ? partsOf(fields.slice(-1)) : [];
    if (last.some(namesFunction)) call(last, scope);
  },
  A_Indirection(node, scope) {
    const hasFields = ["ColumnRef", "FuncCall", "A_Indirection"].some((type) => type in (node.arg ?? {}));
    for (const field of partsOf(node.indirection)) {
      if (!hasFields || namesFunction(field)) call([field], scope);
    }
    scope.visit(node, scope);
  },
  A_Expr: (node, scope) => apply(node.name, node, scope),
  SortBy: (node, scope) => apply(node.useOp, node, scope),
  SubLink: (node, scope) => apply(node.operName, node, { ...scope, locks: false }),
  TypeCast: (node, scope) => apply(node.typeName?.names, node, scope),
};

function call(parts: readonly string[], { findings }: Scope): void {
  const { schema, name } = nameOf(parts);
  if (PURE.has(name) && (schema ?? "pg_catalog") === "pg_catalog") return;
  findings.call({ schema, name }, { isUnbounded: UNBOUNDED.has(name) });
}

/** An operator or a type of another schema runs that schema's code. */
function apply(names: Pg.Node[] | undefined, node: object, scope: Scope): void {
  if (names && names.length > 1) {
    const { schema, name } = nameOf(partsOf(names));
    if (schema !== "pg_catalog" && schema !== "information_schema") scope.findings.call({ schema, name });
  }
  scope.visit(node, scope);
}

/** Walks a `with`, and gives the scope of its statement. A query sees those before it, or all if recursive. */
function bind({ ctes = [], recursive }: Pg.WithClause = {}, outer: Scope): Scope {
  const scope: Scope = { ...outer, action: "read", isGuess: false };
  if (ctes.length === 0) return scope;
  const names = ctes.map((it) => ("CommonTableExpr" in it && it.CommonTableExpr.ctename) || "");
  const bound = [...outer.bound, ...(recursive ? names : [])];
  ctes.forEach((cte, at) => {
    scope.visit(cte, { ...scope, bound, locks: false });
    if (!recursive) bound.push(names[at] ?? "");
  });
  return { ...scope, bound };
}

function select(node: Pg.SelectStmt, outer: Scope): void {
  const { withClause, intoClause, lockingClause, fromClause, larg, rarg, ...rest } = node;
  const scope = bind(withClause, outer);
  scope.findings.query();
  if (intoClause) scope.visit(intoClause, { ...scope, action: "alter" });
  for (const side of [larg, rarg]) if (side) scope.visit({ SelectStmt: side }, scope);
  if (lockingClause) lock(fromClause ?? [], lockingClause, scope);
  else scope.visit(fromClause, scope);
  scope.visit(rest, scope);
}

/** `for update` and its like take the right to write, on the tables after `of`, or else on all. */
function lock(from: readonly Pg.Node[], clauses: readonly Pg.Node[], scope: Scope): void {
  const lists = clauses.map((it) => ("LockingClause" in it ? it.LockingClause.lockedRels : undefined));
  const names = new Set(lists.flat().map((it) => it && "RangeVar" in it && it.RangeVar.relname));
  const items = [...from];
  for (const item of items) {
    if ("JoinExpr" in item) {
      const { larg, rarg, ...rest } = item.JoinExpr;
      items.push(...[larg, rarg].flatMap((it) => it ?? []));
      scope.visit(rest, scope);
    } else {
      const table = "RangeVar" in item ? item.RangeVar : undefined;
      const isLocked = !table || names.has(undefined) || names.has(table.alias?.aliasname ?? table.relname);
      scope.visit(item, isLocked ? { ...scope, locks: true } : scope);
    }
  }
}

type Change = Pick<Pg.UpdateStmt, "relation" | "withClause" | "returningClause">;

/** The target is a table even where `with` has bound its name. `seesRows` is the part that can look at it. */
function change(actions: readonly TableAction[], node: Change, outer: Scope, seesRows: unknown): void {
  const { relation, withClause, ...rest } = node;
  const scope = bind(withClause, outer);
  const shows = hasColumn(seesRows);
  for (const action of actions) {
    use(scope, action, relation);
    if (shows) scope.findings.shows(action, tableOf(relation));
  }
  if (node.returningClause) use(scope, "read", relation);
  scope.visit(rest, scope);
}

function hasColumn(root: unknown): boolean {
  const parts = [root];
  for (const part of parts) {
    if (typeof part !== "object" || part === null) continue;
    if ("ColumnRef" in part) return true;
    for (const value of Object.values(part)) parts.push(value);
  }
  return false;
}
