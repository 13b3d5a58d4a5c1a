import { quote } from "@autent/core/util";
import { type Node, type ParseError, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import type { Fail, Member, Span, Syntax, Value } from "./tree.ts";

/** JSON with comments and trailing commas. */
export const json: Syntax = {
  name: "json",
  parse(text, fail) {
    const errors: ParseError[] = [];
    const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    const [flaw] = errors;
    if (flaw) {
      const cause = printParseErrorCode(flaw.error).replace(/\B[A-Z]/g, " $&");
      fail(flaw.offset, `this is not valid JSON: ${cause.toLowerCase()}`);
    }
    const comments: Span[] = [];
    visit(text, { onComment: (start, length) => void comments.push({ start, end: start + length }) });
    return { root: root ? convert(root, fail) : { start: 0, end: 0 }, comments };
  },
};

function spanOf({ offset, length }: Node): Span {
  return { start: offset, end: offset + length };
}

function convert(node: Node, fail: Fail): Value {
  const { type, value: scalar, children = [] } = node;
  if (type === "array") return { ...spanOf(node), items: children.map((item) => convert(item, fail)) };
  if (type !== "object") return { ...spanOf(node), scalar };
  const members = new Map<string, Member>();
  for (const property of children) {
    const [key, value] = property.children as [Node, Node];
    const name: string = key.value;
    if (members.has(name)) fail(key.offset, `the key ${quote(name)} is repeated`);
    const span = spanOf(property);
    members.set(name, {
      ...span,
      name,
      value: convert(value, fail),
      keys: [spanOf(key)],
      parts: [span],
      inBraces: true,
    });
  }
  return { ...spanOf(node), members };
}
