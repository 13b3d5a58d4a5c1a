import { accessSync, constants, statSync } from "node:fs";
import { basename, resolve } from "node:path";

/** The file that a command names, where it can be run. */
export function findCommand(command: string, folders: readonly string[], cwd: string): string | undefined {
  const endings =
    process.platform === "win32" ? [...(process.env.PATHEXT ?? ".EXE;.CMD").split(";"), ""] : [""];
  return (basename(command) === command ? folders : ["."])
    .flatMap((folder) => endings.map((end) => resolve(cwd, folder, command + end)))
    .find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}
