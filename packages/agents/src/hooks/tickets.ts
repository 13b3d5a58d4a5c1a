import type { Autent, ChainLink } from "@autent/core";
import { retrying } from "@autent/core/internal";
import { digest } from "@autent/core/util";
import type { ApprovalChoice, GateResult } from "@autent/gate";
import {
  asksNoMore,
  boundArguments,
  type Call,
  capped,
  type Gatekeeper,
  readAnswer,
  requestsDigest,
} from "@autent/gate/internal";

/** A prompt for a framework's own approval step. It is plain data, and holds no token. */
export interface PendingApproval {
  /** What needs the yes, then who asks and through which subagents, as text that is safe to show. */
  message: string;
  /** The answers that the rules accept, narrowest first. A prompt that an older release saved has none. */
  choices?: ApprovalChoice[];
  grantId: string;
  /** From the root down. */
  chain: ChainLink[];
}

/**
 * That one call was put to a person. Frameworks ask again on resume whether a call needs approval,
 * and misbehave if the answer has changed; they also run an approved call as often as its saved state
 * is submitted. So the first answer is kept, in the store, and a yes works once.
 */
interface Ticket {
  prompt: PendingApproval;
  /** A digest of the requests that the prompt showed. */
  shown: string;
  /** The ask rules that it showed. A ticket from before grants had them has none. */
  ruleIds?: string[] | null;
  settled: boolean;
}

const KIND = "agents.approval";
const ANSWERED = "agents.answer";
export const REPLAYED = "Its approval was answered already, and works only once.";
const REMEMBERED = "30d";

export async function ticketKey(
  gate: Gatekeeper,
  runKey: string,
  callId: string,
  tool: unknown,
  args: unknown,
): Promise<string> {
  const bound = await boundArguments(gate.server, tool, args ?? {});
  const project = gate.project === undefined ? [] : [gate.project];
  return digest([runKey, callId, gate.server.site.namespace, tool, bound, ...project]);
}

export function openTicket(
  gate: Gatekeeper,
  key: string,
  call: Call,
  fresh: boolean,
): Promise<PendingApproval | null> {
  const { state } = gate.autent;
  return retrying(async () => {
    const entry = await state.get<Ticket>(KIND, key);
    if (entry && !fresh) return entry.value.prompt;
    const raised = await gate.raise(call);
    if (!raised && !entry) return null;
    const prompt = raised && {
      message: raised.message,
      choices: raised.choices,
      grantId: raised.grant.id,
      chain: raised.grant.chain,
    };
    const value = raised && {
      prompt,
      shown: requestsDigest(raised.grant.requests),
      ruleIds: raised.grant.ruleIds,
      settled: false,
    };
    const written = await state.write([
      { kind: KIND, key, value, ttl: REMEMBERED, ifVersion: entry?.version ?? null },
    ]);
    return written ? (prompt ?? null) : undefined;
  });
}

export async function readTicket(gate: Gatekeeper, key: string): Promise<PendingApproval | undefined> {
  return (await gate.autent.state.get<Ticket>(KIND, key))?.value.prompt;
}

/** False if it was spent before. A new call that reuses an id replaces the ticket, so the ticket can't tell. */
export function spendAnswer(autent: Autent, key: string, answerId: string): Promise<boolean> {
  return autent.state.write([
    { kind: ANSWERED, key: digest([key, answerId]), value: true, ttl: REMEMBERED, ifVersion: null },
  ]);
}

/** Undefined if the call was never put to a person. */
export async function settleTicket(
  gate: Gatekeeper,
  key: string,
  call: Call & { tool: unknown },
  answer: unknown,
  signal: AbortSignal | undefined,
): Promise<GateResult | undefined> {
  const { state, sessions } = gate.autent;
  const entry = await state.get<Ticket>(KIND, key);
  if (!entry) return undefined;
  const { prompt, shown, ruleIds, settled } = entry.value;
  const refuse = (reason: string, next?: string): Promise<GateResult> =>
    gate.refuse({ token: call.token, tool: call.tool, code: "deny", reason, next });
  const value = { ...entry.value, settled: true };
  const change = { kind: KIND, key, value, ttl: REMEMBERED, ifVersion: entry.version };
  if (settled || !(await state.write([change]))) return refuse(REPLAYED);

  const [caller, grant] = await Promise.all([
    sessions.validate(call.token),
    gate.autent.grants.get(prompt.grantId),
  ]);
  if (grant?.state === "denied" && grant.channel === "operator")
    return refuse("An operator did not approve it.");
  if (!caller.valid || caller.session.id === prompt.chain.at(-1)?.sessionId)
    return gate.answer(call, prompt.grantId, answer, signal);
  // The run resumed under a new session, which the old grant doesn't serve.
  const raised = await gate.raise(call);
  if (raised && requestsDigest(raised.grant.requests) !== shown)
    return refuse("What the call would touch changed while the prompt was open.");
  if (readAnswer(answer) !== "deny" && ruleIds && raised?.grant.ruleIds?.some((id) => !ruleIds.includes(id)))
    return refuse("Another rule began to ask for it while the prompt was open.", "Call again, to be asked.");
  // What the old session was granted is gone, so the new grant may ask for parts that the prompt didn't.
  const cap = raised && grant && !asksNoMore(raised.grant, grant) ? "never" : grant?.remember;
  const given = readAnswer(answer);
  return gate.answer(call, raised?.grant.id ?? prompt.grantId, given ? capped(given, cap) : answer, signal);
}
