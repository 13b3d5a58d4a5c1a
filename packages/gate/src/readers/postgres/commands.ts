import type * as Pg from "libpg-query";
import type { TableAction } from "../sql/findings.ts";
import { words } from "../sql/words.ts";
import { type Handlers, partsOf, relationOf, type Scope, use } from "./tree.ts";

const TABLES = words("OBJECT_{TABLE,VIEW,MATVIEW,FOREIGN_TABLE}");
/** These are named by their table, and then by a name of their own. */
const PARTS_OF_TABLES = words("OBJECT_{COLUMN,TABCONSTRAINT,TRIGGER,POLICY,RULE}");
const CASCADE: readonly TableAction[] = ["drop", "alter"];

/** The statements that are no queries: on tables themselves, and around queries. */
export const COMMANDS: Handlers = {
  CreateStmt: alter,
  CreateTableAsStmt: alter,
  ViewStmt: alter,
  IndexStmt: alter,
  RefreshMatViewStmt: ({ relation }, scope) => use(scope, "write", relation),
  TableLikeClause: ({ relation }, scope) => use(scope, "read", relation),
  Constraint({ pktable, ...rest }, scope) {
    if (pktable) use(scope, "read", pktable);
    scope.visit(rest, scope);
  },
  AlterTableStmt(node, scope) {
    const cascades = node.cmds?.some((it) => "AlterTableCmd" in it && isCascade(it.AlterTableCmd));
    if (cascades) use(scope, "alter", node.relation, CASCADE);
    alter(node, ifTable(node.objtype, scope));
  },
  RenameStmt(node, outer) {
    const isPart = PARTS_OF_TABLES.has(node.renameType ?? "") && node.relation;
    const scope = isPart ? outer : ifTable(node.renameType, outer);
    alter(node, scope);
    if (node.relation && !isPart) use(scope, "alter", { ...node.relation, relname: node.newname });
  },
  AlterObjectSchemaStmt(node, outer) {
    const scope = ifTable(node.objectType, outer);
    alter(node, scope);
    if (node.relation) use(scope, "alter", { ...node.relation, schemaname: node.newschema });
  },
  GrantStmt(node, scope) {
    if (node.targtype !== "ACL_TARGET_OBJECT") scope.findings.unknown();
    alter(node, ifTable(node.objtype, scope));
  },
  CommentStmt({ objtype = "", object }, scope) {
    const parts = partsOf(object && [object]);
    if (TABLES.has(objtype)) use(scope, "alter", relationOf(parts));
    else if (PARTS_OF_TABLES.has(objtype) && parts.length > 1) alterOwner(parts, scope);
    else scope.findings.unknown();
  },

  TruncateStmt(node, scope) {
    for (const it of node.relations ?? []) {
      if ("RangeVar" in it) use(scope, "delete", it.RangeVar, isCascade(node) ? ["delete"] : []);
    }
  },
  DropStmt(node, scope) {
    const { removeType: type = "", objects = [] } = node;
    for (const parts of objects.map((it) => partsOf([it]))) {
      if (TABLES.has(type)) use(scope, "drop", relationOf(parts), isCascade(node) ? CASCADE : []);
      else scope.findings.dropOther({ holdsTables: type === "OBJECT_SCHEMA" && isCascade(node) });
      if (PARTS_OF_TABLES.has(type)) alterOwner(parts, scope);
    }
  },
  DropdbStmt: (_, { findings }) => findings.dropOther({ holdsTables: true }),
  DropOwnedStmt: (_, { findings }) => findings.dropOther({ holdsTables: true }),
  DropRoleStmt: dropOther,
  DropTableSpaceStmt: dropOther,
  DropSubscriptionStmt: dropOther,
  DropUserMappingStmt: dropOther,

  CopyStmt({ relation, is_from, filename, is_program, query, whereClause }, scope) {
    // The tree drops an empty name, so `to ''` looks like `to stdout`. PostgreSQL opens no such file.
    if (filename !== undefined || is_program) scope.findings.unknown();
    if (relation) use(scope, is_from ? "write" : "read", relation);
    scope.visit([query, whereClause], scope);
  },
  // PostgreSQL wants the same rights for a plan as for a run, and so do we.
  ExplainStmt: ({ query }, scope) => scope.visit(query, scope),
  VariableShowStmt: (_, scope) => use(scope, "read", { relname: "pg_settings" }),
  VariableSetStmt({ kind, name, args }, { findings }) {
    if (kind !== "VAR_SET_MULTI" || name !== "TRANSACTION" || liftsReadOnly(args)) findings.unknown();
  },
  TransactionStmt({ kind = "", options, chain }, { findings }) {
    if (/_(BEGIN|START)$/.test(kind) && !liftsReadOnly(options)) findings.begin();
    else if (/_(COMMIT|ROLLBACK)$/.test(kind)) findings.settle({ ends: !chain });
    else if (/_(SAVEPOINT|RELEASE|ROLLBACK_TO)$/.test(kind)) findings.settle({ ends: false });
    else findings.unknown();
  },
};

function alter(node: object, scope: Scope): void {
  scope.visit(node, { ...scope, action: "alter" });
}

function dropOther(_: object, { findings }: Scope): void {
  findings.dropOther();
}

function alterOwner(parts: readonly string[], scope: Scope): void {
  use(scope, "alter", relationOf(parts.slice(0, -1)));
}

/** The same syntax alters indexes, sequences, types and more. */
function ifTable(type: string | undefined, scope: Scope): Scope {
  if (TABLES.has(type ?? "")) return scope;
  scope.findings.unknown();
  return { ...scope, isGuess: true };
}

function isCascade({ behavior }: { behavior?: Pg.DropBehavior }): boolean {
  return behavior === "DROP_CASCADE";
}

function liftsReadOnly(options: readonly Pg.Node[] = []): boolean {
  return options.some((it) => {
    const { defname, arg } = "DefElem" in it ? it.DefElem : {};
    return defname === "transaction_read_only" && !(arg && "A_Const" in arg && arg.A_Const.ival?.ival);
  });
}
