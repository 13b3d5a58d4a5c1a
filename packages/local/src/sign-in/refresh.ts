import { AutentError } from "@autent/core";
import { loginCommand, shown } from "./address.ts";
import { codeOf, timedFetch } from "./requests.ts";
import { changeSaved, type Tokens, tokensOf } from "./saved.ts";

/** After these, asking again can't help. */
const FINAL = ["invalid_grant", "invalid_client", "unauthorized_client"];

/**
 * Tokens to use in place of the access token `stale`, or none if the person must sign in again.
 * An issuer that sees a refresh token twice may revoke the whole grant, so the file is read under the lock.
 */
export async function refresh(url: URL, stale: string | undefined): Promise<Tokens | undefined> {
  const { refreshAuthorization } = await import("@modelcontextprotocol/client");
  return changeSaved(url, async (saved, save) => {
    if (!saved?.tokens || saved.tokens.access !== stale) return saved?.tokens;
    if (!saved.tokens.refresh) return undefined;
    const tokens = await refreshAuthorization(saved.issuer, {
      metadata: saved.metadata,
      clientInformation: saved.client,
      refreshToken: saved.tokens.refresh,
      resource: saved.resource,
      fetchFn: timedFetch,
    })
      .then(tokensOf)
      .catch((error: unknown) => {
        if (FINAL.includes(codeOf(error))) return undefined;
        throw new AutentError(
          "provider_failed",
          `The sign-in for ${shown(url)} can't be renewed (${codeOf(error)}). Try again, and if it keeps failing, run: ${loginCommand(url)}`,
        );
      });
    save({ ...saved, tokens });
    return tokens;
  });
}
