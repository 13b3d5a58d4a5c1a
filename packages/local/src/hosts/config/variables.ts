import { readFileSync } from "node:fs";
import { basename, dirname, resolve, sep } from "node:path";
import type { Host } from "./hosts.ts";
import { homeOf, type Surroundings } from "./places.ts";

export interface Scope extends Surroundings {
  host: Host;
  file: string;
  /** The folder that the host has open. */
  workspace: string;
}

/** Fills in the host's variables. One with no value here stays as written, and is added to `unset`. */
export function fill(text: string, scope: Scope, unset: Set<string>): string {
  const { host, workspace } = scope;
  if (!host.variable) return text;
  const ofHost = new Map([
    ["workspaceFolder", workspace],
    ["workspaceRoot", workspace],
    ["workspaceFolderBasename", basename(workspace)],
    ["userHome", homeOf(scope)],
    ["pathSeparator", sep],
    ["/", sep],
  ]);
  return text.replace(host.variable, (written, ...rest) => {
    const { env, fallback, own, file }: Record<string, string | undefined> = rest.at(-1);
    const value = env
      ? (scope.env[env] ?? fallback)
      : file
        ? readNear(file, scope)?.trim()
        : ofHost.get(own ?? "");
    if (typeof value === "string") return value;
    unset.add(written);
    return written;
  });
}

/** The variables in an entry's `envFile`. */
export function readEnvFile(path: string, scope: Scope): [string, string][] {
  const lines = (readNear(resolve(scope.workspace, path), scope) ?? "").matchAll(
    /^[ \t]*(?:export )?([\w.-]+)[ \t]*=[ \t]*(?:"([^"]*)"|'([^']*)'|([^#\r\n]*))/gm,
  );
  return [...lines].map(([, name = "", double, single, bare = ""]) => [
    name,
    double ?? single ?? bare.trim(),
  ]);
}

function readNear(path: string, scope: Scope): string | undefined {
  try {
    return readFileSync(
      resolve(
        dirname(scope.file),
        path.replace(/^~(?=\/)/, () => homeOf(scope)),
      ),
      "utf8",
    );
  } catch {
    return undefined;
  }
}
