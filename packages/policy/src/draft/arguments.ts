import { isRecord, visible } from "@autent/core/util";
import type { ListedTool } from "@autent/gate";
import { branchesOf, type JsonSchema } from "@autent/gate/internal";
import { keyProblem } from "../syntax/normalise.ts";

export interface Argument {
  path: string;
  /** Its name in lower case, with "_" between words. */
  words: string;
  schema: JsonSchema;
  /** Every call has it, and a mapping can name it. */
  certain: boolean;
  /** A mapping can name it, if need be with `optional`. */
  nameable: boolean;
}

export const MOST_ARGUMENTS = 500;

export function wordsOf(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/[^A-Za-z\d]+/g, "_")
    .toLowerCase();
}

/** Whether a policy file can have this name as a key, and as an id. */
export function canMap(name: string): boolean {
  return name !== "" && name.length <= 128 && visible(name) === name && keyProblem(name) === undefined;
}

/** The single values in a tool's arguments, the outermost first. */
export function argumentsOf({ inputSchema }: ListedTool): Argument[] {
  const found: Argument[] = [];
  const queue = [{ path: "", words: "", schema: inputSchema, certain: true, nameable: true, depth: 0 }];
  for (const { depth, ...at } of queue) {
    const branches = branchesOf(at.schema, inputSchema);
    const certain = at.certain && branches.length === 1;
    for (const schema of branches) {
      if (found.length >= MOST_ARGUMENTS) return found;
      const { properties, items, required } = schema;
      found.push({
        ...at,
        schema,
        certain: certain && schema.type !== undefined && !Array.isArray(schema.type),
      });
      if (depth >= 6) continue;
      if (items && at.path)
        queue.push({ ...at, path: `${at.path}[]`, schema: items, certain, depth: depth + 1 });
      const needed = new Set(Array.isArray(required) ? required : []);
      for (const [key, inner] of Object.entries(isRecord(properties) ? properties : {})) {
        const isPlain = canMap(key) && !/[.[\]]/.test(key);
        queue.push({
          path: at.path ? `${at.path}.${key}` : key,
          words: wordsOf(key),
          schema: inner,
          certain: certain && needed.has(key) && isPlain,
          nameable: at.nameable && isPlain && (at.path === "" || needed.has(key)),
          depth: depth + 1,
        });
      }
    }
  }
  return found;
}
