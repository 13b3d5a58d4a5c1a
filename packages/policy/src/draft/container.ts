// A server that runs in a container has paths of its own, and reaches whatever is mounted into it.

import { basename, isAbsolute } from "node:path";
import { quote } from "@autent/core/util";
import { absolutePath, canonicalPath, isInside } from "@autent/gate/internal";

const ENGINE = /^(docker|podman|nerdctl)(-compose)?(\.exe)?$/i;
const IN_SCRIPT = /(^|[\s;&/])(docker|podman) +(container +|compose +)?(run|exec)\b/;

/** The engine may come after a wrapper, such as `sudo`, `env` or `sh -c`. */
export function isContainer(line: readonly string[]): boolean {
  const [command = ""] = line;
  const text = line.map((word) => basename(word.replaceAll("\\", "/")).replace(/\.exe$/i, "")).join(" ");
  return ENGINE.test(basename(command)) || IN_SCRIPT.test(text) || line.some((word) => IN_SCRIPT.test(word));
}

/** The folders and files of this machine that a command line mounts. */
function mountsOf(line: readonly string[]): string[] {
  const words = line.flatMap((word) =>
    IN_SCRIPT.test(word) ? word.replace(/["']/g, "").split(/\s+/) : word,
  );
  return words.flatMap((word, at) => {
    const [, flag, joined] = /^(--volume|--mount|-[it]*v)(?:=?(.+))?$/s.exec(word) ?? [];
    if (!flag) return [];
    const value = joined ?? words[at + 1] ?? "";
    const found =
      flag === "--mount"
        ? /(?:^|,)"?(?:source|src)=([^,"]+)/.exec(value)
        : /^((?:[a-z]:(?=\\))?[^:]+):/i.exec(value);
    const source = (found?.[1] ?? "")
      .replace(/^\$(PWD|\{PWD\}|\(pwd\))/, ".")
      .replace(/^\$(HOME|\{HOME\})/, "~");
    // Any other is the name of a volume.
    return isAbsolute(source) || /^[.~]/.test(source) ? [source] : [];
  });
}

/** A warning for each of the named files that a mount lays open. */
export function mountWarnings(line: readonly string[], files: Record<string, string | undefined>): string[] {
  const real = (path: string): string => canonicalPath(absolutePath(path, process.cwd()));
  const mounts = isContainer(line) ? mountsOf(line) : [];
  return Object.entries(files).flatMap(([what, file]) => {
    const mount = file && mounts.find((each) => isInside(real(file), real(each)));
    if (!file || !mount) return [];
    return `The ${what} ${quote(file)} is inside ${quote(mount)}, which is mounted into the server's container. It has another path there, so calls can't be kept from it. Keep it outside that folder.`;
  });
}
