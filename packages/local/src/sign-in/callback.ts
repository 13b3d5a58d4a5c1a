import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { AutentError } from "@autent/core";
import { codeOf } from "./requests.ts";

/** Where the browser comes back to. */
export interface Callback {
  url: string;
  state: string;
  /** The query of the first visit that has the right `state`, or none if the time runs out. */
  wait(ms: number): Promise<URLSearchParams | undefined>;
  /** Tells the waiting browser how it went, and stops listening. */
  close(isSignedIn: boolean): Promise<void>;
}

export async function listenForCallback(port = 0): Promise<Callback> {
  const state = randomBytes(32).toString("base64url");
  let visitor: ServerResponse | undefined;
  let arrive: (query: URLSearchParams | undefined) => void;
  const arrived = new Promise<URLSearchParams | undefined>((done) => {
    arrive = done;
  });
  const server = createServer((request, response) => {
    const query = new URLSearchParams(/^\/callback\?(.*)/.exec(request.url ?? "")?.[1]);
    // Any page can send the browser here, so a stray visit must neither finish the sign-in nor end it.
    if (visitor || request.method !== "GET" || query.get("state") !== state)
      return void answer(response, 400, "This is not the sign-in that autent is waiting for.");
    visitor = response;
    arrive(query);
  });
  await once(server.listen(port, "127.0.0.1"), "listening").catch((error: unknown) => {
    const message = `The port ${port} can't be used (${codeOf(error)}). Free it, or name another with --callback-port.`;
    throw new AutentError("invalid_input", message);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/callback`,
    state,
    wait(ms) {
      const timer = setTimeout(() => arrive(undefined), Math.min(ms, 2 ** 31 - 1));
      return arrived.finally(() => clearTimeout(timer));
    },
    async close(isSignedIn) {
      if (visitor && !visitor.destroyed) {
        const closed = once(visitor, "close");
        if (isSignedIn) answer(visitor, 200, "autent is signed in. You can close this page.");
        else answer(visitor, 400, "The sign-in failed. The terminal says why.");
        await closed;
      }
      server.close().closeAllConnections();
    },
  };
}

function answer(response: ServerResponse, status: number, text: string): void {
  const headers = {
    "content-type": "text/plain; charset=utf-8",
    "cache-control": "no-store",
    connection: "close",
  };
  response.writeHead(status, headers).end(`${text}\n`);
}
