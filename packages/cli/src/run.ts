import { expandHome } from "@autent/local/internal";
import type { Command } from "commander";
import { report, writeUsageError } from "./output/failure.ts";

/** Runs the command that the process's arguments name, and turns any failure into a message and an exit code. */
export async function run(program: Command): Promise<void> {
  tolerateClosedPipes();
  configure(program);
  program.hook("preAction", (_program, command) => {
    inheritOptions(command);
    expandPaths(command);
  });
  try {
    await program.parseAsync();
  } catch (error) {
    process.exitCode = report(error);
  }
}

/** A reader such as `head` may leave early. The exit code still has to tell the decision. */
function tolerateClosedPipes(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    process.exitCode = report(new Error(`The output can't be written: ${error.message}`));
  });
}

function configure(command: Command): void {
  // Without positional options, an outer command would take the "--json" of `--note --json` as its own.
  command.enablePositionalOptions().exitOverride();
  command.configureOutput({ outputError: (text) => writeUsageError(text, command) });
  for (const inner of command.commands) configure(inner);
}

/** Lets `--db` and `--json` stand anywhere on the line. The last one given wins. */
function inheritOptions(command: Command): void {
  for (let outer = command.parent; outer; outer = outer.parent) {
    for (const [name, value] of Object.entries(outer.opts())) {
      if (command.getOptionValue(name) === undefined) command.setOptionValue(name, value);
    }
  }
}

/** A shell leaves the "~" of `--policy=~/a` as it is, and a host has no shell at all. */
function expandPaths(command: Command): void {
  for (const option of command.options.filter(({ flags }) => flags.endsWith("<file>"))) {
    const value: unknown = command.getOptionValue(option.attributeName());
    if (typeof value === "string") command.setOptionValue(option.attributeName(), expandHome(value));
  }
}
