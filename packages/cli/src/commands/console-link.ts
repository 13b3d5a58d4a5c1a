import { spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import { localUser, openSecretLink } from "@autent/local/internal";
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
  const hasInput = !isInBackground();

  function printLink(): SignInLink {
    const link = server.newLink();
    const lead = `Sign in with this link. It works once, within ${link.minutes} minutes:`;
    const more = `For a new link, ${hasInput ? "press Enter" : "start it again"}. Stopping the console ends its sign-ins.`;
    process.stdout.write(["", lead, `  ${link.url}`, more, ""].join("\n"));
    return link;
  }

  return {
    url: server.url,
    greet() {
      cleanUps.push(openInBrowser(printLink()));
      if (!hasInput) return;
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

/** Gives what cleans up after it. */
function openInBrowser({ url, ended }: SignInLink): () => void {
  const { BROWSER, SSH_CONNECTION } = process.env;
  // Over SSH, the machine's own browser would spend the link on a screen that the user isn't at.
  if (BROWSER ? BROWSER === "none" : SSH_CONNECTION) return () => {};
  const remove = openSecretLink(new URL(url));
  void ended.then(remove);
  return remove;
}
