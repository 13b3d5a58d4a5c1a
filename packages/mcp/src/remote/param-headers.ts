import { encodeHeader } from "../wire/header-value.ts";
import { type Fields, fieldsOf } from "../wire/json-rpc.ts";
import { HEADER_NAME } from "./target.ts";

interface Mirrored {
  header: string;
  path: string[];
}

const DEEPEST = 32;

/** A modern server may want some of a tool's arguments repeated in headers, which a host on stdio can't send. */
export class ParamHeaders {
  readonly #byTool = new Map<unknown, Mirrored[]>();

  /** Takes one page of `tools/list`. */
  learn({ tools }: Fields): void {
    for (const { name, inputSchema } of Array.isArray(tools) ? tools.map(fieldsOf) : [])
      this.#byTool.set(name, mirroredIn(inputSchema, []));
  }

  knows(tool: unknown): boolean {
    return this.#byTool.has(tool);
  }

  for(params: Fields): Record<string, string> {
    const headers: Record<string, string> = {};
    for (const { header, path } of this.#byTool.get(params.name) ?? []) {
      const value = path.reduce((node, key) => fieldsOf(node)[key], params.arguments);
      if (["string", "boolean", "number"].includes(typeof value))
        headers[`Mcp-Param-${header}`] = encodeHeader(String(value));
    }
    return headers;
  }
}

function mirroredIn(schema: unknown, path: string[]): Mirrored[] {
  const { "x-mcp-header": header, properties } = fieldsOf(schema);
  if (typeof header === "string" && HEADER_NAME.test(header)) return [{ header, path }];
  if (path.length >= DEEPEST) return [];
  return Object.entries(fieldsOf(properties)).flatMap(([key, inner]) => mirroredIn(inner, [...path, key]));
}
