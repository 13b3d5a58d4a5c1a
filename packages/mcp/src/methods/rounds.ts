import { type Allowed, boundArguments, type Call, type Refused, type Wanted } from "@autent/gate/internal";
import { answerIn, formFor, NO_ANSWER } from "../prompts/form.ts";
import { type Binding, type Carried, isSealed } from "../prompts/request-state.ts";
import type { Setup } from "../setup/options.ts";
import { type Fields, fieldsOf } from "../wire/json-rpc.ts";
import type { Exchange } from "./handler.ts";
import { decide } from "./waiting.ts";

const PROMPT_KEY = "autent_approval";
const AFRESH = "Make the call again from the start.";

/** A call that may go ahead. */
export interface Admitted {
  allowed: Allowed;
  /** The request's params, with our state and our answer taken out, and the server's put back. */
  params: Fields;
  /** For the server's result, which may ask for a further round. */
  nest(result: Fields): Fields | Promise<Fields>;
}

/**
 * Judges a call that can be prompted for, in either era. A legacy prompt holds the request. A modern
 * one ends it with `input_required`, and the client sends it again with the answer and our state.
 */
export async function admit(
  setup: Setup,
  exchange: Exchange,
  wanted: Wanted,
): Promise<Admitted | { refused: Refused } | { result: Fields }> {
  const { gate, states, promptTimeoutMs, sendsForms } = setup;
  const { request, params, token, era, ask } = exchange;
  const binding = async (): Promise<Binding> => {
    const { server } = gate;
    const bound =
      "tool" in wanted ? { ...wanted, args: await boundArguments(server, wanted.tool, wanted.args) } : wanted;
    return { token, request: [server.site.namespace, request.method, bound] };
  };
  const { requestState, inputResponses } = params;
  let carried: Carried = { serverState: requestState, serverAnswers: inputResponses };
  let passed = params;

  if (era.modern && isSealed(requestState)) {
    const redeemed = await states.redeem(requestState, await binding());
    if (typeof redeemed === "string") {
      const tool = "tool" in wanted ? wanted.tool : undefined;
      return { refused: await gate.refuse({ token, tool, code: "invalid", reason: redeemed, next: AFRESH }) };
    }
    // After our prompt the answers are for us. After the server's, they are for it.
    carried = redeemed.asked ? redeemed : { ...redeemed, serverAnswers: inputResponses };
    const { requestState: _state, inputResponses: _answers, ...rest } = params;
    passed = rest;
    if (carried.serverState !== undefined) passed.requestState = carried.serverState;
    if (carried.serverAnswers !== undefined) passed.inputResponses = carried.serverAnswers;
  }

  const { traceparent } = fieldsOf(params._meta);
  const call: Call = {
    ...wanted,
    // Read afresh when the answer comes, which may be after a refresh.
    get token() {
      return exchange.token;
    },
    continues: carried.spent,
    promptTimeout: era.modern ? promptTimeoutMs : undefined,
    traceparent: typeof traceparent === "string" ? traceparent : undefined,
  };
  const { asked, askedAt = 0 } = carried;
  // Another instance on the store may have sent a form that this one would not.
  const reply = sendsForms ? answerIn(fieldsOf(inputResponses)[PROMPT_KEY], askedAt) : NO_ANSWER;
  const endsAtPrompt = sendsForms && era.modern && era.showsForms && !ask && !asked;
  const replied = asked ? { grantId: asked, reply } : undefined;
  const outcome = await decide(setup, exchange, call, { replied, endsAtPrompt });

  if (!outcome.allowed) {
    if (!outcome.prompt || !endsAtPrompt) return { refused: outcome };
    const { serverState, serverAnswers } = carried;
    const { prompt } = outcome;
    const inputRequests = { [PROMPT_KEY]: { method: "elicitation/create", params: formFor(prompt) } };
    const next = { asked: prompt.grant.id, askedAt: Date.now(), serverState, serverAnswers };
    const sealed = await states.seal(next, await binding());
    return { result: { resultType: "input_required", inputRequests, requestState: sealed } };
  }

  const spent = outcome.decision.grantId ?? outcome.decision.chargeId;
  return {
    allowed: outcome,
    params: passed,
    nest(result) {
      // Without a grant or a charge there is nothing to carry, unless the server's state could be taken for ours.
      if (result.resultType !== "input_required" || !(spent || isSealed(result.requestState))) return result;
      const sealed = binding().then((bound) =>
        states.seal({ spent, serverState: result.requestState }, bound),
      );
      return sealed.then((state) => ({ ...result, requestState: state }));
    },
  };
}
