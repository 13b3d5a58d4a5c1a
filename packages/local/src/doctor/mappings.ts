import { createAutent, memoryStore } from "@autent/core";
import { quote } from "@autent/core/util";
import type { PolicyFile, ToolMapping } from "@autent/gate";
import { chooseServer, Gatekeeper, PRESETS } from "@autent/gate/internal";
import { startLocalSession } from "../machine/own-session.ts";
import { localUser } from "../machine/user.ts";
import { type Finding, problem, warning } from "./finding.ts";

export function mappingsOf(policy: PolicyFile, server: string | undefined): Map<string, ToolMapping> {
  const { preset, tools } = policy.servers[chooseServer(policy, server) ?? ""] ?? {};
  return new Map(Object.entries({ ...(preset && PRESETS[preset].tools), ...tools }));
}

/** Runs `work` on a gate like the proxy's, which stores nothing. */
export async function withGate<T>(
  policy: PolicyFile,
  server: string | undefined,
  work: (gate: Gatekeeper, token: string | undefined) => Promise<T>,
): Promise<T> {
  const autent = await createAutent({ ...policy.options, store: memoryStore() });
  const onError = (): void => {};
  const owner = { principal: localUser(), client: "autent-proxy" };
  const session = await startLocalSession(autent, owner, onError);
  try {
    return await work(new Gatekeeper({ autent, policy, server, onError }), session.current);
  } finally {
    await session.end("the check is done");
    await autent.close();
  }
}

/** Tells of an entry whose `--server` seems to name another server's mappings. */
export async function mismatchFindings(
  policy: PolicyFile,
  server: string | undefined,
  listed: readonly string[],
): Promise<Finding[]> {
  const name = chooseServer(policy, server);
  const matches = (each: string): number => {
    const mappings = mappingsOf(policy, each);
    return listed.filter((tool) => mappings.has(tool)).length;
  };
  if (name === undefined || matches(name) * 2 >= listed.length) return [];
  const [better] = Object.keys(policy.servers)
    .filter((other) => matches(other) > matches(name) && matches(other) * 2 > listed.length)
    .sort((a, b) => matches(b) - matches(a));
  const fix = better
    ? `They match those of ${quote(better)}. Give the entry's --server that name, or one of its own in ${quote(policy.file)}.`
    : `Give the entry's --server the right name, or map its tools in ${quote(policy.file)}.`;
  const message = `Its tools don't match the policy's mappings for ${quote(name)}: ${matches(name)} of ${listed.length} are mapped. Rules on paths and other resources miss the rest.`;
  // The proxy lists no tool that is always denied, so the lack of such a one tells nothing.
  const mapped = [...mappingsOf(policy, name).keys()].map((tool) => ({ tool }));
  const isWrong =
    matches(name) === 0 &&
    (await withGate(policy, name, (gate, token) => gate.usable(token, mapped))).includes(true);
  if (isWrong) return [problem("mismatch", message, fix)];
  return better ? [warning("mismatch", message, fix)] : [];
}
