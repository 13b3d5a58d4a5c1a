import { join } from "node:path";
import type { Access, Resource } from "@autent/core";
import { contentsOf } from "../../paths/contents.ts";
import { locate, locateLink, pathAccess } from "../../paths/place.ts";
import type { Touch } from "../../paths/protection.ts";
import type { Place, Reading } from "../reader.ts";

/** What a call acts on when a path's last name is a symbolic link. With `either`, it is up to the server. */
export type Reach = "target" | "link" | "either";

/** What the mapping, and the call's other arguments, say of a path. */
export interface PathUse {
  action: string;
  reach: Reach;
  /** Whether the path is forwarded as it was judged. */
  isRewritten: boolean;
  recursive: boolean;
  /** The folder whose contents will arrive here. */
  from: string | undefined;
  /** Where a glob that is matched from here starts. */
  starts: readonly string[];
}

/** `link` is set where the path's last name is a link that the call may act on. */
export function readPath(
  resource: Resource,
  use: PathUse,
  { cwd, limits }: Place,
): Reading & { link?: string } {
  const { id: given } = resource;
  const { action, reach, from } = use;
  const requests: Access[] = [];
  const touches: Touch[] = [];
  const link = reach === "target" ? undefined : locateLink(given, cwd);
  // With a final slash, a path that isn't rewritten leads through the link.
  const isLinkAlone = reach === "link" && (use.isRewritten || !/\/\.?$/.test(given));
  const place = link && isLinkAlone ? link : locate(given, cwd);
  for (const each of new Set([link ?? place, place])) {
    const folder = from === undefined ? use.recursive && each.path : locate(from, cwd).path;
    for (const below of ["", ...(folder ? contentsOf(folder, limits.requestsPerCall) : [])]) {
      requests.push(pathAccess(action, resource, each, below));
      touches.push({ action, path: join(each.path, below), recursive: Boolean(folder) });
    }
  }
  for (const start of use.starts) {
    const reached = locate(start, place.path);
    requests.push(pathAccess(action, resource, reached, ""));
    touches.push({ action, path: reached.path, recursive: false });
  }
  return { requests, touches, forward: place.path, link: link?.path };
}
