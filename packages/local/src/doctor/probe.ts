import { randomUUID } from "node:crypto";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { createAutent, memoryStore } from "@autent/core";
import { isRecord, quote } from "@autent/core/util";
import type { PolicyFile } from "@autent/gate";
import { Gatekeeper } from "@autent/gate/internal";
import type { Ask } from "@autent/mcp/survey";
import { startLocalSession } from "../machine/own-session.ts";
import { localUser } from "../machine/user.ts";

/** A request that the proxy must refuse. It names nothing that exists, so it does no harm where it gets through. */
export interface Probe {
  what: string;
  method: string;
  params: Record<string, unknown>;
}

/** A request that would ask is of no use: it would leave a grant for a person to answer. */
export async function probesFor(
  policy: PolicyFile | undefined,
  server: string | undefined,
): Promise<Probe[]> {
  const name = `autent-doctor-${randomUUID()}`;
  // With a token that is no session's, it is refused whatever the rules say.
  const params = { name, arguments: {}, _meta: { "autent/token": name } };
  const call = { what: "a call with no session", method: "tools/call", params };
  const uri = pathToFileURL(resolve("/", name, ".env")).href;
  const rule = policy && (await ruleAgainst(uri, policy, server));
  const read = rule && {
    what: `a read of .env (rule ${quote(rule)})`,
    method: "resources/read",
    params: { uri },
  };
  return read ? [call, read] : [call];
}

async function ruleAgainst(
  uri: string,
  policy: PolicyFile,
  server: string | undefined,
): Promise<string | undefined> {
  const autent = await createAutent({ ...policy.options, store: memoryStore() });
  const onError = (): void => {};
  const session = await startLocalSession(
    autent,
    { principal: localUser(), client: "autent-proxy" },
    onError,
  );
  try {
    const gate = new Gatekeeper({ autent, policy, server, onError });
    const { code, ruleIds } = await gate.check({ token: session.current, uris: [uri] });
    return code === "deny" ? ruleIds[0] : undefined;
  } finally {
    await session.end("the check is done");
    await autent.close();
  }
}

/** A server's own "no such tool" is no refusal: only autent's carries a decision. */
export async function isRefused(ask: Ask, { method, params }: Probe): Promise<boolean> {
  const answer = await ask(method, params);
  const data = answer.error === undefined ? answer.result._meta : answer.data;
  return isRecord(data) && isRecord(data["autent/decision"]);
}
