import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, delimiter, dirname, resolve } from "node:path";
import { quote } from "@autent/core/util";
import type { StdioStart } from "../hosts/config/entry.ts";
import { shownLine } from "../hosts/config/secrets.ts";
import { findCommand } from "../machine/find-command.ts";
import { type Finding, problem, warning } from "./finding.ts";
import type { Setting } from "./habits.ts";

const DESKTOP_PATH = ["/usr/local/bin", "/opt/homebrew/bin", "/usr/bin", "/bin"];
/** A larger file is no script. */
const MOST_READ = 2 ** 22;

/** What can be told of a command without running it. `behind` says that the proxy starts it, and not the host. */
export function commandFindings(start: StdioStart, setting: Setting, behind: boolean): Finding[] {
  const { command, args, cwd } = start;
  if (!existsSync(cwd))
    return [
      problem("command", `Its folder ${quote(cwd)} doesn't exist.`, "Make it, or mend the entry's cwd."),
    ];
  const path = Object.entries(setting.env).findLast(([name]) => /^path$/i.test(name))?.[1] ?? "";
  const beside = behind ? [dirname(process.execPath)] : [];
  const found = findCommand(command, [...path.split(delimiter), ...beside], cwd);
  const what = behind ? "The server's command" : "The command";
  if (found === undefined) {
    const lack = existsSync(resolve(cwd, command)) ? "is not an executable file" : "wasn't found";
    const isLine = lack === "wasn't found" && /\s/.test(command.trim());
    const install = "Install it, or write the program's absolute path in the entry.";
    const split = `If that is a program and its arguments, split it: each word after the program goes in "args" by itself.`;
    const shown = isLine ? shownLine([command]).join("") : command;
    return [problem("command", `${what} ${quote(shown)} ${lack}.`, isLine ? split : install)];
  }
  const [script = ""] = args;
  if (
    /^node(\.exe)?$/.test(basename(command)) &&
    /^[^-].*\.[cm]?js$/.test(script) &&
    !existsSync(resolve(cwd, script))
  )
    return [
      problem(
        "command",
        `The script ${quote(script)} wasn't found.`,
        "Install it, or mend its path in the entry.",
      ),
    ];
  if (!behind && needsNodeOnPath(found) && !findCommand("node", path.split(delimiter), cwd)) {
    const fix = `Make ${quote(process.execPath)} the command, with ${quote(found)} as its first argument.`;
    return [problem("command", `${what} ${quote(command)} needs node, which isn't on its PATH.`, fix)];
  }

  const isAtRisk = setting.hasShortPath && process.platform !== "win32" && start.env.PATH === undefined;
  if (!isAtRisk || findCommand(command, [...DESKTOP_PATH, ...beside], cwd)) return [];
  const message = `${what} ${quote(command)} is on this terminal's PATH, which the host may not have.`;
  return [warning("command", message, `Write ${quote(found)} in its place.`)];
}

function needsNodeOnPath(file: string): boolean {
  try {
    return statSync(file).size < MOST_READ && /^#! ?\S*\/env (-S )?node\s/.test(readFileSync(file, "latin1"));
  } catch {
    // A program may be run without the right to read it.
    return false;
  }
}
