import { isPrivateRoute, serverAddress, shown } from "./address.ts";
import { timedFetch } from "./requests.ts";
import { changeSaved, readSaved, type Saved } from "./saved.ts";

export interface LogoutResult {
  server: string;
  /** Absent if there was no sign-in. */
  issuer?: string;
  /** Whether the issuer ended the grant too. */
  revoked: boolean;
}

/** Removes the sign-in, whether or not the issuer can be told. */
export async function logout(server: string): Promise<LogoutResult> {
  const url = serverAddress(server);
  const removed =
    readSaved(url) &&
    (await changeSaved(url, async (saved, save) => {
      save(undefined);
      return saved;
    }));
  return { server: shown(url), issuer: removed?.issuer, revoked: removed ? await revoke(removed) : false };
}

/** RFC 7009, which the SDK leaves out. Gives whether the grant has ended. */
export async function revoke({ metadata, client, tokens }: Saved): Promise<boolean> {
  if (!tokens) return true;
  const { revocation_endpoint: endpoint } = (metadata ?? {}) as { revocation_endpoint?: string };
  if (!endpoint || !URL.canParse(endpoint) || !isPrivateRoute(new URL(endpoint))) return false;
  const { selectClientAuthMethod } = await import("@modelcontextprotocol/client");
  const method = selectClientAuthMethod(client, metadata?.token_endpoint_auth_methods_supported ?? []);
  const { client_id, client_secret = "" } = client;
  const isBasic = method === "client_secret_basic";
  const basic = Buffer.from(`${client_id}:${client_secret}`).toString("base64");
  const fields = isBasic ? {} : { client_id, ...(method === "client_secret_post" && { client_secret }) };

  async function send(token: string, token_type_hint: string): Promise<boolean> {
    const response = await timedFetch(endpoint as string, {
      method: "POST",
      headers: isBasic ? { authorization: `Basic ${basic}` } : {},
      body: new URLSearchParams({ token, token_type_hint, ...(fields as Record<string, string>) }),
    }).catch(() => undefined);
    await response?.body?.cancel().catch(() => {});
    return response?.ok ?? false;
  }

  const ended = tokens.refresh === undefined ? undefined : await send(tokens.refresh, "refresh_token");
  // Many issuers can't recall an access token, and let it run out.
  const recalled = await send(tokens.access, "access_token");
  return ended ?? recalled;
}
