import { AutentError, type Grant } from "@autent/core";

export const ANSWERS = ["deny", "once", "session", "always"] as const;

/**
 * `once` covers these exact arguments, one time. `session` and `always` cover the parts that were asked for,
 * through the same tool with any arguments: for this session, or for 30 days. A subagent's grant ends with it.
 */
export type ApprovalAnswer = (typeof ANSWERS)[number];

/** An answer that is on offer. */
export interface ApprovalChoice {
  answer: ApprovalAnswer;
  /** What it covers, for how long and in which project, as text that is safe to show. */
  label: string;
}

/** The answers that a cap leaves, narrowest first. */
export function answersUpTo(remember: Grant["remember"] = "always"): ApprovalAnswer[] {
  return ANSWERS.slice(0, ANSWERS.indexOf(remember === "never" ? "once" : remember) + 1);
}

/** A yes that is wider than a cap counts as the widest that the cap leaves. */
export function capped<Answer extends ApprovalAnswer>(
  answer: Answer,
  remember: Grant["remember"] | undefined,
): Answer | "once" | "session" {
  if (answersUpTo(remember).includes(answer)) return answer;
  return remember === "session" ? "session" : "once";
}

/** What a person is asked to approve. */
export interface ApprovalPrompt {
  /** What needs the yes, then who asks and the rest, as text that is safe to show. */
  message: string;
  grant: Grant;
  /** The answers that the rules accept, narrowest first. A wider one counts as the last of these. */
  choices: ApprovalChoice[];
  /** Fires when the answer is no longer wanted. */
  signal?: AbortSignal;
}

/**
 * Asks a person. `true` is `once`; `false`, an empty text and words such as "no" are `deny`. Any other
 * answer is an error, which, like a throw, refuses the call and leaves its grant pending.
 *
 * @example
 * const ask: Approver = ({ message }) => confirm(message);
 */
export type Approver = (prompt: ApprovalPrompt) => Reply | Promise<Reply>;

/** Any text will do, so that what a person typed needs no cast. */
type Reply = ApprovalAnswer | boolean | (string & {});

const NO =
  /^\s*($|(n|no+|nope|nah|not|never|don['’]?t|do not|false|deny|denied|reject(ed)?|declined?|refused?|cancel|stop|abort)\b)/i;

/** Undefined for a reply that is no answer. */
export function readAnswer(reply: unknown): ApprovalAnswer | undefined {
  if (typeof reply === "boolean") return reply ? "once" : "deny";
  return typeof reply === "string" && NO.test(reply) ? "deny" : ANSWERS.find((answer) => answer === reply);
}

export function unknownAnswer(reply: unknown): AutentError {
  // Longer text may be something that a person pasted by mistake.
  const shown =
    typeof reply !== "string"
      ? `a value of type ${typeof reply}`
      : /^[a-z ]{1,12}$/i.test(reply)
        ? `"${reply}"`
        : "other text";
  const message = `The prompt was answered with ${shown}, which is not an answer. Use true, false, "once", "session", "always" or "deny".`;
  return new AutentError("invalid_input", message);
}
