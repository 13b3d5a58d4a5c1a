import { isRecord } from "@autent/core/util";

/** A tool as its server lists it. All but the name is the server's own claim, in any shape. */
export interface ListedTool {
  name: string;
  description?: unknown;
  inputSchema?: unknown;
  annotations?: unknown;
}

export type JsonSchema = Record<string, unknown>;

const MOST_BRANCHES = 200;

/** A schema, and those that it refers to or is a choice of. One that can't be followed counts as `{}`. */
export function branchesOf(schema: unknown, root: unknown): JsonSchema[] {
  const branches: JsonSchema[] = [];
  const queue = new Set([schema]);
  for (const item of queue) {
    if (queue.size > MOST_BRANCHES) return [{}];
    const branch = isRecord(item) ? item : {};
    const inner = [branch.anyOf, branch.oneOf, branch.allOf].filter(Array.isArray).flat();
    if (typeof branch.$ref === "string") inner.push(follow(branch.$ref, root));
    for (const next of inner) queue.add(next);
    if (inner.length === 0 || branch.properties || branch.items) branches.push(branch);
  }
  return branches;
}

function follow(reference: string, root: unknown): unknown {
  const [start, ...keys] = reference.split("/");
  return start === "#" ? keys.reduce((at, key) => (isRecord(at) ? at[key] : undefined), root) : undefined;
}

/** Whether a tool may take the argument at a path such as `a[].b` or `a.0.b`. Where its schema doesn't say, it may. */
export function mayTake(tool: ListedTool, path: string): boolean {
  return schemasAt(tool, path).length > 0;
}

/** The schemas that the argument at such a path may have. */
export function schemasAt({ inputSchema }: ListedTool, path: string): JsonSchema[] {
  let schemas = [inputSchema];
  for (const step of path.match(/\[\]|[^.[\]]+/g) ?? []) {
    const branches = new Set(schemas.flatMap((schema) => branchesOf(schema, inputSchema)));
    schemas = [...branches].flatMap((branch) => below(branch, step));
  }
  return schemas.flatMap((schema) => branchesOf(schema, inputSchema));
}

function below(schema: JsonSchema, step: string): unknown[] {
  const { type, items, properties, additionalProperties, patternProperties } = schema;
  const may = (kind: string): boolean => type === undefined || [type].flat().includes(kind);
  if (/^(\[\]|\d+)$/.test(step) && may("array") && !properties) return [items];
  if (step === "[]" || !may("object")) return [];
  if (isRecord(properties) && Object.hasOwn(properties, step)) return [properties[step]];
  const isOpen = additionalProperties ?? !isRecord(properties);
  return isOpen || patternProperties ? [additionalProperties] : [];
}

export function argumentNames({ inputSchema }: ListedTool): string[] {
  return branchesOf(inputSchema, inputSchema).flatMap(({ properties }) =>
    isRecord(properties) ? Object.keys(properties) : [],
  );
}
