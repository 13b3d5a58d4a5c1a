import { existsSync } from "node:fs";
import { AutentError } from "@autent/core";
import { messageOf, quote } from "@autent/core/util";
import { nextSignal } from "@autent/mcp/proxy";
import { listTools } from "@autent/mcp/survey";
import type { Upstream } from "../../commands/proxy.ts";
import { signInFor } from "../../sign-in/sign-in-for.ts";
import type { Start } from "../config/entry.ts";
import { isPlainUrl, shownLine, without } from "../config/secrets.ts";
import type { Server } from "./servers.ts";

export interface SurveyTerms {
  timeoutMs: number;
  client: { name: string; version: string };
}

/** More would starve each other, and run out of time. */
const AT_ONCE = 8;
const HAS_EXITED = /stopped \(|closed its output/;
const NO_VALUE = "There is no value here for";

/** Lists each server's tools, side by side. Resolves with a sentence on each that didn't list them. */
export async function surveyAll(servers: readonly Server[], options: SurveyTerms): Promise<string[]> {
  let isInterrupted = false;
  const interrupted = nextSignal().then(() => {
    isInterrupted = true;
  });
  const failures = new Map<Server, string>();
  const waiting = [...servers];
  const work = async (): Promise<void> => {
    for (let server = waiting.shift(); server && !isInterrupted; server = waiting.shift()) {
      try {
        server.survey = await listTools({ ...targetOf(server), ...options, interrupted });
      } catch (error) {
        failures.set(server, failureOf(server, messageOf(error)));
      }
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  if (isInterrupted) throw new AutentError("aborted", "Stopped. Nothing was changed.");
  return servers.flatMap((server) => failures.get(server) ?? []);
}

function targetOf({ start, uses: [{ entry }] }: Server): Upstream {
  // A stdio server will often list its tools with a key that is no key.
  const needed = entry.unset.filter(
    (variable) =>
      "url" in start || [start.command, ...start.args, start.cwd].some((word) => word.includes(variable)),
  );
  if (needed.length > 0) throw new Error(`${NO_VALUE} ${needed.join(", ")}.`);
  if ("url" in start) return { ...start, auth: signInFor(start.url), allowHttp: true };
  if (!existsSync(start.cwd)) throw new Error(`Its folder ${quote(start.cwd)} doesn't exist.`);
  return start;
}

function failureOf({ start, uses: [{ entry }] }: Server, message: string): string {
  const name = quote(entry.name);
  if ("url" in start && message.includes("autent login")) {
    const login = isPlainUrl(start.url) ? `"autent login ${start.url}"` : '"autent login URL" with its URL';
    return `${name} needs a sign-in: run ${login}. Run in this folder, that maps its tools too. Otherwise wrap again afterwards.`;
  }
  // The other lines are the server's own output.
  const [first = ""] = message.split("\n");
  const cause = first.startsWith(NO_VALUE) ? first : without(first, secretsOf(start));
  const output = "command" in start && HAS_EXITED.test(first) ? ' "autent doctor" shows its output.' : "";
  return `${name} didn't list its tools, so a call asks unless the policy maps it. ${cause}${output} Then run "autent wrap" again.`;
}

function secretsOf(start: Start): string[] {
  if ("url" in start) return [...Object.values(start.headers), ...(isPlainUrl(start.url) ? [] : [start.url])];
  const shown = shownLine(start.args);
  return [...Object.values(start.env), ...start.args.filter((arg, at) => arg !== shown[at])];
}
