import { isRecord, visible } from "@autent/core/util";
import type { ListedTool } from "@autent/gate";
import { branchesOf, type JsonSchema } from "@autent/gate/internal";
import { keyProblem } from "../syntax/normalise.ts";
import { wordsOf } from "./words.ts";

export interface Argument {
  path: string;
  /** Its name in lower case, with "_" between words. */
  words: string;
  /** The same for the object that holds it. */
  within: string;
  schema: JsonSchema;
  /** What the schema says of it, or of the list or choice that it is in. */
  description: string;
  /** Every call has it, and a mapping can name it. */
  certain: boolean;
  /** A mapping can name it, if need be with `optional`. */
  nameable: boolean;
}

export const MOST_ARGUMENTS = 500;

/** Whether a policy file can have this name as a key, and as an id. */
export function canMap(name: string): boolean {
  return name !== "" && name.length <= 128 && visible(name) === name && keyProblem(name) === undefined;
}

export function descriptionOf(part: unknown): string {
  return isRecord(part) && typeof part.description === "string" ? part.description.slice(0, 2000) : "";
}

/** Whether it may be a single value of one of these types. */
export function mayBe({ schema: { type, properties, items } }: Argument, ...types: string[]): boolean {
  return [type ?? "string"].flat().some((each) => types.includes(each as string)) && !(properties ?? items);
}

export const isText = (argument: Argument): boolean => mayBe(argument, "string") && !argument.schema.enum;

/** The single values in a tool's arguments, the outermost first. */
export function argumentsOf({ inputSchema }: ListedTool): Argument[] {
  const found: Argument[] = [];
  const top = { path: "", words: "", within: "", description: "", certain: true, nameable: true };
  const queue = [{ ...top, schema: inputSchema, depth: 0 }];
  for (const { depth, ...at } of queue) {
    const branches = branchesOf(at.schema, inputSchema);
    const certain = at.certain && branches.length === 1;
    for (const schema of branches) {
      if (found.length >= MOST_ARGUMENTS) return found;
      const { properties, required, type, items = type === "array" ? {} : undefined } = schema;
      const description = at.description || descriptionOf(at.schema) || descriptionOf(schema);
      found.push({
        ...at,
        schema,
        description,
        certain: certain && type !== undefined && !Array.isArray(type),
      });
      if (depth >= 6) continue;
      if (items && at.path)
        queue.push({ ...at, path: `${at.path}[]`, schema: items, description, certain, depth: depth + 1 });
      const needed = new Set(Array.isArray(required) ? required : []);
      for (const [key, inner] of Object.entries(isRecord(properties) ? properties : {})) {
        const isPlain = canMap(key) && !/[.[\]]/.test(key);
        queue.push({
          path: at.path ? `${at.path}.${key}` : key,
          words: wordsOf(key),
          within: at.words,
          description: "",
          schema: inner,
          certain: certain && needed.has(key) && isPlain,
          nameable: at.nameable && isPlain,
          depth: depth + 1,
        });
      }
    }
  }
  return found;
}
