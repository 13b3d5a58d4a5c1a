import { AutentError } from "@autent/core";
import { messageOf } from "@autent/core/util";
import { loginCommand, shown } from "./address.ts";
import { refresh } from "./refresh.ts";
import { without } from "./requests.ts";
import { readSaved } from "./saved.ts";

/** An `authProvider` for the MCP SDK's transports. */
export interface SignIn {
  token(): Promise<string | undefined>;
  onUnauthorized(): Promise<void>;
  /**
   * Give this whatever the transport throws. The SDK doesn't tell a provider of a missing scope, or of a
   * second 401; those become errors that name the command to run. Any other comes back with no token in it.
   */
  explain(error: unknown): unknown;
}

const TOKENS_REMEMBERED = 8;

/** Reads the saved sign-in at each request, so it follows a login or a logout. It never opens a browser. */
export function signInFor(server: string | URL): SignIn {
  const url = new URL(server);
  let sent: string | undefined;
  let recent: string[] = [];

  function needsLogin(problem: string, scope?: string): AutentError {
    const message = `${shown(url)} ${problem}. In a terminal, run: ${loginCommand(url, scope)}`;
    return new AutentError("unauthenticated", message);
  }

  return {
    async token() {
      let tokens = readSaved(url)?.tokens;
      if (tokens?.refresh && Date.now() >= (tokens.renewAt ?? Number.POSITIVE_INFINITY)) {
        const old = tokens;
        // The old one may still serve. If it doesn't, the 401 leads to another try, and to its error.
        tokens = await refresh(url, old.access).catch(() => old);
      }
      sent = tokens?.access;
      if (sent && !recent.includes(sent)) recent = [sent, ...recent].slice(0, TOKENS_REMEMBERED);
      return sent;
    },

    async onUnauthorized() {
      const saved = readSaved(url);
      if (saved?.tokens && (await refresh(url, sent))) return;
      throw needsLogin(saved ? "needs a new sign-in, since the saved one has ended" : "needs a sign-in");
    },

    explain(error) {
      if (error instanceof AutentError || !(error instanceof Error)) return error;
      const { requiredScope, status, code } = error as {
        requiredScope?: string;
        status?: number;
        code?: unknown;
      };
      if (error.name === "InsufficientScopeError") {
        const scope = requiredScope && without(`${readSaved(url)?.scope ?? ""} ${requiredScope}`, recent);
        return needsLogin("needs a scope that the saved sign-in lacks", scope);
      }
      if (status === 401 || code === 401) return needsLogin("refuses the saved sign-in");
      const message = without(messageOf(error), recent);
      return message === error.message ? error : new Error(message);
    },
  };
}
