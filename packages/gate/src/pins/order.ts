// Some servers build a schema's lists from a set, so their order differs from one start to the next.
import { digest, isRecord } from "@autent/core/util";

const UNORDERED = new Set(["required", "enum", "type", "anyOf", "oneOf", "allOf", "examples"]);
/** Keywords that hold a schema or a list of them. Under any other, such as `default`, a list is data. */
const SCHEMAS = new Set([
  ...["anyOf", "oneOf", "allOf", "not", "if", "then", "else", "contentSchema"],
  ...["items", "prefixItems", "additionalItems", "unevaluatedItems", "contains"],
  ...["additionalProperties", "unevaluatedProperties", "propertyNames"],
]);
/** Keywords that hold, under names of the author's choosing, schemas or lists of required names. */
const BY_NAME = new Set([
  ...["properties", "patternProperties", "$defs", "definitions"],
  ...["dependentSchemas", "dependentRequired", "dependencies"],
]);
/** A reference such as `#/anyOf/0` gives a meaning to that list's order. */
const BY_POSITION = /"\$ref":"[^"]*\/(anyOf|oneOf|allOf)\/\d/g;

/** A JSON Schema with each list whose order means nothing put in one order. */
export function inOneOrder(root: unknown): unknown {
  if (!isRecord(root)) return root;
  const pointedInto = new Set([...JSON.stringify(root).matchAll(BY_POSITION)].map(([, keyword]) => keyword));

  function ordered(schema: unknown): unknown {
    if (Array.isArray(schema)) return schema.map(ordered);
    if (!isRecord(schema)) return schema;
    // As in `enumNames` and `x-enum-descriptions`, which go with the values by position.
    const hasLabels = Object.entries(schema).some(
      ([key, value]) => key !== "enum" && /enum/i.test(key) && Array.isArray(value),
    );
    return mapValues(schema, (value, key) => {
      if (BY_NAME.has(key) && isRecord(value))
        return mapValues(value, (one) => (Array.isArray(one) ? sorted(one) : ordered(one)));
      const inner = SCHEMAS.has(key) ? ordered(value) : value;
      const isFree = UNORDERED.has(key) && !pointedInto.has(key) && !(key === "enum" && hasLabels);
      return isFree && Array.isArray(inner) ? sorted(inner) : inner;
    });
  }
  return ordered(root);
}

function mapValues(record: object, change: (value: unknown, key: string) => unknown): object {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}

function sorted(list: readonly unknown[]): unknown[] {
  return list
    .map((value) => ({ value, key: digest({ value }) }))
    .sort((a, b) => a.key.localeCompare(b.key))
    .map(({ value }) => value);
}
