import type { AST } from "toml-eslint-parser";
import type { Member, Span, Syntax, Value } from "./tree.ts";

/** Only Codex's files need the parser, so it is loaded for them alone. */
export async function loadToml(): Promise<Syntax> {
  const { parseTOML, ParseError } = await import("toml-eslint-parser");
  return {
    name: "toml",
    parse(text, fail) {
      try {
        const { body, comments } = parseTOML(text, { tomlVersion: "1.1" });
        const root: Value = { start: 0, end: text.length };
        for (const node of body[0].body) {
          if (node.type === "TOMLKeyValue") assign(root, node, false);
          // No host keeps servers in an array of tables.
          else if (node.resolvedKey.every((key) => typeof key === "string")) {
            const { value } = descend(root, node, false);
            for (const pair of node.body) assign(value, pair, false);
          }
        }
        return { root, comments: comments.map(spanOf) };
      } catch (error) {
        if (!(error instanceof ParseError)) throw error;
        return fail(error.index, `this is not valid TOML: ${error.message.toLowerCase()}`);
      }
    },
  };
}

function spanOf({ range: [start, end] }: { range: [number, number] }): Span {
  return { start, end };
}

/** Follows a dotted key, and makes the tables on its way. */
function descend(table: Value, node: AST.TOMLKeyValue | AST.TOMLTable, inBraces: boolean): Member {
  const span = spanOf(node);
  let member: Member | undefined;
  for (const key of node.key.keys) {
    const parent: Value = member?.value ?? table;
    const name = key.type === "TOMLBare" ? key.name : key.value;
    parent.members ??= new Map();
    member = parent.members.get(name);
    member?.keys.push(spanOf(key));
    member ??= {
      ...span,
      name,
      value: { ...span, members: new Map() },
      keys: [spanOf(key)],
      parts: [],
      inBraces,
    };
    member.parts.push(span);
    parent.members.set(name, member);
  }
  return member as Member;
}

function assign(table: Value, pair: AST.TOMLKeyValue, inBraces: boolean): void {
  descend(table, pair, inBraces).value = convert(pair.value);
}

function convert(node: AST.TOMLContentNode): Value {
  if (node.type === "TOMLValue") return { ...spanOf(node), scalar: node.value };
  if (node.type === "TOMLArray") return { ...spanOf(node), items: node.elements.map(convert) };
  const table: Value = { ...spanOf(node), members: new Map() };
  for (const pair of node.body) assign(table, pair, true);
  return table;
}
