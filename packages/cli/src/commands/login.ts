import { durationSchema, MINUTE, messageOf, quote, visible } from "@autent/core/util";
import { type LoginOptions, login, logout, mapSignedIn, openBrowser } from "@autent/local/internal";
import { type Command, InvalidArgumentError, Option } from "commander";
import manifest from "../../../../package.json" with { type: "json" };
import { repeated, wholeNumber } from "../flags/values.ts";
import { badInput } from "../output/failure.ts";
import { type OutputFlags, printResult } from "../output/print.ts";
import { define } from "./define.ts";

interface LoginFlags extends OutputFlags {
  clientId?: string;
  clientSecretFromEnv?: string;
  clientMetadataUrl?: string;
  scope?: string[];
  callbackPort?: number;
  timeout?: number;
  browser: boolean;
}

export function addLoginCommands(program: Command): void {
  define(program, "login <url>", "sign in to a remote MCP server, for every proxy on this machine")
    .option(
      "--scope <scope>",
      "a scope to ask for; repeat it for more (default: the last login's, or the server's)",
      repeated,
    )
    .option("--client-id <id>", "a client that you registered with the issuer (default: one is registered)")
    .option("--client-secret-from-env <variable>", "the environment variable that holds that client's secret")
    .addOption(
      new Option("--client-metadata-url <url>", "an https document that describes the client").conflicts(
        "clientId",
      ),
    )
    .option(
      "--callback-port <port>",
      "the port of http://127.0.0.1:PORT/callback (default: a free one)",
      port,
    )
    .option("--timeout <duration>", "how long to wait for you (default: 5m)", duration)
    .option("--no-browser", "only print the link")
    .option("--json", "print one JSON value")
    .example("autent login https://mcp.example.com/mcp")
    .action(async (url: string, flags: LoginFlags) => {
      const result = await login(url, optionsOf(flags));
      const sentence = result.issuer
        ? `Signed in to ${result.server}. Proxies that are running use it from their next call.`
        : `${result.server} needs no sign-in.`;
      printResult(flags, { ...result, signedIn: result.issuer !== undefined }, sentence);
      if (!result.issuer) return;
      const terms = { timeoutMs: MINUTE, client: { name: "autent", version: manifest.version } };
      // The sign-in stands, whatever becomes of this.
      const told = await mapSignedIn(url, terms).catch((error: unknown) => [
        `Its tools were not added to the policy. ${messageOf(error)} Mend that, and run "autent wrap".`,
      ]);
      for (const line of told) process.stderr.write(`${visible(line)}\n`);
    });

  define(program, "logout <url>", "remove a saved sign-in, and revoke it at its issuer")
    .option("--json", "print one JSON value")
    .example("autent logout https://mcp.example.com/mcp")
    .action(async (url: string, flags: OutputFlags) => {
      const result = await logout(url);
      const { server, issuer, revoked } = result;
      const rest = revoked
        ? ""
        : ` ${issuer} did not revoke it, so remove autent's access in your account there.`;
      printResult(
        flags,
        result,
        issuer ? `Signed out of ${server}.${rest}` : `There is no saved sign-in for ${server}.`,
      );
    });
}

function optionsOf(flags: LoginFlags): LoginOptions {
  const { clientMetadataUrl } = flags;
  if (clientMetadataUrl !== undefined && !/^https:\/\/[^/\s]+\/\S+$/.test(clientMetadataUrl))
    throw badInput(
      "--client-metadata-url must be an https URL with a path, such as https://example.com/autent.json.",
    );
  return {
    client: clientOf(flags),
    clientMetadataUrl,
    scope: flags.scope?.join(" ").trim().replace(/\s+/g, " ") || undefined,
    port: flags.callbackPort,
    timeoutMs: flags.timeout ?? 5 * MINUTE,
    async visit(link) {
      process.stderr.write(
        `To sign in, open this link in a browser on this machine:\n\n  ${visible(link.href)}\n\n`,
      );
      if (flags.browser) await openBrowser(link);
    },
  };
}

function clientOf({ clientId, clientSecretFromEnv: variable }: LoginFlags): LoginOptions["client"] {
  if (clientId === "") throw badInput("--client-id is empty. Give the client's id, or leave the flag out.");
  if (variable === undefined) return clientId === undefined ? undefined : { client_id: clientId };
  if (clientId === undefined) throw badInput("--client-secret-from-env needs --client-id.");
  const secret = process.env[variable];
  if (secret) return { client_id: clientId, client_secret: secret };
  // What doesn't look like a variable's name may be the secret itself.
  const name = /^[A-Z]+(_[A-Z\d]+)+$/.test(variable) ? ` ${quote(variable)}` : "";
  throw badInput(
    `The variable${name} of --client-secret-from-env is not set. Give its name, and put the secret in it.`,
  );
}

function port(text: string): number {
  const number = wholeNumber(text);
  if (number < 1 || number > 65_535) throw new InvalidArgumentError("It must be from 1 to 65535.");
  return number;
}

function duration(text: string): number {
  const { data } = durationSchema.safeParse(text);
  if (data === undefined) throw new InvalidArgumentError("Write it like 90s or 10m.");
  return data;
}
