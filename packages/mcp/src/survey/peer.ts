import type { Readable, Writable } from "node:stream";
import { MESSAGE_BYTES } from "../interceptor/receive.ts";
import { errorOf, type Fields, fieldsOf, isId, METHOD_NOT_FOUND, resultOf } from "../wire/json-rpc.ts";
import { LineSplitter } from "../wire/lines.ts";

interface Streams {
  stdin: Writable;
  stdout: Readable;
}

/** `error` is the server's own text. */
export type Answer = { result: Fields; error?: undefined } | { error: string; code: unknown; data?: unknown };

/** Asks a server one thing at a time. */
export class Peer {
  /** Resolves, with what happened, when no more answers can come. */
  readonly ended: Promise<string>;
  readonly #server: Streams;
  #lastId = 0;
  #waiting: ((answer: Answer) => void) | undefined;

  constructor(server: Streams) {
    this.#server = server;
    this.ended = this.#read().catch(() => "closed its output");
  }

  ask(method: string, params: Fields): Promise<Answer> {
    return new Promise((resolve) => {
      this.#waiting = resolve;
      this.#send({ jsonrpc: "2.0", id: ++this.#lastId, method, params });
    });
  }

  tell(method: string): void {
    this.#send({ jsonrpc: "2.0", method });
  }

  #send(message: object): void {
    this.#server.stdin.write(`${JSON.stringify(message)}\n`);
  }

  async #read(): Promise<string> {
    const splitter = new LineSplitter(MESSAGE_BYTES);
    let total = 0;
    for await (const chunk of this.#server.stdout as AsyncIterable<Buffer>) {
      total += chunk.length;
      if (total > MESSAGE_BYTES) return `sent more than ${MESSAGE_BYTES} bytes`;
      for (const { text = "" } of splitter.push(chunk)) this.#receive(parse(text));
    }
    return "closed its output";
  }

  #receive({ id, method, result, error }: Fields): void {
    if (method !== undefined) {
      if (!isId(id)) return;
      this.#send(method === "ping" ? resultOf(id, {}) : errorOf(id, METHOD_NOT_FOUND, "Method not found"));
    } else if (id === this.#lastId) {
      const { message, code, data } = fieldsOf(error);
      const text = typeof message === "string" ? message : "no reason given";
      this.#waiting?.(error ? { error: text, code, data } : { result: fieldsOf(result) });
    }
  }
}

/** Servers print banners among their messages. */
function parse(line: string): Fields {
  try {
    return line.trimStart().startsWith("{") ? fieldsOf(JSON.parse(line)) : {};
  } catch {
    return {};
  }
}
