import type { ApprovalAnswer, ApprovalPrompt } from "@autent/gate";
import { ANSWERS } from "@autent/gate/internal";
import { type Fields, fieldsOf } from "../wire/json-rpc.ts";

/** The params of `elicitation/create`, in either era. It has no default, so that an empty accept grants nothing. */
export function formFor({ message, choices }: ApprovalPrompt): Fields {
  const enumNames = choices.map(({ answer, label }) => `${answer}: ${label}`);
  const decision = {
    type: "string",
    title: "Allow this call?",
    // Not every client shows the names.
    description: enumNames.map((name) => `${name}.`).join("\n"),
    enum: choices.map(({ answer }) => answer),
    enumNames,
  };
  return { message, requestedSchema: { type: "object", properties: { decision }, required: ["decision"] } };
}

/** A form that was dismissed, or came back with no choice, or not at all. */
export const NO_ANSWER: unique symbol = Symbol("no answer");
/** A form that was declined before anyone could have read it. */
export const DECLINED_UNSEEN: unique symbol = Symbol("declined unseen");
type NoAnswer = typeof NO_ANSWER | typeof DECLINED_UNSEEN;
export type FormReply = ApprovalAnswer | NoAnswer;

/** A host that can't show forms declines with the same word as a person's button, and only its speed tells. */
const TOO_FAST_MS = 1000;

export function isNoAnswer(reply: unknown): reply is NoAnswer {
  return reply === NO_ANSWER || reply === DECLINED_UNSEEN;
}

/** Clients don't check answers against the form, so anything can arrive here. */
export function answerIn(result: unknown, sentAt: number): FormReply {
  const { action, content } = fieldsOf(result);
  const choice = ANSWERS.find((answer) => answer === fieldsOf(content).decision);
  if (choice === "deny") return choice;
  if (action === "decline") return Date.now() - sentAt < TOO_FAST_MS ? DECLINED_UNSEEN : "deny";
  return (action === "accept" && choice) || NO_ANSWER;
}
