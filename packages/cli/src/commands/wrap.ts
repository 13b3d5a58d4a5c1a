import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { AutentError } from "@autent/core";
import { durationSchema, parse, quote } from "@autent/core/util";
import {
  changesFor,
  expandHome,
  type HostConfig,
  planWrap,
  type Server,
  save,
  shownLine,
  shownUrl,
  surveyAll,
} from "@autent/local/internal";
import type { Command } from "commander";
import manifest from "../../../../package.json" with { type: "json" };
import { openConfigs, orReport } from "../flags/host-configs.ts";
import { type SurveyFlags, withTimeoutOption } from "../flags/server-command.ts";
import { badInput } from "../output/failure.ts";
import { printLines } from "../output/print.ts";
import { absoluteLine } from "../output/server-line.ts";
import { define } from "./define.ts";

interface WrapFlags extends SurveyFlags {
  policy: string;
  dryRun?: boolean;
  yes?: boolean;
}

export function addWrapCommand(program: Command): void {
  define(program, "wrap", "guard every server in your MCP hosts' configs", withTimeoutOption)
    .argument("[config...]", "the hosts' config files (default: this project's and yours)")
    .option("--policy <file>", "the policy that the servers are added to", "autent.yaml")
    .option("--dry-run", "write nothing, and start nothing without --yes")
    .option("-y, --yes", "start the servers without asking")
    .example("autent wrap", "autent wrap .cursor/mcp.json --dry-run")
    .action(wrap);
}

async function wrap(files: string[], flags: WrapFlags): Promise<void> {
  const timeoutMs = parse(durationSchema, flags.timeout, "--timeout");
  const configs = await openConfigs(files);
  const file = resolve(expandHome(flags.policy));
  const plan = await planWrap(configs, file, ({ command, args, cwd }) => absoluteLine(command, args, cwd));
  printLines(configs.flatMap(leftAlone));
  if (plan.wanted.length === 0)
    return printLines(configs.length > 0 ? ["There is nothing more to wrap."] : []);

  printLines([
    "To list their tools, autent starts or calls these servers:",
    ...plan.wanted.map(commandLine),
    "",
  ]);
  if (!flags.yes && !flags.dryRun && !(await confirmed()))
    throw new AutentError("aborted", "Nothing was started or changed.");
  const client = { name: "autent", version: manifest.version };
  const failures = flags.dryRun && !flags.yes ? [] : await surveyAll(plan.wanted, { timeoutMs, client });

  const changes = changesFor(plan, { node: process.execPath, cli: realpathSync(process.argv[1] ?? "") });
  const [add, wrap] = flags.dryRun ? ["Would add", "Would wrap"] : ["Added", "Wrapped"];
  // First, since a proxy whose server isn't in the policy doesn't start.
  if (!flags.dryRun) save(plan.policy, changes.policy.text);
  if (changes.policy.added.length > 0) printLines([`${add} to ${file}: ${changes.policy.added.join(", ")}`]);
  let hasChanged = changes.policy.text !== plan.policy.text;
  for (const { config, names, text } of changes.configs) {
    await orReport(() => {
      const wrapped = text();
      if (!flags.dryRun) save(config, wrapped);
      hasChanged = true;
      const list = names.map(([entry, server]) => (entry === server ? entry : `${entry} (as ${server})`));
      printLines([`${wrap} in ${config.file} (${config.host.name}): ${list.join(", ")}`]);
    });
  }
  const last = flags.dryRun
    ? "Nothing was written."
    : hasChanged
      ? 'Restart your host. "autent doctor" tries each entry, and "autent unwrap" undoes this.'
      : "Nothing was changed.";
  printLines(["", ...changes.notes, ...failures, last]);
}

function leftAlone({ file, entries }: HostConfig): string[] {
  return entries.flatMap(({ name, wrapped, disabled, obstacle }) => {
    const why = disabled ? "it is disabled" : obstacle;
    return why && !wrapped ? [`${quote(name)} in ${file} is left unguarded: ${why}.`] : [];
  });
}

function commandLine({ start, uses: [{ entry }] }: Server): string {
  const { written, proxy, name } = entry;
  if ("url" in start) return `  ${name}: ${shownUrl(proxy ? start.url : (written[0] ?? ""))}`;
  const words = shownLine(written.slice(-start.args.length - 1)).map((word) =>
    /^[^\s"']+$/.test(word) ? word : JSON.stringify(word),
  );
  // A variable such as NODE_OPTIONS changes what a command does.
  const variables = Object.keys(start.env).map((variable) => `${variable}=… `);
  return `  ${name}: ${variables.join("")}${words.join(" ")}${start.cwd === process.cwd() ? "" : `  (in ${start.cwd})`}`;
}

async function confirmed(): Promise<boolean> {
  if (!process.stdin.isTTY)
    throw badInput("There is no terminal to ask in. If these may be started, run it again with --yes.");
  const terminal = createInterface({
    input: process.stdin,
    output: process.stdout,
    prompt: "Start them, and wrap their entries? [y/N] ",
  });
  terminal.prompt();
  const { value = "" } = await terminal[Symbol.asyncIterator]().next();
  terminal.close();
  return /^y(es)?$/i.test(value.trim());
}
