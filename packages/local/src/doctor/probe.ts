import { randomUUID } from "node:crypto";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { isRecord, quote } from "@autent/core/util";
import type { PolicyFile, ToolMapping } from "@autent/gate";
import { complete, type Wanted } from "@autent/gate/internal";
import type { Ask } from "@autent/mcp/survey";
import { mappingsOf, withGate } from "./mappings.ts";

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
  listed: readonly string[],
): Promise<Probe[]> {
  const name = `autent-doctor-${randomUUID()}`;
  // With a token that is no session's, it is refused whatever the rules say.
  const params = { name, arguments: {}, _meta: { "autent/token": name } };
  const call = { what: "a call with no session", method: "tools/call", params };
  const file = resolve("/", name, ".env");
  const rule = policy && (await ruleAgainst(file, policy, server, listed));
  const read = rule && {
    what: `a read of .env (rule ${quote(rule)})`,
    method: "resources/read",
    params: { uri: pathToFileURL(file).href },
  };
  return read ? [call, read] : [call];
}

/** A rule that denies the file as a resource, and to one of the listed tools too. The first alone says nothing of the server. */
function ruleAgainst(
  file: string,
  policy: PolicyFile,
  server: string | undefined,
  listed: readonly string[],
): Promise<string | undefined> {
  return withGate(policy, server, async (gate, token) => {
    const denying = async (wanted: Wanted): Promise<readonly string[]> => {
      const { code, ruleIds } = await gate.check({ token, ...wanted });
      return code === "deny" ? ruleIds : [];
    };
    const rules = await denying({ uris: [pathToFileURL(file).href] });
    for (const [tool, mapping] of mappingsOf(policy, server)) {
      const args = listed.includes(tool) ? argumentsToRead(file, mapping) : undefined;
      const rule = args && (await denying({ tool, args })).find((id) => rules.includes(id));
      if (rule) return rule;
    }
    return undefined;
  });
}

/** Undefined for a tool that reads no path. */
function argumentsToRead(file: string, mapping: ToolMapping): object | undefined {
  if (typeof mapping === "function") return undefined;
  const requests = [mapping].flat().map(complete);
  if (!requests.some(({ action, resource }) => action === "read" && resource.type === "path"))
    return undefined;
  const holding = (path: string): unknown =>
    (path.match(/\[\]|[^.[\]]+/g) ?? []).reduceRight<unknown>(
      (inner, key) => (key === "[]" ? [inner] : { [key]: inner }),
      file,
    );
  const needed = requests.filter(({ resource }) => resource.type === "path" || !resource.optional);
  return Object.assign({}, ...needed.flatMap(({ resource }) => resource.arg ?? []).map(holding));
}

/** A server's own "no such tool" is no refusal: only autent's carries a decision. */
export async function isRefused(ask: Ask, { method, params }: Probe): Promise<boolean> {
  const answer = await ask(method, params);
  const data = answer.error === undefined ? answer.result._meta : answer.data;
  return isRecord(data) && isRecord(data["autent/decision"]);
}
