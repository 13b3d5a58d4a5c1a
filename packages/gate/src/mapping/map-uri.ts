import { posix } from "node:path";
import { type Access, AutentError } from "@autent/core";
import { quote } from "@autent/core/util";
import { locate, pathAccess } from "../paths/place.ts";
import type { Touch } from "../paths/protection.ts";
import { normaliseUrl, pathOfUrl, reachedBy, urlAccess } from "../readers/url/index.ts";
import { decode } from "../readers/url/lenient.ts";

export interface MappedUri {
  request: Access;
  /** What to forward. */
  uri: string;
  touch?: Touch;
}

/** Reading the resource at a URI. It throws an AutentError for one that can't be judged. */
export function mapUri(given: unknown, namespace: string): MappedUri {
  if (typeof given !== "string") throw new AutentError("invalid_input", "The resource's URI must be text.");
  const url = normaliseUrl(given, { userName: true });
  const plain = decode(url.href);
  const bare = url.href.replace(/[?#].*/s, "");
  // A server that decodes "..%2F" and joins it to a path would leave the folder that was allowed.
  if ([plain, decode(bare)].some((text) => /[/\\]\.\.([/\\]|$)/.test(text))) {
    throw new AutentError("invalid_input", `The URI ${quote(given)} hides ".." behind escapes.`);
  }
  // Some servers compare URIs as text, so one that differs only in its escapes is left as it was listed.
  const forward = (judged: string): string =>
    decode(given) === decode(judged) && !/%2[ef]|%5c/i.test(given) ? given : judged;

  if (url.protocol === "file:") {
    if (url.search || url.hash)
      throw new AutentError("invalid_input", `The file URI ${quote(given)} has a query or fragment.`);
    const place = locate(pathOfUrl(url), "/");
    return {
      request: pathAccess("read", { namespace, type: "path", id: place.path }, place, ""),
      // Links stay in it: servers look a resource up by the URI that they listed.
      uri: forward(url.href),
      touch: { action: "read", path: place.path, recursive: false },
    };
  }

  // What a lenient server may take the URI for.
  const lowerHost = url.host ? bare.replace(url.host, () => url.host.toLowerCase()) : bare;
  const aliases = new Set([given, plain, bare, decode(bare), bare.replace(/\/+$/, ""), lowerHost]);
  // It may be lenient in all these ways at once, and then tidy the path as a file's.
  const origin = lowerHost.slice(0, lowerHost.length - url.pathname.length);
  if (url.pathname.startsWith("/"))
    aliases.add(origin + posix.normalize(decode(url.pathname)).replace(/\/$/, ""));
  aliases.delete(url.href);
  const request: Access = { action: "read", resource: { namespace, type: "resource", id: url.href } };
  if (aliases.size > 0) request.aliases = [...aliases];
  const { also, touch } = reachedBy(url, "read", request.resource);
  if (/^(https?|wss?|ftp):$/.test(url.protocol)) also.push(urlAccess("read", request.resource, url));
  if (also.length > 0) request.also = also;
  return { request, touch, uri: `${given}/` === url.href ? given : forward(url.href) };
}
