import { basename, dirname, join } from "node:path";
import { type Access, AutentError, type Resource } from "@autent/core";
import { quote } from "@autent/core/util";
import { absolutePath, canonicalPath, findEntry, ignoresCase, pathId } from "./canonical.ts";

/** Where a path argument leads. */
export interface Place {
  path: string;
  /** The name as given, and the names of the links on the way. */
  aliases: string[];
  caseless: boolean;
}

function absoluteOf(given: string, root: string): string {
  if (given.includes("\0") || !given.isWellFormed()) {
    throw new AutentError(
      "invalid_input",
      `The path ${quote(given)} holds a character that no file name can.`,
    );
  }
  return absolutePath(given, root);
}

export function locate(given: string, root: string): Place {
  const absolute = absoluteOf(given, root);
  const via = new Set([absolute]);
  const path = canonicalPath(absolute, via);
  via.delete(path);
  return { path, aliases: [...via], caseless: ignoresCase(path) };
}

/** The link itself, where a path's last name is one. */
export function locateLink(given: string, root: string): Place | undefined {
  const absolute = absoluteOf(given, root);
  const [folder, name] = [locate(dirname(absolute), root), basename(absolute)];
  const entry = findEntry(folder.path, name);
  if (!entry?.stats.isSymbolicLink()) return undefined;
  const aliases = new Set([absolute, ...folder.aliases.map((alias) => join(alias, name))]);
  aliases.delete(entry.path);
  return { path: entry.path, aliases: [...aliases], caseless: ignoresCase(entry.path) };
}

/** A request on a place, or on the relative path `below` it. */
export function pathAccess(action: string, resource: Resource, place: Place, below: string): Access {
  const id = pathId(join(place.path, below));
  const access: Access = { action, resource: { ...resource, id } };
  if (place.aliases.length > 0) access.aliases = place.aliases.map((alias) => pathId(join(alias, below)));
  if (place.caseless || id !== id.normalize("NFC")) access.looseId = true;
  return access;
}
