import { AutentError } from "@autent/core";
import { messageOf, visible } from "@autent/core/util";
import type { OAuthClientProvider, OAuthDiscoveryState } from "@modelcontextprotocol/client";
import { isPrivateRoute, serverAddress, shown } from "./address.ts";
import { type Callback, listenForCallback } from "./callback.ts";
import { type Challenge, challengeOf, discover } from "./challenge.ts";
import { revoke } from "./logout.ts";
import { codeOf, timedFetch, without } from "./requests.ts";
import { changeSaved, makeFolder, readSaved, type Saved, tokensOf } from "./saved.ts";

export interface LoginOptions {
  /** A client that was registered by hand. */
  client?: Saved["client"];
  clientMetadataUrl?: string;
  /** Replaces what the server suggests, and what the last login asked for. */
  scope?: string;
  port?: number;
  timeoutMs: number;
  /** Brings the person to the issuer's page. */
  visit(link: URL): unknown;
}

export interface LoginResult {
  server: string;
  /** Absent if the server needs no sign-in. */
  issuer?: string;
  scope?: string;
}

/** Signs the person in. An earlier sign-in serves on until this one is whole. */
export async function login(server: string, options: LoginOptions): Promise<LoginResult> {
  const url = serverAddress(server);
  const challenge = await challengeOf(url);
  if (!challenge) return { server: shown(url) };
  if (!isPrivateRoute(url))
    throw new AutentError("invalid_input", `A token for ${shown(url)} would travel in the clear. Use https.`);
  makeFolder();
  const made = await authorize(url, challenge, options);
  const replaced = await changeSaved(url, async (saved, save) => {
    save(made);
    return saved;
  });
  // One client's sign-ins may share a grant, and then revoking the old would end the new.
  if (replaced && replaced.client.client_id !== made.client.client_id) await revoke(replaced);
  return { server: shown(url), issuer: made.issuer, scope: made.scope };
}

async function authorize(url: URL, challenge: Challenge, options: LoginOptions): Promise<Saved> {
  const sdk = await import("@modelcontextprotocol/client");
  const { resourceMetadataUrl } = challenge;
  const secrets = [options.client?.client_secret];
  let callback: Callback | undefined;
  let made: Saved | undefined;
  try {
    const found = await discover(url, challenge);
    const draft = draftFor(url, found, options);
    secrets.push(draft.client?.client_secret);
    callback = await listenForCallback(options.port ?? draft.named?.port);
    const provider = providerFor(draft, found, callback, options);
    const suggested = challenge.scope ?? found.resourceMetadata?.scopes_supported?.join(" ");
    const scope = options.scope ?? draft.scope ?? suggested;
    const request = { serverUrl: url, resourceMetadataUrl, scope, fetchFn: timedFetch };
    await sdk.auth(provider, request);

    const query = await callback.wait(options.timeoutMs);
    if (!query)
      throw new AutentError(
        "timeout",
        "Nobody finished the sign-in in time. Run it again, or with a longer --timeout.",
      );
    const [iss, authorizationCode] = [query.get("iss") ?? undefined, query.get("code")];
    secrets.push(draft.client?.client_secret, authorizationCode ?? undefined);
    const metadata = found.authorizationServerMetadata;
    // Before its words are shown: an error can come from another issuer too.
    sdk.validateAuthorizationResponseIssuer({
      iss,
      expectedIssuer: metadata?.issuer,
      issParameterSupported: metadata?.authorization_response_iss_parameter_supported === true,
    });
    if (!authorizationCode)
      throw new Error(
        `${query.get("error") ?? "no code came back"} ${query.get("error_description") ?? ""}`.trim(),
      );
    await sdk.auth(provider, { ...request, authorizationCode, iss }).catch((error: unknown) => {
      // The SDK quotes an answer that it can't read, and that may hold the tokens.
      const isWorded = error instanceof sdk.OAuthError && !error.message.includes("Raw body");
      if (error instanceof sdk.InsecureTokenEndpointError) throw error;
      throw new Error(`the issuer gave no token (${codeOf(error)})${isWorded ? `: ${error.message}` : ""}`);
    });
    made = draft as Saved;
    return made;
  } catch (error) {
    if (error instanceof AutentError) throw error;
    const why =
      error instanceof TypeError
        ? `a server can't be reached (${codeOf(error)})`
        : without(messageOf(error), secrets);
    const fix = error instanceof sdk.RegistrationRejectedError ? `\n${REGISTER}\n${USE_A_KEY}` : "";
    throw new AutentError(
      "provider_failed",
      `The sign-in to ${shown(url)} failed: ${visible(why, 400)}${fix}`,
    );
  } finally {
    await callback?.close(made !== undefined);
  }
}

const REGISTER =
  "Register a client with the callback http://127.0.0.1:PORT/callback, and give --client-id and --callback-port.";
const USE_A_KEY = "If the server takes a key instead, give the proxy --header-from-env.";

/** What is known before the browser opens. The SDK fills in the rest. */
function draftFor(url: URL, found: OAuthDiscoveryState, options: LoginOptions): Partial<Saved> {
  const metadata = found.authorizationServerMetadata;
  const issuer = metadata?.issuer ?? found.authorizationServerUrl;
  const { clientMetadataUrl, port } = options;
  const saved = readSaved(url);
  const last = saved?.issuer === issuer ? saved : undefined;
  const base = { issuer, metadata, scope: last?.scope };
  if (options.client) return { ...base, client: options.client, named: { port } };
  if (clientMetadataUrl && metadata?.client_id_metadata_document_supported)
    return { ...base, client: { client_id: clientMetadataUrl }, named: { port } };
  if (last?.named) return { ...base, client: last.client, named: { port: port ?? last.named.port } };
  if (metadata?.registration_endpoint || (!metadata && found.resourceMetadata === undefined)) return base;
  const problem = metadata
    ? `${visible(issuer, 200)} doesn't register clients by itself. ${REGISTER}`
    : `${visible(issuer, 200)} doesn't say how to sign in. ${USE_A_KEY}`;
  throw new AutentError("invalid_input", problem);
}

/** Keeps all in memory, so a login that fails leaves nothing behind. */
function providerFor(
  draft: Partial<Saved>,
  found: OAuthDiscoveryState,
  callback: Callback,
  { visit }: LoginOptions,
): OAuthClientProvider {
  let verifier = "";
  return {
    // Its warnings quote the issuer's answers.
    sdkLogger: {},
    redirectUrl: callback.url,
    clientMetadata: {
      client_name: "autent",
      application_type: "native",
      redirect_uris: [callback.url],
      grant_types: ["authorization_code", "refresh_token"],
      response_types: ["code"],
      token_endpoint_auth_method: authMethodFor(found),
    },
    state: () => callback.state,
    discoveryState: () => found,
    clientInformation: () => draft.client && { ...draft.client, issuer: draft.issuer },
    saveClientInformation(client) {
      draft.client = client;
    },
    saveResourceUrl(resource) {
      draft.resource = resource;
    },
    tokens: () => undefined,
    saveTokens(tokens) {
      draft.tokens = tokensOf(tokens);
    },
    codeVerifier: () => verifier,
    saveCodeVerifier(made) {
      verifier = made;
    },
    async redirectToAuthorization(link) {
      if (!isPrivateRoute(link)) throw new Error("the issuer's sign-in page is not an https address");
      draft.scope = link.searchParams.get("scope") ?? undefined;
      await visit(link);
    },
  };
}

/** A native app has no secret, unless the issuer insists on giving it one. */
function authMethodFor({ authorizationServerMetadata: metadata }: OAuthDiscoveryState): string {
  const supported = metadata?.token_endpoint_auth_methods_supported;
  return (
    ["none", "client_secret_basic", "client_secret_post"].find((each) => supported?.includes(each)) ?? "none"
  );
}
