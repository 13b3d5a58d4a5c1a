import { AutentError } from "@autent/core";
import { listTools, type SurveyOptions } from "@autent/mcp/survey";
import type { StdioStart } from "../hosts/config/entry.ts";
import { isPlainUrl } from "../hosts/config/secrets.ts";
import { type Finding, problem, seconds, typed, warning } from "./finding.ts";
import type { Setting } from "./habits.ts";
import { isRefused, type Probe } from "./probe.ts";

export type TrialOptions = Pick<SurveyOptions, "timeoutMs" | "interrupted" | "client">;

/** What came of starting an entry. */
export interface Trial {
  findings: Finding[];
  /** The names of the tools that the host would see. */
  tools?: string[];
  startMs?: number;
  /** The requests that the proxy refused, as it should. */
  refused?: string[];
}

interface Subject {
  start: StdioStart;
  setting: Setting;
  probesFor(listed: readonly string[]): Promise<Probe[]>;
  /** The remote server behind the proxy. */
  url?: string;
}

/** Starts an entry, lists its tools, sends the probes and stops it. */
export async function tryEntry(
  { start, setting, probesFor, url }: Subject,
  options: TrialOptions,
): Promise<Trial> {
  const findings: Finding[] = [];
  const refused: string[] = [];
  const began = performance.now();
  let startMs = 0;
  let probes: Probe[] = [];
  try {
    const { tools } = await listTools({
      ...options,
      ...start,
      env: setting.env,
      async afterwards(ask, listed) {
        startMs = Math.round(performance.now() - began);
        probes = await probesFor(listed.map(({ name }) => name));
        for (const probe of probes) {
          if (await isRefused(ask, probe)) refused.push(probe.what);
          else {
            const fix =
              "Check that the entry's command is autent, and that no stored rule outranks the policy.";
            findings.push(problem("not_refused", `It didn't refuse ${probe.what}.`, fix));
          }
        }
      },
    });
    const { ms, setting: limit } = setting.limit;
    if (startMs > ms) {
      const message = `It took ${seconds(startMs)} to start, and the host waits ${seconds(ms)}.`;
      const fix = `${limit ? `Raise ${limit}, or install` : "Install"} the server so that no start has to fetch it.`;
      findings.push(problem("slow", message, fix));
    }
    if (tools.length === 0 && probes.length > 0) {
      const fix = 'If it has some, see whether a rule denies them all, or "autent pin list" shows them held.';
      findings.push(warning("no_tools", "The host would see no tools.", fix));
    }
    return { findings, tools: tools.map(({ name }) => name), startMs, refused };
  } catch (error) {
    if (!(error instanceof AutentError) || error.code === "aborted") throw error;
    if (url !== undefined && error.message.includes("autent login")) {
      const fix = `Run: autent login ${isPlainUrl(url) ? typed(url) : "URL, with the entry's URL"}`;
      return { findings: [problem("login", "The server wants a sign-in.", fix)] };
    }
    const fix =
      url === undefined
        ? "Mend what its output names. Its command, arguments and variables are in the entry."
        : "Check the URL and the headers in the entry, and that the server is up.";
    return { findings: [problem("start", error.message.replace(/^The server "[^"]*"/, "It"), fix)] };
  }
}
