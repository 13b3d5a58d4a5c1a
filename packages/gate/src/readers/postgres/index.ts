import Module from "node:module";
import type { ParseResult } from "libpg-query";
import type { BuiltInReader } from "../reader.ts";
import { Findings, MAX_LENGTH } from "../sql/findings.ts";
import { walk } from "./walk.ts";

type Parser = typeof import("libpg-query");

export async function load(): Promise<{ read: BuiltInReader }> {
  // Bundlers leave this `require` alone. A bundle's own copy of the package would not find its .wasm file.
  // In a CommonJS bundle, `import.meta` is empty.
  const parser: Parser = Module.createRequire(import.meta.url ?? __filename)("libpg-query");
  await parser.loadModule();
  return {
    async read(text, place) {
      const findings = new Findings(place);
      const tree = text.length <= MAX_LENGTH && (await parse(parser, text));
      if (tree) walk(tree, findings);
      return findings.reading(text);
    },
  };
}

/** Undefined for text that PostgreSQL's own parser refuses, or that is too deep for it. */
async function parse(parser: Parser, text: string): Promise<ParseResult | undefined> {
  try {
    return await parser.parse(text);
  } catch {
    // An instance whose stack has overflowed is replaced. If that fails, so does the call.
    await parser.loadModule();
    return undefined;
  }
}
