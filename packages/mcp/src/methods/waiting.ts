import { setTimeout as sleep } from "node:timers/promises";
import type { Grant } from "@autent/core";
import { unlessAborted, unref } from "@autent/core/util";
import type { GateResult } from "@autent/gate";
import { type Call, type Gatekeeper, type Refused, waitingNotice } from "@autent/gate/internal";
import { DECLINED_UNSEEN, isNoAnswer, NO_ANSWER } from "../prompts/form.ts";
import type { Setup } from "../setup/options.ts";
import type { Exchange } from "./handler.ts";

const LOOK_EVERY_MS = 500;

/** What a prompt about a grant came back with. */
export interface Replied {
  grantId: string;
  reply: unknown;
}

/** What happened to a waiting call elsewhere: a no, or something that calls for a fresh decision. */
type News = "refused" | "changed";

/**
 * Judges a call, and holds its request for as long as a person may yet decide it: at a prompt, and
 * then elsewhere, if there is time to wait. With `endsAtPrompt`, a prompt is left for the caller to send.
 */
export async function decide(
  setup: Setup,
  exchange: Exchange,
  call: Call,
  { replied, endsAtPrompt = false }: { replied?: Replied; endsAtPrompt?: boolean } = {},
): Promise<GateResult> {
  const { gate } = setup;
  const { held } = exchange;
  // From the start, as that is where the client's own time-out counts from.
  const deadline = performance.now() + setup.waitMs;
  let last = replied;
  let outcome = await (last ? afterReply(gate, call, last, held.signal) : gate.authorize(call));

  while (isPending(outcome) && !held.aborted) {
    const grantId = outcome.decision.grantId;
    const prompt = last ? undefined : outcome.prompt;
    if (prompt && endsAtPrompt) break;
    let news: News | undefined;
    if (prompt && exchange.ask) {
      exchange.keepWaiting("Waiting for an answer to autent's prompt.");
      const heard = await promptOrNews(setup, exchange, call, prompt);
      if (typeof heard === "string") news = heard;
      else {
        last = heard;
        if (!isNoAnswer(heard.reply) || (!held.aborted && (await isOver(gate, grantId))))
          outcome = await afterReply(gate, call, heard, held.signal);
        continue;
      }
    } else {
      const leftMs = deadline - performance.now();
      if (leftMs <= 0) break;
      exchange.keepWaiting(waitingNotice(gate.autent, grantId, gate.isLocal), true);
      const declined = last?.reply === DECLINED_UNSEEN;
      news = await watch(() => newsOf(gate, call, grantId, declined), held.signal, leftMs);
    }
    if (!news || held.aborted) break;
    outcome = await (news === "refused" ? notApproved(gate, call, grantId) : gate.authorize(call));
  }
  return outcome;
}

function isPending(outcome: GateResult): outcome is Refused & { decision: { grantId: string } } {
  return !outcome.allowed && outcome.decision.code === "grant_required" && !!outcome.decision.grantId;
}

/** A refusal must not name a grant that can't be approved any more. */
async function isOver(gate: Gatekeeper, grantId: string): Promise<boolean> {
  const state = (await gate.autent.grants.get(grantId))?.state;
  return state !== "pending" && state !== "approved";
}

function notApproved(gate: Gatekeeper, call: Call, grantId: string): Promise<Refused> {
  return gate.turnDown(call, grantId, "It was not approved.");
}

/** Judging afresh would raise a new grant, and so pass over a no that was given while the form was out. */
async function afterReply(
  gate: Gatekeeper,
  call: Call,
  { grantId, reply }: Replied,
  signal: AbortSignal,
): Promise<GateResult> {
  if (!isNoAnswer(reply)) return gate.answer(call, grantId, reply, signal);
  const grant = await gate.autent.grants.get(grantId);
  return grant?.state === "denied" ? notApproved(gate, call, grantId) : gate.authorize(call);
}

/** Whichever comes first. A prompt that is overtaken is withdrawn. */
async function promptOrNews(
  { gate, promptTimeoutMs }: Setup,
  { ask, held }: Exchange,
  call: Call,
  prompt: NonNullable<Refused["prompt"]>,
): Promise<Replied | News> {
  const grantId = prompt.grant.id;
  const asking = new AbortController();
  const watching = new AbortController();
  const withdraw = (): void => asking.abort();
  const giveUp = (): void => asking.abort(new Error("A prompt got no answer in time."));
  // An open prompt must not keep a server alive after its client has left.
  const timer = unref(setTimeout(giveUp, promptTimeoutMs));
  held.signal.addEventListener("abort", withdraw);
  let news: News | undefined;
  void watch(() => newsAtPrompt(gate, call, grantId), watching.signal).then((found) => {
    news = found;
    if (found) withdraw();
  });
  try {
    const { signal } = asking;
    return { grantId, reply: await unlessAborted(ask?.({ ...prompt, signal }), signal) };
  } catch (error) {
    if (!news && !held.aborted) gate.onError(error);
    return news ?? { grantId, reply: NO_ANSWER };
  } finally {
    clearTimeout(timer);
    watching.abort();
    held.signal.removeEventListener("abort", withdraw);
  }
}

/** Looks until there is news, and once more when the time is up. The answer may come from any process on the store. */
async function watch(
  look: () => Promise<News | undefined>,
  signal: AbortSignal,
  forMs: number = Number.POSITIVE_INFINITY,
): Promise<News | undefined> {
  const end = performance.now() + forMs;
  for (let leftMs = forMs; leftMs > 0; leftMs = end - performance.now()) {
    try {
      await sleep(Math.min(LOOK_EVERY_MS, leftMs), undefined, { signal, ref: false });
      const news = await unlessAborted(look(), signal);
      if (news) return news;
    } catch {
      // A store that fails may be back for the next look, and until then nothing runs.
      if (signal.aborted) break;
    }
  }
  return undefined;
}

/** An identical call's prompt speaks for that call alone, and a token that has lapsed may be refreshed with the answer. */
async function newsAtPrompt(gate: Gatekeeper, call: Call, grantId: string): Promise<News | undefined> {
  const grant = await gate.autent.grants.get(grantId);
  if (grant?.state === "denied" && grant.channel === "operator") return "refused";
  const { code, grantId: covering } = await gate.check(call);
  return code === "allow" && (await mayUse(gate, covering, false)) ? "changed" : undefined;
}

/** A `declined` call may have had a person's no after all, so no yes at another prompt lets it go. */
async function newsOf(
  gate: Gatekeeper,
  call: Call,
  grantId: string,
  declined: boolean,
): Promise<News | undefined> {
  const grant = await gate.autent.grants.get(grantId);
  if (grant?.state === "denied") return "refused";
  const { code, grantId: covering } = await gate.check(call);
  if (code === "allow") return (await mayUse(gate, covering, declined)) ? "changed" : undefined;
  if (code !== "grant_required") return "changed";
  if (grant?.state === "canceled" || grant?.state === "revoked") return "refused";
  // It ran out, another call spent it, or it doesn't cover what this one would do by now.
  return grant?.state === "pending" || (grant?.state === "approved" && !isShared(grant, declined))
    ? undefined
    : "changed";
}

async function mayUse(gate: Gatekeeper, grantId: string | undefined, declined: boolean): Promise<boolean> {
  if (grantId === undefined) return true;
  const grant = await gate.autent.grants.get(grantId);
  return grant !== undefined && isShared(grant, declined);
}

/** A `once` at a prompt belongs to the call that raised the prompt. */
function isShared({ channel, widen }: Grant, declined: boolean): boolean {
  return channel === "operator" || (widen !== null && !declined);
}
