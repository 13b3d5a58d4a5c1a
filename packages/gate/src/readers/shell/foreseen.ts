import { dirname } from "node:path";
import type { ParsedScript } from "unbash";
import { foldersOf, type Shell } from "./shell.ts";
import { ANYTHING, anyOf, oneOf, type Value } from "./values.ts";

/** The very text of a substitution, for the few that are common and can be told. */
export function foreseen(shell: Shell, script: ParsedScript): Value | undefined {
  const [statement, ...others] = script.commands;
  const command = statement?.command;
  if (others.length > 0 || command?.type !== "Command" || command.prefix.length > 0) return undefined;
  const line = [command.name, ...command.args].map((word) => word?.text).join(" ");
  const [redirect, ...more] = command.redirects;
  if (line === "cat" && redirect?.type === "HereDoc" && more.length === 0) {
    const { operator, descriptor, delimiter, body } = redirect;
    const isAsWritten = operator === "<<" && !descriptor && (delimiter?.quoted || !/[$`\\]/.test(body.text));
    let end = body.text.length;
    while (body.text[end - 1] === "\n") end--;
    return isAsWritten ? oneOf([body.text.slice(0, end)]) : undefined;
  }
  if (redirect) return undefined;
  const folders = foldersOf(shell);
  if (line === "pwd") return folders;
  if (line !== "git rev-parse --show-toplevel" || folders.other) return undefined;
  return anyOf(folders.texts.map((folder) => topOf(shell, shell.disk.entry(folder, "/")?.path ?? "/")));
}

function topOf(shell: Shell, folder: string): Value {
  if (shell.disk.entry(".git", folder)?.kind) return oneOf([folder]);
  return dirname(folder) === folder ? ANYTHING : topOf(shell, dirname(folder));
}
