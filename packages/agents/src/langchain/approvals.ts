import { digest, isRecord, parse } from "@autent/core/util";
import type { ApprovalAnswer } from "@autent/gate";
import { ANSWERS } from "@autent/gate/internal";
import { interrupt } from "@langchain/langgraph";
import { z } from "zod";
import type { PendingApproval } from "../hooks/tickets.ts";

/** A prompt that a paused run waits on. It is plain data, and holds no token. */
export interface Approval extends PendingApproval {
  /** Names this prompt for this call of this run. */
  approvalId: string;
  interruptId: string;
}

const TYPE = "autent/approval";
const HINT =
  "The last resume value did not answer this prompt. Resume with answerApproval(approval, decision).";

const decisionSchema = z.enum(ANSWERS);
const approvalSchema = z.object({ approvalId: z.string(), interruptId: z.string() });
const replySchema = z.object({ approvalId: z.string(), decision: decisionSchema });

/**
 * Pauses the run until a resume value names this very prompt. LangGraph hands a plain value to every
 * task that waits, so a bare yes would approve prompts that the person never saw.
 */
export function awaitAnswer(callId: string, prompt: PendingApproval): ApprovalAnswer {
  const approvalId = digest([callId, prompt.grantId]);
  const value = { type: TYPE, approvalId, ...prompt };
  // `interrupt` replays each earlier resume value, and throws when they run out.
  for (let reply: unknown = interrupt(value); ; reply = interrupt({ ...value, hint: HINT })) {
    const { data } = replySchema.safeParse(reply);
    if (data?.approvalId === approvalId) return data.decision;
  }
}

/**
 * Picks autent's prompts out of a run's interrupts, those of its subagents included.
 *
 * @example
 * for (const { message } of pendingApprovals(result.__interrupt__)) console.log(message);
 */
export function pendingApprovals(interrupts: readonly { id?: string; value?: unknown }[] = []): Approval[] {
  return interrupts.flatMap(({ id, value }) => {
    if (id === undefined || !isRecord(value) || value.type !== TYPE) return [];
    const { approvalId, message, choices, grantId, chain } = value as unknown as Approval;
    return [{ approvalId, interruptId: id, message, choices, grantId, chain }];
  });
}

/**
 * The resume value that answers one prompt. Spread several into one object to answer them together.
 *
 * @example
 * await agent.invoke(new Command({ resume: answerApproval(approval, "once") }), config);
 */
export function answerApproval(
  approval: Pick<Approval, "approvalId" | "interruptId">,
  decision: ApprovalAnswer,
): Record<string, { approvalId: string; decision: ApprovalAnswer }> {
  const { approvalId, interruptId } = parse(approvalSchema, approval, "approval");
  return { [interruptId]: { approvalId, decision: parse(decisionSchema, decision, "decision") } };
}
