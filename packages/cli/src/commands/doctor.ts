import { AutentError } from "@autent/core";
import { durationSchema, parse } from "@autent/core/util";
import { type Checkup, examine } from "@autent/local/doctor";
import { expandHome, findConfigs, readConfig } from "@autent/local/internal";
import { nextSignal } from "@autent/mcp/proxy";
import type { Command } from "commander";
import manifest from "../../../../package.json" with { type: "json" };
import { type SurveyFlags, withTimeoutOption } from "../flags/server-command.ts";
import { counted } from "../output/describe.ts";
import { badInput, EXIT } from "../output/failure.ts";
import { type OutputFlags, printLines, printResult } from "../output/print.ts";
import { define } from "./define.ts";

interface Report {
  file: string;
  host?: string;
  /** Why the file can't be read. */
  error?: string;
  entries: Checkup[];
}

export function addDoctorCommand(program: Command): void {
  define(
    program,
    "doctor",
    "start each server in your hosts' configs, and say what isn't right",
    withTimeoutOption,
  )
    .argument("[config...]", "a host's config file (default: this project's and yours)")
    .option("--json", "print one JSON value")
    .example("autent doctor", "autent doctor .cursor/mcp.json")
    .action(doctor);
}

async function doctor(given: string[], flags: OutputFlags & SurveyFlags): Promise<void> {
  const timeoutMs = parse(durationSchema, flags.timeout, "--timeout");
  const files = given.length > 0 ? [...new Set(given.map(expandHome))] : findConfigs();
  if (files.length === 0)
    throw badInput(
      "No host's config was found for this project or this user. Name one: autent doctor CONFIG",
    );
  const options = {
    timeoutMs,
    interrupted: nextSignal(),
    client: { name: "autent", version: manifest.version },
  };
  const say = (...lines: string[]): void => printLines(flags.json ? [] : lines);

  const configs: Report[] = [];
  for (const file of files) {
    const config = await readConfig(file).catch((error: unknown) => {
      if (error instanceof AutentError) return error.message;
      throw error;
    });
    if (typeof config === "string") {
      configs.push({ file, error: config, entries: [] });
      say(config, "");
      continue;
    }
    say(`${config.file} (${config.host.name})`);
    const entries: Checkup[] = [];
    // One at a time, so that no start is slowed by another.
    for (const entry of config.entries) {
      const checkup = await examine(config, entry, options);
      entries.push(checkup);
      say(...linesOf(checkup));
    }
    say(...(entries.length === 0 ? ["  It has no servers."] : []), "");
    configs.push({ file: config.file, host: config.host.name, entries });
  }

  const all = configs.flatMap(({ entries }) => entries).filter(({ status }) => status !== "disabled");
  const failed = all.filter(({ status }) => status === "problem").length;
  const unread = configs.filter(({ error }) => error !== undefined).length;
  if (failed + unread > 0) process.exitCode = unread > 0 ? EXIT.badInput : EXIT.failure;
  const verdict = failed > 0 ? `${failed} with a problem` : "no problems";
  const rest = unread > 0 ? ` ${counted(unread, "config")} couldn't be read.` : "";
  printResult(
    flags,
    { ok: failed + unread === 0, configs },
    `${counted(all.length, "server")}, ${verdict}.${rest}`,
  );
}

function linesOf({ name, status, tools, startMs = 0, refused = [], findings }: Checkup): string[] {
  const started = tools ? `: ${counted(tools.length, "tool")} in ${(startMs / 1000).toFixed(1)} s` : "";
  const proof = refused.length > 0 ? `; refused ${refused.join(" and ")}` : "";
  const details = findings.flatMap(({ message, fix }) => [...message.split("\n"), fix]);
  return [
    `  ${status.padEnd(8)} ${name}${started}${proof}`,
    ...details.map((line) => `${" ".repeat(11)}${line}`),
  ];
}
