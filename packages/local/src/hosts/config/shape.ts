import { membersOf, textOf, type Value, valueAt } from "../syntax/tree.ts";
import type { Host } from "./hosts.ts";

/** Where each of a file's entries is. */
export function entryPaths(root: Value, host: Host): { path: string[]; project?: string }[] {
  return host.tables.flatMap((table) => {
    const star = table.indexOf("*");
    const projects =
      star < 0 ? [undefined] : membersOf(valueAt(root, ...table.slice(0, star))).map(({ name }) => name);
    return projects.flatMap((project) => {
      const path = table.map((key) => (key === "*" ? (project ?? key) : key));
      return membersOf(valueAt(root, ...path))
        .filter(({ value }) => value.members)
        .map(({ name }) => ({ path: [...path, name], project }));
    });
  });
}

/** The table that holds an entry's command, and the command's key in it. Zed's older form nests them. */
export function commandPlace(entry: Value): { table: Value; key: string } {
  const command = valueAt(entry, "command");
  return command?.members ? { table: command, key: "path" } : { table: entry, key: "command" };
}

/** The command and its arguments. */
export function wordsOf(entry: Value): Value[] {
  const { table, key } = commandPlace(entry);
  const command = valueAt(table, key);
  return command?.items ?? (command ? [command, ...(valueAt(table, "args")?.items ?? [])] : []);
}

/** The key of the entry's URL, if it is a remote one. */
export function urlKeyOf(entry: Value, host: Host): string | undefined {
  const type = textOf(valueAt(entry, "type")) ?? host.types.stdio;
  if (type === host.types.stdio && textOf(wordsOf(entry)[0])) return undefined;
  return [host.httpUrl ?? "url", "url"].find((key) => textOf(valueAt(entry, key)));
}

/** Undefined leaves the proxy to try one and then the other, as the hosts do. */
export function transportOf(entry: Value, host: Host): "http" | "sse" | undefined {
  if (host.httpUrl && urlKeyOf(entry, host) === host.httpUrl) return "http";
  const type = valueAt(entry, "type") ?? valueAt(entry, "transport", "type") ?? valueAt(entry, "transport");
  return textOf(type) === "sse" ? "sse" : undefined;
}

/** A word or a variable's value, which some hosts let be a number. */
export function wordOf({ scalar }: Value): string {
  return String(scalar ?? "");
}

export function pairsOf(table: Value | undefined): [string, string][] {
  return membersOf(table)
    .filter(({ value }) => value.scalar !== null)
    .map(({ name, value }) => [name, wordOf(value)]);
}

/** Why an entry has no server for the proxy to stand before. */
export function obstacleIn(entry: Value, host: Host): string | undefined {
  if (urlKeyOf(entry, host)) {
    if (valueAt(entry, "type")?.scalar === "ws") return "the proxy doesn't speak WebSocket";
    const helper = ["headersHelper", "http_headers_helper", "authProviderType", "bearer_token"].find((key) =>
      valueAt(entry, key),
    );
    if (helper) return `the proxy can't get credentials from its ${helper}. Give it a header instead`;
    const headers = valueAt(entry, host.headers);
    const isText =
      !headers?.scalar &&
      !headers?.items &&
      membersOf(headers).every(({ value }) => textOf(value) !== undefined);
    return isText ? undefined : `its ${host.headers} must be a table of strings`;
  }
  const words = wordsOf(entry);
  if (!textOf(words[0])) return "it has no command and no URL";
  const args = valueAt(commandPlace(entry).table, "args");
  const isList =
    (!args || args.items) && words.every(({ scalar }) => scalar !== undefined && scalar !== null);
  return isList ? undefined : "its args must be a list of strings";
}
