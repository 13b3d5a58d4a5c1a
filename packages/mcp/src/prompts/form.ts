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

/** Clients don't check answers against the form, so anything can arrive here. */
export function answerIn(result: unknown): ApprovalAnswer {
  const { action, content } = fieldsOf(result);
  return (action === "accept" && ANSWERS.find((answer) => answer === fieldsOf(content).decision)) || "deny";
}
