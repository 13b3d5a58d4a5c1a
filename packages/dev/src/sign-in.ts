import { spawn } from "node:child_process";
import { once } from "node:events";
import { CLI, cleanEnv } from "./helpers.ts";

/** Plays the person in a browser: follows a sign-in link, agrees or refuses, and gives the last page's text. */
export async function browse(link: string | URL, { refuse = false, alter = (_callback: URL) => {} } = {}) {
  const cookies = new Map<string, string>();
  for (let url = new URL(link); ; ) {
    if (url.hostname !== "127.0.0.1") throw new Error(`${url.origin} is not on loopback.`);
    if (refuse && url.pathname.startsWith("/interaction/")) url.search = "refuse";
    if (url.pathname === "/callback") alter(url);
    const response = await fetch(url, {
      redirect: "manual",
      headers: { cookie: [...cookies.values()].join("; ") },
    });
    for (const [pair = ""] of response.headers.getSetCookie().map((cookie) => cookie.split(";")))
      cookies.set(pair.split("=")[0] ?? "", pair);
    const [location, page] = [response.headers.get("location"), await response.text()];
    if (!location) return page;
    url = new URL(location, url);
  }
}

/** Runs the built `autent login URL`, and has `person` follow the link that it prints. `env` needs a scratch HOME. */
export async function runLogin(
  url: string,
  options: {
    env: Record<string, string> & { HOME: string };
    args?: string[];
    cwd?: string;
    person?: (link: string) => unknown;
  },
) {
  const { env, cwd, args = [], person = browse } = options;
  const flags = env.BROWSER ? args : ["--no-browser", ...args];
  const child = spawn(process.execPath, [CLI, "login", url, ...flags], { cwd, env: cleanEnv(env) });
  let [stdout, stderr] = ["", ""];
  let visit: Promise<unknown> | undefined;
  child.stdout.setEncoding("utf8").on("data", (text) => {
    stdout += text;
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    stderr += text;
    const link = /^ {2}(http\S+)\n/m.exec(stderr)?.[1];
    if (!link || visit) return;
    visit = Promise.resolve(person(link));
    visit.catch(() => child.kill());
  });
  const [status] = await once(child, "close");
  return { status: status as number | null, stdout, stderr, page: await visit };
}
