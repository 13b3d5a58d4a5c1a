import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter } from "node:path";

/** None of these goes through a shell, which would read the `&` in a link. */
const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ["open"],
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

/** Whether a browser was started. An opener runs whatever handles a scheme, so only web links are passed on. */
export async function openBrowser(link: URL): Promise<boolean> {
  return /^https?:$/.test(link.protocol) && startBrowser(link);
}

/** For a link that autent made itself. */
export async function startBrowser(link: URL): Promise<boolean> {
  for (const [command = "", ...words] of candidates()) {
    const args = words.some((word) => word.includes("%s"))
      ? words.map((word) => word.replaceAll("%s", () => link.href))
      : [...words, link.href];
    const child = spawn(command, args, { stdio: "ignore", detached: true });
    child.unref();
    const started = await new Promise((done) =>
      child.on("spawn", () => done(true)).on("error", () => done(false)),
    );
    if (started) return true;
  }
  return false;
}

/** By custom, `BROWSER` lists commands as `PATH` lists folders, and `%s` stands for the link. */
function candidates(): string[][] {
  if (process.env.BROWSER === "none") return [];
  const listed = (process.env.BROWSER ?? "").split(delimiter).filter((each) => each.trim());
  if (listed.length === 0) return [OPENERS[process.platform] ?? ["xdg-open"]];
  return listed.map((each) => (existsSync(each) ? [each] : each.trim().split(/\s+/)));
}
