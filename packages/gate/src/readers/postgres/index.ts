import type { BuiltInReader } from "../reader.ts";
import { Findings, MAX_LENGTH } from "../sql/findings.ts";
import { parse } from "./parser.ts";
import { walk } from "./walk.ts";

export const read: BuiltInReader = async (text, place) => {
  const findings = new Findings(place);
  const tree = text.length <= MAX_LENGTH && (await parse(text));
  if (tree) walk(tree, findings);
  return findings.reading(text);
};
