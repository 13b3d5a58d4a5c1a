import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { AutentError } from "@autent/core";
import { quote } from "@autent/core/util";
import { CHECKPOINT_KEY } from "@autent/gate/internal";
import { databaseOf, isPostgres, localUser, prefixOf, privateFolder } from "@autent/local/internal";
import type { Command } from "commander";
import { type CommonFlags, examples, withAutent } from "../flags/common.ts";
import { timeOrAgo } from "../flags/values.ts";
import { serviceUrl } from "../instance/service.ts";
import { counted } from "../output/describe.ts";
import { badInput, EXIT } from "../output/failure.ts";
import { printResult } from "../output/print.ts";
import { withProgress } from "../output/progress.ts";
import { writeOut } from "../output/sink.ts";
import { readCheckpoint, signCheckpoint } from "./audit-checkpoint.ts";
import { define } from "./define.ts";

type KeyFlags = CommonFlags & { key?: string };

const keyFileOf = ({ key }: KeyFlags): string => key ?? join(privateFolder(), CHECKPOINT_KEY);

export function addChainCommands(group: Command): void {
  define(group, "verify", "check the hash chain; exits with 1 if it is broken")
    .option("--checkpoint <file>", "also catch a cut tail or a rewritten chain, up to this checkpoint")
    .option("--key <file>", "the key that signed it, or its .pub (default: the one in your state folder)")
    .action(async (flags: KeyFlags & { checkpoint?: string }) => {
      await requireDatabase(flags);
      if (flags.checkpoint !== undefined && !existsSync(flags.checkpoint))
        throw badInput(`There is no checkpoint at ${quote(flags.checkpoint)}.`);
      const heads =
        flags.checkpoint === undefined
          ? undefined
          : await readCheckpoint(readFileSync(flags.checkpoint, "utf8"), keyFileOf(flags));
      const result = await withAutent(flags, (autent) =>
        withProgress("events verified", (onProgress) => autent.audit.verify({ heads, onProgress })),
      );
      if (!result.ok) process.exitCode = EXIT.failure;
      const sentence = result.ok
        ? `The audit is ${result.events === 0 ? "empty" : "intact"}${heads ? ", and agrees with the checkpoint" : ""}: ${counted(result.events, "event")}.`
        : `The audit is broken${result.eventId ? ` at ${result.eventId}` : ""}, after ${counted(result.events, "event")}. ${result.reason}`;
      printResult(flags, result, sentence);
    });

  group
    .command("checkpoint")
    .description("sign the audit's head, to keep where those who can write the database can't reach it")
    .option(
      "--key <file>",
      "the signing key, which is made if it doesn't exist (default: one in your state folder)",
    )
    .option("--out <file>", "a new file (default: stdout)")
    .addHelpText(
      "after",
      examples(
        "autent audit checkpoint --out monday.checkpoint",
        "autent audit verify --checkpoint monday.checkpoint",
      ),
    )
    .action(async (flags: KeyFlags & { out?: string }) => {
      await requireDatabase(flags);
      const checkpoint = await withAutent(flags, (autent) => signCheckpoint(autent, keyFileOf(flags)));
      if (flags.out !== undefined || !flags.json) await writeOut(flags.out, [`${checkpoint}\n`]);
      if (flags.json) printResult(flags, { checkpoint }, "");
    });

  define(group, "prune", "remove old events and ended sessions and grants, and leave the chain verifiable")
    .requiredOption(
      "--before <time>",
      "an ISO 8601 time or date, or this long ago, as in 90d (required)",
      timeOrAgo,
    )
    .example(
      "autent audit export --until 2026-01-01 --out old.jsonl && autent audit prune --before 2026-01-01",
    )
    .action(async (flags: CommonFlags & { before: string }) => {
      await requireDatabase(flags);
      const options = { before: flags.before, actor: localUser() };
      const result = await withAutent(flags, (autent) =>
        withProgress("events removed", (onProgress) => autent.audit.prune({ ...options, onProgress })),
      );
      printResult(flags, result, `Removed ${counted(result.removed, "event")}.`);
    });
}

/** Opening would make an empty database, so a mistyped path or a deleted file would verify as intact. */
async function requireDatabase(flags: CommonFlags): Promise<void> {
  if (serviceUrl(flags) !== undefined) return;
  const database = databaseOf(flags);
  if (!isPostgres(database)) {
    if (existsSync(database)) return;
    throw new AutentError("store_failed", `There is no database at ${quote(database)}. Check the path.`);
  }
  const { isInstalled } = await import("@autent/sql/internal");
  if (await isInstalled(database, prefixOf(flags))) return;
  throw new AutentError(
    "store_failed",
    "The PostgreSQL database has no autent tables. Check the URL and --db-prefix.",
  );
}
