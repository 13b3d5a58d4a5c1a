import { type Problem, quote } from "@autent/core/util";
import type { z } from "zod";
import { hasSmartQuotes, unseenCharacter } from "./characters.ts";
import { type Expectation, expectationOf } from "./expectation.ts";
import { readScalar, runTogether } from "./scalar.ts";
import type { SourceMap, SourceNode } from "./tree.ts";

type Path = Problem["path"];

const SPLIT_NUMBER = "seems to be the end of a number with a comma in it. Write it as 1000 or 12.5.";

/**
 * Turns a file as it was written into the data that `schema` expects. A form with one meaning gets
 * that meaning, and one with several is a problem. What is plainly wrong is left for the schema to refuse.
 */
export function normalise(root: SourceNode, schema: z.ZodType): { data: unknown; problems: Problem[] } {
  const problems: Problem[] = [];

  function read(node: SourceNode, expected: Expectation, path: Path, key: string): unknown {
    const { items, fields, values, scalars } = expected;
    if (node.kind === "map" && (fields || values)) return readMap(node, expected, path, key);
    // Where one text is taken too, a list may mean something else, as arguments to join do.
    if (items && !(node.kind === "scalar" && (node.value === null || fields || scalars.has("string")))) {
      const inList = node.kind === "list";
      const each = expectationOf(items);
      return (inList ? node.items : [node]).map((item, index) => {
        const message = item.kind === "scalar" && each.scalars.size > 0 && runTogether(item, key, inList);
        if (!message) return read(item, each, [...path, index], key);
        problems.push({ path: inList ? [...path, index] : path, message });
        return undefined;
      });
    }
    // The schema refuses these by their kind, whatever they hold.
    if (node.kind !== "scalar") return node.kind === "list" ? [] : {};
    const reading = readScalar(node, expected, key);
    if ("value" in reading) return reading.value;
    problems.push({ path, message: reading.problem });
    return undefined;
  }

  function readMap(
    { entries }: SourceMap,
    { fields, values }: Expectation,
    path: Path,
    above: string,
  ): object {
    const result: Record<string, unknown> = {};
    for (const [key, { value }] of entries) {
      // Only at the top: inside a rule, a key that is passed over could be a restriction.
      if (path.length === 0 && key.startsWith("x-")) continue;
      const field = fields && Object.hasOwn(fields, key) ? fields[key] : undefined;
      const inner = field ?? values;
      // In braces, `max: 1,000` is the number 1 and then a key.
      const isSplitOff = fields && /^\d[\d.]*$/.test(key) && value.kind === "scalar" && value.text === "";
      const message = field ? undefined : isSplitOff ? SPLIT_NUMBER : keyProblem(key);
      if (message) problems.push({ path: [...path, key], message });
      else
        result[key] = inner ? read(value, expectationOf(inner), [...path, key], field ? key : above) : null;
    }
    return result;
  }

  return { data: read(root, expectationOf(schema), [], ""), problems };
}

/** Why a key can't be what its writer meant, if it can't. */
export function keyProblem(key: string): string | undefined {
  if (key === "__proto__") return 'must not be the key "__proto__"';
  if (hasSmartQuotes(key)) return 'has curly quotes. Use straight ones (").';
  const unseen = unseenCharacter(key);
  if (unseen) return `holds ${unseen}. Retype it.`;
  return key === key.trim() ? undefined : `starts or ends with a space. Write ${quote(key.trim())}.`;
}
