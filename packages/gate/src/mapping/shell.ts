// `shell: true` is the shell reader for a mapping that names its own action and type, and whose policy
// may have rules on a command line's whole text.

import type { Access, Limits, Resource } from "@autent/core";
import { fitted } from "../readers/reader.ts";

// What is known to mean nothing to a shell, since a list of metacharacters could miss one.
const PLAIN = /^[\w ./:=@%+,-]+$/;
const ASSIGNMENT = /^ *[^ ]*=/;
const MOST_SLASHES = 16;
/** Each part carries the whole text, so its other spellings must stay small. */
const LONGEST_SPELT = 1024;

/** Gives the shell reader's requests the mapping's names, and ties each to the whole text. */
export function withWholeText(
  requests: Access[],
  action: string,
  resource: Resource,
  limits: Limits,
): Access[] {
  const whole = wholeText(action, resource, limits);
  const renamed = <T extends { action: string }>(of: T): T =>
    of.action === "execute" ? { ...of, action } : of;
  const typed = <T extends { type: string }>(of: T): T =>
    of.type === "command" ? { ...of, type: resource.type } : of;
  return requests.map((request) => {
    const part = { ...renamed(request), resource: typed(request.resource) };
    if (request.opaque) part.opaque = request.opaque.map((kind) => renamed(typed(kind)));
    const isWhole = part.resource.id === whole.resource.id && part.resource.type === whole.resource.type;
    if (!isWhole) part.partOf = whole;
    const { type, id } = request.resource;
    const aliases = isWhole ? whole.aliases : type === "command" ? withSlashesHidden(id) : undefined;
    if (aliases?.length) part.aliases = [...(part.aliases ?? []), ...aliases];
    return part;
  });
}

/** Of the mapping's type if it is only words, else a `script`. */
function wholeText(action: string, resource: Resource, limits: Limits): Access {
  const text = fitted(resource.id, limits);
  const id = text.trim().replace(/ +/g, " ");
  const isPlain = PLAIN.test(text) && !ASSIGNMENT.test(text) && id !== "";
  const aliases = isPlain ? withSlashesHidden(id) : [text, ...withSlashesHidden(text)];
  const whole = isPlain ? { ...resource, id } : { ...resource, type: "script", id: `(${text})` };
  return { action, resource: whole, ...(aliases.length > 0 && { aliases }) };
}

/** `*` stops at a slash, but whoever denies "rm *" means "rm -rf /x" too. */
function withSlashesHidden(command: string): string[] {
  const parts = command.split("/");
  const most = command.length > LONGEST_SPELT ? 1 : MOST_SLASHES;
  return Array.from({ length: Math.min(parts.length - 1, most) }, (_, kept) =>
    [parts.slice(0, kept + 1).join("/"), ...parts.slice(kept + 1)].join("\\"),
  );
}
