import type { Reach } from "../readers/path/index.ts";
import type { RequestMapping } from "./mapping.ts";

const RELINKS = /^(delete|remove|unlink|trash|move|rename)$/;

/** Deleting or moving a link's target in its place would destroy what nobody named. */
export function reachOf(
  { action: written, resource }: RequestMapping,
  all: readonly RequestMapping[],
): Reach {
  const action = written.toLowerCase();
  const changes = all.filter((each) => each.resource.type === "path" && each.action.toLowerCase() !== "read");
  if (action === "read") return "target";
  if (changes.every((each) => each.action.toLowerCase() === "delete")) return "link";
  const mayMove = changes.length > 1 || resource.contentsOf || (action === "write" && resource.recursive);
  return mayMove || RELINKS.test(action) ? "either" : "target";
}
