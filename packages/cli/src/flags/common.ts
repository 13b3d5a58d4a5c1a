import { type Autent, AutentError } from "@autent/core";
import { otherDatabaseHint } from "@autent/local/internal";
import type { Command } from "commander";
import {
  type DatabaseFlags,
  describeDatabase,
  openAutent,
  withDatabaseOptions,
} from "../instance/database.ts";
import { serviceUrl } from "../instance/service.ts";
import type { OutputFlags } from "../output/print.ts";

export interface CommonFlags extends DatabaseFlags, OutputFlags {}

/** Adds `--db`, `--db-prefix` and `--json` to a command and to all that it holds so far. */
export function withCommonOptions(command: Command): Command {
  for (const inner of command.commands) withCommonOptions(inner);
  return withDatabaseOptions(command)
    .optionsGroup("Common options:")
    .option("--json", "print one JSON value")
    .optionsGroup("Options:");
}

/** The closing section of a command's help. */
export function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

/** Runs `work` on the database that the flags name, and closes it. */
export async function withAutent<T>(
  flags: DatabaseFlags,
  work: (autent: Autent) => Promise<T>,
  options?: Parameters<typeof openAutent>[1],
): Promise<T> {
  const autent = await openAutent(flags, options);
  try {
    return await work(autent);
  } catch (error) {
    if (!(error instanceof AutentError && error.code === "not_found") || serviceUrl(flags)) throw error;
    // The usual cause is that the program which made the record uses another database.
    const where = `Looked in ${describeDatabase(flags)}; --db names another database.`;
    throw new AutentError(
      error.code,
      [error.message, where, otherDatabaseHint(flags)].filter(Boolean).join(" "),
    );
  } finally {
    await autent.close();
  }
}

/** Like `withAutent`, with the roles and super-admins of any `--policy`. */
export async function withRoles<T>(
  flags: CommonFlags & { policy?: string },
  work: (autent: Autent) => Promise<T>,
): Promise<T> {
  if (flags.policy === undefined) return withAutent(flags, work);
  const { loadPolicy } = await import("@autent/policy");
  const { roles, providers } = (await loadPolicy(flags.policy)).options;
  return withAutent(flags, work, { roles, providers });
}
