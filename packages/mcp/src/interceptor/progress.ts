import { unref } from "@autent/core/util";
import { fieldsOf, type Id, idKey, isId, type Notification, type Request } from "../wire/json-rpc.ts";

const METHOD = "notifications/progress";
const EVERY_MS = 2000;

/** Progress of our own for one request. */
export interface Ticker {
  /** Reports `message` every few seconds from now on. */
  say(message: string, atOnce?: boolean): void;
  stop(): void;
}

/** Keeps a client waiting for a held request, and the numbers rising once the server takes over. */
export class Progress {
  /** By token, the last number that we sent. */
  readonly #sent = new Map<string, number>();
  readonly #send: (message: Notification, request: Id) => void;

  constructor(send: (message: Notification, request: Id) => void) {
    this.#send = send;
  }

  /** Undefined for a request that wants no progress. */
  tickerFor(request: Request): Ticker | undefined {
    const progressToken = tokenOf(request);
    if (progressToken === undefined) return undefined;
    const key = idKey(progressToken);
    let timer: NodeJS.Timeout | undefined;
    let progress = 0;
    this.#sent.delete(key);
    return {
      say: (message, atOnce) => {
        const tick = (): void => {
          this.#sent.set(key, ++progress);
          const params = { progressToken, progress, message };
          this.#send({ jsonrpc: "2.0", method: METHOD, params }, request.id);
        };
        clearInterval(timer);
        timer = unref(setInterval(tick, EVERY_MS));
        if (atOnce) tick();
      },
      stop: () => clearInterval(timer),
    };
  }

  /** For a request that is over. A legacy task goes on reporting under its request's token. */
  forget(request: Request): void {
    const token = tokenOf(request);
    if (token !== undefined && request.params?.task === undefined) this.#sent.delete(idKey(token));
  }

  /** A notification from the server, with its numbers moved past ours. It may count from 0. */
  shifted(message: Notification): Notification {
    if (message.method !== METHOD) return message;
    const { progressToken, progress, total } = fieldsOf(message.params);
    const sent = isId(progressToken) ? this.#sent.get(idKey(progressToken)) : undefined;
    if (sent === undefined || typeof progress !== "number") return message;
    const end = typeof total === "number" ? { total: total + sent + 1 } : {};
    return { ...message, params: { ...message.params, progress: progress + sent + 1, ...end } };
  }
}

function tokenOf({ params }: Request): Id | undefined {
  const { progressToken } = fieldsOf(params?._meta);
  return isId(progressToken) ? progressToken : undefined;
}
