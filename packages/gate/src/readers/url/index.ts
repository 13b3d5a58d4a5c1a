import { fileURLToPath } from "node:url";
import { type Access, AutentError, type Resource } from "@autent/core";
import { quote } from "@autent/core/util";
import { locate, pathAccess } from "../../paths/place.ts";
import type { Touch } from "../../paths/protection.ts";
import type { Reading } from "../reader.ts";

/** `view-source:`, `blob:`, `jar:`, `git+` and the like, before the URL that they lead to. */
const WRAPPERS = /^(?:view-source:(?: |%20)*)+|^(?:[a-z][a-z\d.-]*[:+])+?(?=(?:https?|wss?|ftp|file):[/\\])/i;

/** These go to no host, though "javascript://example.com/%0aalert(1)" is parsed as if it did. */
const HOSTLESS = /^(javascript|vbscript|data|about|blob|view-source|mailto|file):$/;

/** One spelling for each URL, so that no other spelling gets past a rule. */
export function normaliseUrl(given: string, allowed: { userName?: boolean } = {}): URL {
  if (!URL.canParse(given)) throw new AutentError("invalid_input", `${quote(given)} is not an absolute URL.`);
  const url = new URL(given);
  // A password would end up in the audit, and "https://good.example@bad.example" fools prefix rules.
  if (url.password || (url.username && !allowed.userName)) {
    throw new AutentError(
      "invalid_input",
      "A URL with a user name or password in it can't be judged. Leave them out.",
    );
  }
  if (url.hostname.endsWith(".")) url.hostname = url.hostname.replace(/\.+$/, "");
  // The parser leaves "%61" as it is, though it means "a" (RFC 3986, section 6.2.2).
  const path = url.pathname.replace(/%[0-9a-f]{2}/gi, (code) => {
    const char = String.fromCharCode(Number.parseInt(code.slice(1), 16));
    return /[\w.~-]/.test(char) ? char : code.toUpperCase();
  });
  if (path !== url.pathname) url.pathname = path;
  return url;
}

export function readUrl(given: string, action: string, resource: Resource): Reading {
  const url = normaliseUrl(given);
  const { also, touch } = reachedBy(url, action, resource);
  const request = { ...urlAccess(action, resource, url), ...(also.length > 0 && { also }) };
  return { requests: [request], touches: touch && [touch], forward: url.href };
}

export function urlAccess(action: string, resource: Resource, url: URL): Access {
  const attributes = {
    ...resource.attributes,
    host: HOSTLESS.test(url.protocol) ? "" : url.hostname,
    scheme: url.protocol.slice(0, -1),
  };
  return { action, resource: { ...resource, type: "url", id: url.href, attributes } };
}

/** What else opening a URL opens: the URL that it wraps, and the file that it names. */
export function reachedBy(url: URL, action: string, resource: Resource): { also: Access[]; touch?: Touch } {
  let text = url.href;
  while (WRAPPERS.test(text)) text = text.replace(WRAPPERS, "");
  if (url.protocol === "jar:") text = text.replace(/!\/.*/s, "");
  const inner = text !== url.href && URL.canParse(text) ? normaliseUrl(text, { userName: true }) : url;
  const also = inner === url ? [] : [urlAccess(action, resource, inner)];
  if (inner.protocol !== "file:") return { also };
  const place = locate(pathOfUrl(inner), "/");
  // Whatever a mapping calls it, to open a file is to read it.
  const actions = new Set(action === "write" || action === "delete" ? [action] : [action, "read"]);
  for (const each of actions) also.push(pathAccess(each, { ...resource, type: "path" }, place, ""));
  return { also, touch: { action, path: place.path, recursive: false } };
}

export function pathOfUrl(url: URL): string {
  try {
    return fileURLToPath(url);
  } catch {
    throw new AutentError("invalid_input", `${quote(url.href)} doesn't name a file on this machine.`);
  }
}
