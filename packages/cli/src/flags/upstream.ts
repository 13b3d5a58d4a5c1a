import { signInFor } from "@autent/local/internal";
import type { Upstream } from "@autent/local/proxy";
import { type Command, Option } from "commander";
import { badInput } from "../output/failure.ts";

export interface UpstreamFlags {
  upstream?: string;
  upstreamFromEnv?: string;
  headerFromEnv?: string[];
  bearerFromEnv?: string;
  transport?: "http" | "sse";
  allowHttp?: boolean;
}

/** The ways to name a server: a command after `--`, or a URL. */
export function withUpstreamOptions(command: Command): Command {
  return command
    .usage("[options] (--upstream <url> | -- <command> [args...])")
    .argument("[command]", "a stdio server's command")
    .argument("[args...]", "its arguments")
    .option("--upstream <url>", "a remote server's URL, in place of a command")
    .option("--upstream-from-env <variable>", "the variable that holds that URL, if it has a key in it")
    .option(
      "--header-from-env <name=variable>",
      "a header to send it, and the variable that holds the value (repeatable)",
      (pair: string, earlier: string[] = []) => [...earlier, pair],
    )
    .option("--bearer-from-env <variable>", "the variable that holds a bearer token to send it")
    .addOption(
      new Option("--transport <kind>", "its transport (default: http, then sse)").choices(["http", "sse"]),
    )
    .option("--allow-http", "let credentials go unencrypted to another machine");
}

export function upstreamOf(command: string | undefined, args: string[], flags: UpstreamFlags): Upstream {
  const { upstream, upstreamFromEnv, transport, allowHttp } = flags;
  if ([command, upstream, upstreamFromEnv].filter((given) => given !== undefined).length !== 1)
    throw badInput("Name one server: a command after --, or a URL with --upstream or --upstream-from-env.");
  if (command !== undefined) {
    const [stray] = upstreamWords(flags);
    if (stray)
      throw badInput(
        `${stray} is for a remote server. Leave it out, or use --upstream in place of the command.`,
      );
    return { command, args };
  }
  const url = upstream ?? variable(upstreamFromEnv ?? "", "--upstream-from-env");
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url))
    throw badInput("The server's URL must be whole, and start with https:// or http://.");
  return { url, headers: headersOf(flags), transport, allowHttp, auth: signInFor(url) };
}

/** The same flags again, for a host's entry. `fromEnv` names a variable to stand for a URL that was given outright. */
export function upstreamWords(flags: UpstreamFlags, fromEnv = flags.upstreamFromEnv): string[] {
  const pairs = [
    fromEnv === undefined ? ["--upstream", flags.upstream] : ["--upstream-from-env", fromEnv],
    ...(flags.headerFromEnv ?? []).map((pair) => ["--header-from-env", pair]),
    ["--bearer-from-env", flags.bearerFromEnv],
    ["--transport", flags.transport],
  ];
  const words = pairs.filter((pair): pair is string[] => pair[1] !== undefined).flat();
  return flags.allowHttp ? [...words, "--allow-http"] : words;
}

function headersOf({ headerFromEnv = [], bearerFromEnv }: UpstreamFlags): Record<string, string> {
  const headers = headerFromEnv.map((pair): [string, string] => {
    const [, name, from] = /^([^=\s:]+)=(.+)$/.exec(pair) ?? [];
    if (!name || !from)
      throw badInput("--header-from-env takes NAME=VARIABLE, such as X-Api-Key=SEARCH_KEY.");
    return [name.toLowerCase(), variable(from, "--header-from-env")];
  });
  if (bearerFromEnv !== undefined)
    headers.push([
      "authorization",
      `Bearer ${variable(bearerFromEnv, "--bearer-from-env").replace(/^bearer /i, "")}`,
    ]);
  if (new Set(headers.map(([name]) => name)).size < headers.length)
    throw badInput("One header is given twice. Keep one --header-from-env or --bearer-from-env for each.");
  return Object.fromEntries(headers);
}

function variable(name: string, flag: string): string {
  const value = Object.hasOwn(process.env, name) ? process.env[name]?.trim() : undefined;
  if (value) return value;
  // What doesn't look like a name may be the secret itself.
  const shown = /^([A-Z]{1,15}|[A-Z\d]*_[A-Z\d_]*)$/.test(name) ? ` ${name}` : "";
  throw badInput(
    `The variable${shown} of ${flag} is empty or not set. Give the flag its name, and set it where autent starts, such as the env of the host's entry.`,
  );
}
