import { randomUUID } from "node:crypto";
import type { ApprovalPrompt } from "@autent/gate";
import type { Id, Message, Response } from "../wire/json-rpc.ts";
import { answerIn, type FormReply, formFor } from "./form.ts";

type Send = (message: Message, relatedRequestId: Id) => Promise<void>;

interface Open {
  /** The connection token of the caller who raised it. */
  owner: string | undefined;
  settle(response: Response): void;
}

/** Legacy prompts: `elicitation/create` requests of our own, sent while the call that needs them is held. */
export class OpenPrompts {
  // The server never sees this, so it can't have an answer to one of its own requests taken for ours.
  readonly #prefix = `autent-${randomUUID()}-`;
  readonly #open = new Map<string, Open>();
  readonly #send: Send;

  constructor(send: Send) {
    this.#send = send;
  }

  /** Rejects when no answer can be had, which leaves the grant pending for an operator. */
  ask(prompt: ApprovalPrompt, call: Id, owner: string | undefined, signal: AbortSignal): Promise<FormReply> {
    const id = `${this.#prefix}${randomUUID()}`;
    const sentAt = Date.now();
    return new Promise((resolve, reject) => {
      const finish = (): void => {
        this.#open.delete(id);
        signal.removeEventListener("abort", withdraw);
      };
      const fail = (error: unknown): void => {
        finish();
        reject(error);
      };
      const withdraw = (): void => {
        const params = { requestId: id, reason: "The answer is no longer wanted." };
        fail(new Error(params.reason));
        // The connection may be gone, and then so is the prompt.
        this.#send({ jsonrpc: "2.0", method: "notifications/cancelled", params }, call).catch(() => {});
      };
      signal.addEventListener("abort", withdraw);
      this.#open.set(id, {
        owner,
        settle({ result, error }) {
          if (error) return fail(new Error("The client could not show a prompt."));
          finish();
          resolve(answerIn(result, sentAt));
        },
      });
      this.#send({ jsonrpc: "2.0", id, method: "elicitation/create", params: formFor(prompt) }, call).catch(
        fail,
      );
    });
  }

  /** True for late and repeated answers too, which the server must not get either. */
  isOurs({ id }: Response): boolean {
    return typeof id === "string" && id.startsWith(this.#prefix);
  }

  /** An HTTP session is not bound to a user, so another's answer is ignored and the prompt stays open. */
  answer(response: Response, from: string | undefined): void {
    const open = this.#open.get(String(response.id));
    if (open && open.owner === from) open.settle(response);
  }
}
