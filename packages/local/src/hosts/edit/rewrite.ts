import { isDeepStrictEqual } from "node:util";
import { quote } from "@autent/core/util";
import { entryOf, type HostEntry, type Start } from "../config/entry.ts";
import { type ProxyLine, proxyLineOf } from "../config/proxy-line.ts";
import type { HostConfig } from "../config/read-config.ts";
import { Document } from "./document.ts";
import { unwrapRemote, wrapRemote } from "./remote.ts";
import { bringBack } from "./set-aside.ts";
import { unwrapStdio, wrapStdio } from "./stdio.ts";

/** The config's text with a proxy, given as its command and flags, before each of these entries. */
export function wrappedText(config: HostConfig, proxies: ReadonlyMap<HostEntry, readonly string[]>): string {
  return rewrite(config, [...proxies.keys()], true, (document) => {
    for (const [{ path, start }, proxy] of proxies)
      (start && "url" in start ? wrapRemote : wrapStdio)(document, path, proxy);
  });
}

/** The config's text with no proxy before any entry. */
export function unwrappedText(config: HostConfig): string {
  const entries = config.entries.filter(({ wrapped }) => wrapped);
  if (entries.length === 0) return config.text;
  return rewrite(config, entries, false, (document) => {
    for (const { path, written } of entries) {
      const line = proxyLineOf(written) as ProxyLine;
      (line.serverAt < written.length ? unwrapStdio : unwrapRemote)(document, path, line);
    }
    bringBack(
      document,
      entries.map(({ path }) => path),
    );
  });
}

/** Gives the edited text only if each entry leads to the same server as before, in the same way. */
function rewrite(
  config: HostConfig,
  entries: readonly HostEntry[],
  wraps: boolean,
  edit: (document: Document) => void,
): string {
  const document = new Document(config);
  // Each variable stands for itself, so that the check holds on any machine.
  const env = new Proxy({}, { get: (_, name) => `<${String(name)}>` });
  const scope = { cwd: "/", env, host: config.host, file: config.file, workspace: "/" };
  const serverAt = (path: string[], isWrapped: boolean): Start | undefined => {
    const { start, proxy } = entryOf(document.at(path), path, scope);
    const server = isWrapped ? proxy?.upstream : start;
    return server && "url" in server ? { ...server, transport: undefined } : server;
  };
  const before = entries.map(({ path }) => serverAt(path, !wraps));
  edit(document);
  const altered = entries.find(({ path }, at) => !isDeepStrictEqual(serverAt(path, wraps), before[at]));
  if (altered)
    throw document.refusal(
      `${quote(altered.name)} wouldn't reach its server as it does. Edit that entry by hand`,
    );
  return document.text;
}
