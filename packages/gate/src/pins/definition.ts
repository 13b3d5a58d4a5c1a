import { defined, digest, isRecord, sanitize } from "@autent/core/util";
import { inOneOrder } from "./order.ts";

export type Definition = Record<string, unknown>;

export interface Difference {
  /** A dotted path into the definition. */
  path: string;
  /** Each is left out where that side has no such key. */
  before?: unknown;
  after?: unknown;
}

/** The parts of a tool that a model or a person reads, or that shape a call. */
export function definitionOf({
  title,
  description,
  inputSchema,
  outputSchema,
  annotations,
}: Definition): Definition {
  return sanitize(
    defined({ title, description, inputSchema, outputSchema: unwrap(outputSchema), annotations }),
  );
}

/** For legacy clients the SDK wraps an output that is no object, and one tool must look the same in both eras. */
function unwrap(schema: unknown): unknown {
  if (!isRecord(schema) || !isRecord(schema.properties)) return schema;
  const { result } = schema.properties;
  if (!isRecord(result) || result.type === "object") return schema;
  const wrapped = { $schema: result.$schema, type: "object", properties: { result }, required: ["result"] };
  return same(sanitize(wrapped), sanitize(schema)) ? result : schema;
}

function same(a: unknown, b: unknown): boolean {
  return digest({ value: a }) === digest({ value: b });
}

/** Pins are stored as the server listed them, and put in order only to be compared. */
function comparable(definition: Definition): Definition {
  const { inputSchema, outputSchema } = definition;
  return defined({
    ...definition,
    inputSchema: inOneOrder(inputSchema),
    outputSchema: inOneOrder(outputSchema),
  });
}

export function meanTheSame(a: Definition | undefined, b: Definition | undefined): boolean {
  return same(a, b) || (a !== undefined && b !== undefined && same(comparable(a), comparable(b)));
}

/** Leaves out the lists that were only put in another order. */
export function changesBetween(before: Definition, after: Definition): Difference[] {
  const all = differences(before, after);
  if (all.length === 0) return all;
  const real = new Set(differences(comparable(before), comparable(after)).map(({ path }) => path));
  return all.filter(({ path }) => real.has(path));
}

function differences(before: unknown, after: unknown, path = ""): Difference[] {
  if (same(before, after)) return [];
  if (!isRecord(before) || !isRecord(after)) return [defined({ path, before, after })];
  const [old, now] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((key) =>
    differences(old.get(key), now.get(key), path ? `${path}.${key}` : key),
  );
}
