import type { ApprovalChannel, DecisionCode } from "../store/shapes.ts";

/** The answer to a call. Run the call only if `code` is `allow`. */
export interface Decision {
  code: DecisionCode;
  /** One or two sentences, safe to show to a person or a model. */
  reason: string;
  /** The rules that decided. Empty when none did. */
  ruleIds: string[];
  /** On `allow`, the grant that covers the call. */
  grantId?: string;
  /** On `grant_required`, who must answer. */
  approval?: ApprovalChannel;
  /** On `grant_required`, the widest yes that the rules accept, unless that is `always`. */
  remember?: "never" | "session";
  /** On an `allow` that a budget paid for with no grant, where `promptTimeout` was given: the next round's `continues`. */
  chargeId?: string;
  /** On a `deny` by a rate limit or a budget, when there will be room for the call. */
  retryAt?: string;
}

/** A decision, with the id of the event that records it. */
export interface AuditedDecision extends Decision {
  auditId: string;
}
