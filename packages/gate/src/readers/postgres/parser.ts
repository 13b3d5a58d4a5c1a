import Module from "node:module";
import { messageOf, visible } from "@autent/core/util";
import type { ParseResult } from "libpg-query";
import { unreadable } from "../reader.ts";

type Parser = typeof import("libpg-query");

let loading: Promise<Parser> | undefined;

/** Undefined for text that PostgreSQL's own parser refuses, or that is too deep for it. */
export async function parse(text: string): Promise<ParseResult | undefined> {
  loading ??= load();
  const parser = await loading;
  // It replaces an instance whose stack has overflowed, and `parse` waits for the new one.
  return parser.parse(text).catch(() => undefined);
}

/** With a `require` that bundlers leave alone: a bundle's copy of the package would not find its .wasm file. */
async function load(): Promise<Parser> {
  try {
    // In a CommonJS bundle, `import.meta` is empty.
    const parser: Parser = Module.createRequire(import.meta.url ?? __filename)("libpg-query");
    await parser.loadModule();
    return parser;
  } catch (cause) {
    loading = undefined;
    const reason = visible(messageOf(cause).split("\n")[0] ?? "", 200);
    throw unreadable(
      `The postgres reader can't load its parser (${reason}). Install it beside this program: npm install libpg-query@18.2.4`,
    );
  }
}
