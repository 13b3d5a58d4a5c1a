import { AutentError } from "@autent/core";
import { isRecord } from "@autent/core/util";
import type { OAuthDiscoveryState } from "@modelcontextprotocol/client";
import { shown } from "./address.ts";
import { codeOf, timedFetch } from "./requests.ts";

/** What a server says of the sign-in that it wants. */
export interface Challenge {
  resourceMetadataUrl?: URL;
  scope?: string;
}

/** Knocks with no token. Gives nothing if the server has no use for a sign-in. */
export async function challengeOf(url: URL): Promise<Challenge | undefined> {
  const sdk = await import("@modelcontextprotocol/client");
  const isChallenge = ({ status, headers }: Response): boolean =>
    status === 401 || (status === 403 && headers.has("www-authenticate"));
  const clientInfo = { name: "autent", version: "1" };
  const params = { protocolVersion: sdk.LATEST_PROTOCOL_VERSION, capabilities: {}, clientInfo };

  const posted = await knock(url, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "application/json, text/event-stream" },
    body: JSON.stringify({ jsonrpc: "2.0", id: 0, method: "initialize", params }),
  });
  if (isChallenge(posted)) return sdk.extractWWWAuthenticateParams(posted);
  const session = posted.headers.get("mcp-session-id");
  if (session) await knock(url, { method: "DELETE", headers: { "mcp-session-id": session } }).catch(() => {});
  // A server that has dropped `initialize` says so with a 400.
  let isMcp = (posted.ok || posted.status === 400) && /json|event-stream/.test(typeOf(posted));
  if (!(posted.ok && isMcp)) {
    const stream = await knock(url, { headers: { accept: "text/event-stream" } });
    if (isChallenge(stream)) return sdk.extractWWWAuthenticateParams(stream);
    isMcp ||= stream.ok && typeOf(stream).includes("event-stream");
  }

  // Some servers let anyone connect, and want a token only for their tools.
  const described = await sdk
    .discoverOAuthProtectedResourceMetadata(url, {}, timedFetch)
    .catch(() => undefined);
  const configuredResource = described?.authorization_servers?.length ? described.resource : "";
  if (
    URL.canParse(configuredResource) &&
    sdk.checkResourceAllowed({ requestedResource: url, configuredResource })
  )
    return {};
  if (isMcp) return undefined;
  const message = `${shown(url)} doesn't answer as an MCP server does (HTTP ${posted.status}). Check the URL.`;
  throw new AutentError("provider_failed", message);
}

/** The SDK's discovery, and the revocation endpoint, which it drops from an OpenID provider's metadata. */
export async function discover(url: URL, { resourceMetadataUrl }: Challenge): Promise<OAuthDiscoveryState> {
  const { discoverOAuthServerInfo } = await import("@modelcontextprotocol/client");
  let last: unknown;
  const found = await discoverOAuthServerInfo(url, {
    resourceMetadataUrl,
    async fetchFn(address, init) {
      const response = await timedFetch(address, init);
      last = await response
        .clone()
        .json()
        .catch(() => undefined);
      return response;
    },
  });
  if (found.authorizationServerMetadata && isRecord(last) && typeof last.revocation_endpoint === "string")
    Object.assign(found.authorizationServerMetadata, { revocation_endpoint: last.revocation_endpoint });
  return found;
}

function typeOf({ headers }: Response): string {
  return headers.get("content-type") ?? "";
}

/** Follows redirects as the proxy would: within the origin. */
async function knock(url: URL, init: RequestInit, redirectsLeft = 5): Promise<Response> {
  const response = await timedFetch(url, init).catch((error: unknown) => {
    const message = `${shown(url)} can't be reached (${codeOf(error)}). Check the URL, and that the server is up.`;
    throw new AutentError("provider_failed", message);
  });
  await response.body?.cancel().catch(() => {});
  const location = [307, 308].includes(response.status) && response.headers.get("location");
  const next = location && URL.canParse(location, url.href) ? new URL(location, url) : undefined;
  return next?.origin === url.origin && redirectsLeft > 0 ? knock(next, init, redirectsLeft - 1) : response;
}
