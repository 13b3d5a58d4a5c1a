import { save, unwrappedText } from "@autent/local/internal";
import type { Command } from "commander";
import { openConfigs, orReport } from "../flags/host-configs.ts";
import { printLines } from "../output/print.ts";
import { define } from "./define.ts";

export function addUnwrapCommand(program: Command): void {
  define(program, "unwrap", "take the proxy out of your MCP hosts' configs")
    .argument("[config...]", "the hosts' config files (default: this project's and yours)")
    .example("autent unwrap", "autent unwrap .cursor/mcp.json")
    .action(unwrap);
}

async function unwrap(files: string[]): Promise<void> {
  for (const config of await openConfigs(files)) {
    const names = config.entries.filter(({ wrapped }) => wrapped).map(({ name }) => name);
    await orReport(() => {
      save(config, unwrappedText(config));
      printLines([
        names.length > 0
          ? `Unwrapped in ${config.file}: ${names.join(", ")}`
          : `Nothing is wrapped in ${config.file}.`,
      ]);
    });
  }
}
