import { resolve } from "node:path";
import { textOf, type Value, valueAt } from "../syntax/tree.ts";
import { flagOf, headerFlags, type ProxyLine, proxyLineOf } from "./proxy-line.ts";
import { commandPlace, obstacleIn, pairsOf, transportOf, urlKeyOf, wordOf, wordsOf } from "./shape.ts";
import { fill, readEnvFile, type Scope } from "./variables.ts";

export interface StdioStart {
  command: string;
  args: string[];
  /** What the entry adds to the host's environment. */
  env: Record<string, string>;
  cwd: string;
}

export interface RemoteStart {
  url: string;
  headers: Record<string, string>;
  transport?: "http" | "sse";
}

export type Start = StdioStart | RemoteStart;

/** One server in a host's config. */
export interface HostEntry {
  name: string;
  /** The keys that lead to it. */
  path: string[];
  disabled: boolean;
  wrapped: boolean;
  /** How the host would start it, with the host's variables filled in. It may hold secrets. */
  start?: Start;
  /** Why there is no `start`. */
  obstacle?: string;
  /** The command line or the URL, with the host's variables as they are written. */
  written: string[];
  /** Its `cwd`, likewise. */
  writtenCwd?: string;
  /** The variables that have no value here, such as those that the host asks the user for. */
  unset: string[];
  /** For a wrapped entry: the policy's absolute path, the server's name in it, and what is behind the proxy. */
  proxy?: { policy?: string; server?: string; upstream: Start };
}

export function entryOf(value: Value, path: string[], scope: Scope): HostEntry {
  const { host } = scope;
  const disabled = valueAt(value, "disabled")?.scalar === true || valueAt(value, "enabled")?.scalar === false;
  const base = { name: path.at(-1) ?? "", path, disabled, wrapped: false };
  const obstacle = obstacleIn(value, host);
  if (obstacle) return { ...base, obstacle, written: [], unset: [] };

  const unset = new Set<string>();
  const filled = (text: string): string => fill(text, scope, unset);
  const table = (of: Value | undefined): [string, string][] =>
    pairsOf(of).map(([name, text]) => [name, filled(text)]);
  const urlKey = urlKeyOf(value, host);
  if (urlKey) {
    const url = textOf(valueAt(value, urlKey)) ?? "";
    const byName = (header: string, variable: string, scheme = ""): [string, string][] => {
      if (!scope.env[variable]) unset.add(variable);
      return scope.env[variable] ? [[header, scheme + scope.env[variable]]] : [];
    };
    const bearer = textOf(valueAt(value, "bearer_token_env_var"));
    const headers = Object.fromEntries([
      ...table(valueAt(value, host.headers)),
      ...pairsOf(valueAt(value, "env_http_headers")).flatMap(([header, variable]) =>
        byName(header, variable),
      ),
      ...(bearer ? byName("Authorization", bearer, "Bearer ") : []),
    ]);
    const start = { url: filled(url), headers, transport: transportOf(value, host) };
    return { ...base, start, written: [url], unset: [...unset] };
  }

  const written = wordsOf(value).map(wordOf);
  const line = written.map(filled);
  const envFile = textOf(valueAt(value, "envFile"));
  const env = Object.fromEntries([
    ...(envFile ? readEnvFile(filled(envFile), scope) : []),
    ...table(valueAt(commandPlace(value).table, host.env)),
  ]);
  const writtenCwd = textOf(valueAt(value, "cwd"));
  const cwd = resolve(scope.workspace, filled(writtenCwd ?? "."));
  const start = { command: line[0] ?? "", args: line.slice(1), env, cwd };
  const proxyLine = proxyLineOf(line);
  const proxy = proxyLine && behind(proxyLine, start, scope);
  return { ...base, wrapped: proxy !== undefined, start, written, writtenCwd, unset: [...unset], proxy };
}

function behind(line: ProxyLine, start: StdioStart, scope: Scope): HostEntry["proxy"] {
  const file = flagOf(line, "--policy");
  const known = { policy: file && resolve(start.cwd, file), server: flagOf(line, "--server") };
  const [command, ...args] = start.args.slice(line.serverAt - 1);
  if (command !== undefined) return { ...known, upstream: { ...start, command, args } };

  const read = (variable = ""): string => start.env[variable] ?? scope.env[variable] ?? "";
  const bearer = flagOf(line, "--bearer-from-env");
  const headers = Object.fromEntries([
    ...headerFlags(line).map(([name, variable]) => [name, read(variable)]),
    ...(bearer ? [["Authorization", `Bearer ${read(bearer)}`]] : []),
  ]);
  const url = flagOf(line, "--upstream") ?? read(flagOf(line, "--upstream-from-env"));
  const transport = (["http", "sse"] as const).find((it) => it === flagOf(line, "--transport"));
  return { ...known, upstream: { url, headers, transport } };
}
