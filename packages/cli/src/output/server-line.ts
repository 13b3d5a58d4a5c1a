import { existsSync, statSync } from "node:fs";
import { basename, delimiter, resolve } from "node:path";
import { expandHome, findCommand } from "@autent/local/internal";

/** A server's command line, made to work from any folder. */
export interface ServerLine {
  command: string;
  args: string[];
  /** The folders that end the line, which is where servers take those that they work in. */
  folders: string[];
}

const LAUNCHER = /^(npx|npm|pnpm|pnpx|yarn|bunx|uv|uvx|pipx|docker|podman)(\.\w+)?$/i;
const RUNTIME = /^(node|bun|deno|tsx|python[\d.]*)(\.\w+)?$/i;
const SUBCOMMAND = /^(run|exec|dlx|x|tool)$/;
const PLACE_FLAG = /^--?[\w-]*(dir|directory|path|file|root|prefix|project)$/i;

/** A host starts a server from a folder of its own choosing, and often with a short PATH. */
export function absoluteLine(command: string, args: readonly string[], cwd = "."): ServerLine {
  const launches = LAUNCHER.test(basename(command));
  const isOperand = (arg: string, at: number): boolean =>
    !arg.startsWith("-") && !SUBCOMMAND.test(arg) && !PLACE_FLAG.test(args[at - 1] ?? "");
  const program = launches || RUNTIME.test(basename(command)) ? args.findIndex(isOperand) : -1;

  const absolute = args.map((arg, at) => {
    const [, flag = "", value = arg] = /^(--[\w-]+=)(.*)$/s.exec(arg) ?? [];
    // A package, a module or a subcommand may share its name with a folder here.
    const isName =
      (launches && at <= program && !PLACE_FLAG.test(args[at - 1] ?? "")) || args[at - 1] === "-m";
    if (expandHome(value) !== value) return `${flag}${expandHome(value)}`;
    const isPath =
      value !== "" &&
      (/^\.\.?([/\\]|$)/.test(value) ||
        ((!isName || /\.(py|[cm]?[jt]s)$/.test(value)) && existsSync(resolve(cwd, value))));
    return isPath ? `${flag}${resolve(cwd, value)}` : arg;
  });
  const last = absolute.findLastIndex((arg, at) => at <= program || resolve(arg) !== arg || !isFolder(arg));
  return { command: absoluteCommand(command), args: absolute, folders: absolute.slice(last + 1) };
}

function absoluteCommand(command: string): string {
  if (basename(command) !== command) return resolve(expandHome(command));
  return findCommand(command, (process.env.PATH ?? "").split(delimiter), ".") ?? command;
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}
