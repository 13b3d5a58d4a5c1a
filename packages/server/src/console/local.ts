import { AutentError } from "@autent/core";
import { quote } from "@autent/core/util";
import { type HttpOptions, listen, type RunningServer } from "../http/listen.ts";
import { isLoopback } from "../http/same-site.ts";
import { createLinks, LINK_MINUTES } from "./link.ts";
import { type ConsoleOptions, consoleRoutes, home } from "./routes.ts";

export interface SignInLink {
  url: string;
  minutes: number;
  /** Settles once the link is spent, replaced or too old. */
  ended: Promise<void>;
}

export interface LocalConsole extends RunningServer {
  /** Ends the link before it. */
  newLink(): SignInLink;
}

/** A console that `user` can also enter by a link. The caller vouches for them: they hold the database. */
export async function startLocalConsole(
  user: string,
  { autent, webhook, ...http }: ConsoleOptions & HttpOptions,
): Promise<LocalConsole> {
  const { host, publicUrl } = http;
  const publicHost = publicUrl && URL.canParse(publicUrl) ? new URL(publicUrl).hostname : undefined;
  const beyond = [host, publicHost].find((name) => name !== undefined && !isLoopback(name));
  if (beyond !== undefined)
    throw new AutentError(
      "invalid_input",
      `--open works on loopback alone, which ${quote(beyond)} is not. Leave out --host and --public-url, or leave out --open and sign in with a password.`,
    );
  const links = createLinks(user);
  const server = await listen(autent, [consoleRoutes({ autent, webhook }, links), home], http);
  return {
    ...server,
    newLink() {
      const { secret, ended } = links.issue();
      // A fragment is sent to no server, so no log, referrer or fetch for a preview has it.
      const url = new URL(`/console#link=${secret}`, publicUrl ?? server.url).href;
      return { url, minutes: LINK_MINUTES, ended };
    },
  };
}
