import { durationSchema, parse } from "@autent/core/util";
import type { Upstream } from "@autent/local/proxy";
import { nextSignal } from "@autent/mcp/proxy";
import { listTools, type Survey } from "@autent/mcp/survey";
import type { Command } from "commander";
import manifest from "../../../../package.json" with { type: "json" };

export interface SurveyFlags {
  timeout: string;
}

export function withTimeoutOption(command: Command): Command {
  return command.option("--timeout <duration>", "how long the server has to list its tools", "60s");
}

export function surveyServer(server: Upstream, flags: SurveyFlags): Promise<Survey> {
  const timeoutMs = parse(durationSchema, flags.timeout, "--timeout");
  const client = { name: "autent", version: manifest.version };
  return listTools({ ...server, timeoutMs, client, interrupted: nextSignal() });
}
