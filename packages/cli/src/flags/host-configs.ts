import { resolve } from "node:path";
import { AutentError } from "@autent/core";
import { distinctFiles, expandHome, findConfigs, type HostConfig, readConfig } from "@autent/local/internal";
import { badInput, report } from "../output/failure.ts";

/** Reads the configs that were named, or else those that are found. One that can't be read doesn't stop the rest. */
export async function openConfigs(named: readonly string[]): Promise<HostConfig[]> {
  const files =
    named.length > 0 ? distinctFiles(named.map((file) => resolve(expandHome(file)))) : findConfigs();
  if (files.length === 0)
    throw badInput("No MCP host's config was found in this folder or for this user. Name the file.");
  const configs: HostConfig[] = [];
  for (const file of files) await orReport(async () => configs.push(await readConfig(file)));
  return configs;
}

/** Tells of a fault in one file, and lets the command go on to fail at its end. */
export async function orReport(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof AutentError)) throw error;
    process.exitCode = report(error);
  }
}
