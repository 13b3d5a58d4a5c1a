import type { Autent, Rule } from "@autent/core";
import { everyItem } from "@autent/core/internal";
import { describeFinding } from "@autent/gate/internal";
import { checkPolicy } from "@autent/policy";
import type { Command } from "commander";
import { type CommonFlags, withAutent } from "../flags/common.ts";
import { type SurveyFlags, surveyServer, withTimeoutOption } from "../flags/server-command.ts";
import { badInput, EXIT } from "../output/failure.ts";
import { printLines, printResult } from "../output/print.ts";
import { define } from "./define.ts";

interface CheckFlags extends CommonFlags, SurveyFlags {
  server?: string;
  stored?: boolean;
  strict?: boolean;
}

export function addCheckCommand(group: Command): void {
  define(group, "check", "find a policy file's errors, and rules that can't work as meant", withTimeoutOption)
    .usage("[options] [file] [-- <command> [args...]]")
    .argument("[file]", "the policy file (default: autent.yaml)")
    .argument("[command...]", "a server to start, so that its tools and arguments are checked too")
    .option("--server <name>", "which of the file's servers the command is, if it has several")
    .option("--stored", "check the stored rules too, against the file's mappings")
    .option("--strict", "exit with 2 on a warning too")
    .example(
      "autent policy check",
      "autent policy check --strict -- npx -y @modelcontextprotocol/server-memory",
    )
    .action(async (_file: unknown, _command: unknown, flags: CheckFlags, { args: operands }: Command) => {
      // Commander drops the "--", which alone tells a file from a command.
      const dashes = process.argv.indexOf("--");
      const serverLine = dashes < 0 ? [] : process.argv.slice(dashes + 1);
      const [file = "autent.yaml", ...extra] = operands.slice(0, operands.length - serverLine.length);
      if (extra.length > 0) throw badInput('Name one policy file, and put "--" before a server\'s command.');
      const [command, ...args] = serverLine;

      const { errors, warnings } = await checkPolicy(file, {
        server: flags.server,
        rules: flags.stored ? await withAutent(flags, storedRules) : undefined,
        tools:
          command === undefined
            ? undefined
            : async () => (await surveyServer({ command, args }, flags)).tools,
      });
      if (errors.length > 0 || (flags.strict && warnings.length > 0)) process.exitCode = EXIT.badInput;
      if (!flags.json) {
        printLines(errors.map((finding) => describeFinding(file, "error", finding)));
        printLines(warnings.map((finding) => describeFinding(file, "warning", finding)));
      }
      const total = errors.length > 0 ? count(errors, "error") : `no errors, ${count(warnings, "warning")}`;
      printResult(flags, { file, errors, warnings }, `${file}: ${total}.`);
    });
}

async function storedRules({ policy }: Autent): Promise<Rule[]> {
  const rules: Rule[] = [];
  for await (const rule of everyItem((page) => policy.list(page))) rules.push(rule);
  return rules;
}

function count({ length }: readonly unknown[], noun: string): string {
  return `${length || "no"} ${noun}${length === 1 ? "" : "s"}`;
}
