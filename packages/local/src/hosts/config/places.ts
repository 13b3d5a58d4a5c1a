import { existsSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve, sep } from "node:path";
import { HOSTS, type Host } from "./hosts.ts";

/** The current folder and the environment, which say where configs are and what their variables hold. */
export interface Surroundings {
  cwd: string;
  env: Readonly<Record<string, string | undefined>>;
}

export function here(): Surroundings {
  return { cwd: process.cwd(), env: process.env };
}

export function homeOf({ env }: Surroundings): string {
  return (process.platform === "win32" ? env.USERPROFILE : env.HOME) || homedir();
}

/** This project's configs and then this user's, as far as they exist. */
export function findConfigs(around: Surroundings = here()): string[] {
  const ofProject = HOSTS.flatMap(({ project }) => project.map((place) => resolve(around.cwd, place)));
  return distinctFiles(
    [...ofProject, ...HOSTS.flatMap((host) => userFiles(host, around))].filter(existsSync),
  );
}

/** Leaves out each file that an earlier one is a link to, or from. */
export function distinctFiles(files: readonly string[]): string[] {
  const targets = files.map(real);
  return files.filter((file, at) => targets.indexOf(real(file)) === at);
}

/** Whose file this is, if its place tells. `project` is the folder of the project that shares it. */
export function placeOf(file: string, around: Surroundings): { host: Host; project?: string } | undefined {
  const mine = HOSTS.find((host) => userFiles(host, around).some((it) => real(it) === real(file)));
  if (mine) return { host: mine };
  for (const host of HOSTS) {
    const place = host.project.find((it) => file.endsWith(sep + join(it)));
    if (place) return { host, project: dirname(file.slice(0, 1 - place.length)) };
  }
  const named = HOSTS.find(({ user }) =>
    user.some((it) => /claude/.test(basename(it)) && basename(it) === basename(file)),
  );
  return named && { host: named };
}

export function real(file: string): string {
  return existsSync(file) ? realpathSync(file) : file;
}

function userFiles(host: Host, around: Surroundings): string[] {
  const { env } = around;
  const home = homeOf(around);
  const xdg = env.XDG_CONFIG_HOME || join(home, ".config");
  const apps: Record<string, string> = {
    darwin: join(home, "Library", "Application Support"),
    win32: env.APPDATA || join(home, "AppData", "Roaming"),
  };
  const folders: Record<string, string> = {
    xdg,
    apps: apps[process.platform] ?? xdg,
    claude: env.CLAUDE_CONFIG_DIR || home,
    codex: env.CODEX_HOME || join(home, ".codex"),
  };
  return host.user.map((place) => {
    const [first = "", ...rest] = place.split("/");
    return resolve(folders[first] ?? home, ...rest);
  });
}
