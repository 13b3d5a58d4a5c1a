import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { localUser, privateFolder } from "@autent/local/internal";
import type { RunningServer, ServiceOptions } from "@autent/server";
import type { SignInLink } from "@autent/server/internal";

/** The console of `--open`. Its `greet` prints the first link, and each Enter after that prints another. */
export async function startWithLink(
  options: ServiceOptions,
  mayMove: boolean,
): Promise<RunningServer & { greet(): void }> {
  const { startLocalConsole } = await import("@autent/server/internal");
  const server = await startLocalConsole(localUser(), options).catch((error: Error) => {
    if (!mayMove || (error.cause as NodeJS.ErrnoException | undefined)?.code !== "EADDRINUSE") throw error;
    return startLocalConsole(localUser(), { ...options, port: 0 });
  });
  const cleanUps: (() => void)[] = [];

  function printLink(): SignInLink {
    const link = server.newLink();
    const lead = `Sign in with this link. It works once, within ${link.minutes} minutes:`;
    const more = "For a new link, press Enter. Ctrl-C stops the console, and ends its sign-ins.";
    process.stdout.write(["", lead, `  ${link.url}`, more, ""].join("\n"));
    return link;
  }

  return {
    url: server.url,
    greet() {
      cleanUps.push(openInBrowser(printLink()));
      if (isInBackground()) return;
      const input = createInterface({ input: process.stdin }).on("line", printLink);
      // Under nohup, reading the input fails. The console is still of use.
      input.on("error", () => {});
      cleanUps.push(() => input.close());
    },
    close() {
      for (const cleanUp of cleanUps) cleanUp();
      return server.close();
    },
  };
}

/** A job that reads its terminal from the background is stopped, and the console would stop with it. */
function isInBackground(): boolean {
  if (!process.stdin.isTTY || process.platform === "win32") return false;
  const { status, stdout } = spawnSync("ps", ["-o", "stat=", "-p", String(process.pid)], {
    encoding: "utf8",
  });
  return status === 0 && !stdout.includes("+");
}

/**
 * Every account can read a command line, so the browser is given a private file that leads to the link.
 * Gives what removes that file. If any of this fails, the printed link still serves.
 */
function openInBrowser({ url, ended }: SignInLink): () => void {
  const opener = browserOpener();
  let folder: string | undefined;
  function remove(): void {
    try {
      if (folder) rmSync(folder, { recursive: true, force: true });
    } catch {
      // The link in it is dead by now.
    }
  }
  if (!opener) return remove;
  try {
    folder = mkdtempSync(join(privateFolder(), "open-"));
    const file = join(folder, "console.html");
    const page = `<!doctype html><title>autent console</title><meta http-equiv="refresh" content="0;url=${url}">`;
    writeFileSync(file, page, { mode: 0o600 });
    // Detached, so that Ctrl-C doesn't close the browser.
    spawn(opener, [file], { stdio: "ignore", detached: true }).on("error", remove).unref();
  } catch {
    remove();
  }
  void ended.then(remove);
  return remove;
}

function browserOpener(): string | undefined {
  const { BROWSER, DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION } = process.env;
  if (BROWSER) return BROWSER === "none" ? undefined : BROWSER;
  if (SSH_CONNECTION) return undefined;
  if (process.platform === "darwin") return "open";
  if (process.platform === "win32") return "explorer.exe";
  return DISPLAY || WAYLAND_DISPLAY ? "xdg-open" : undefined;
}
