import { randomBytes, randomUUID } from "node:crypto";
import type { Autent } from "@autent/core";
import { retrying } from "@autent/core/internal";
import { digest } from "@autent/core/util";
import { seal, unseal } from "@autent/gate/internal";

/** What a modern call carries from one round to the next, in the client's keeping. */
export interface Carried {
  /** The pending grant that our prompt asked about. */
  asked?: string;
  /** When, in milliseconds. */
  askedAt?: number;
  /** The grant that an earlier round spent, or its charge to a budget. */
  spent?: string;
  /** The server's own state, and any answers for it that were given before our prompt. */
  serverState?: unknown;
  serverAnswers?: unknown;
}

/** What a state is good for. */
export interface Binding {
  token: string | undefined;
  /** Anything that stands for the whole request. */
  request: unknown;
}

/** Named as in a JWT, so `exp` is in seconds. */
type Claims = { carried: Carried; sub: string; jti: string; exp: number };

/** What stands for a token's holder, and stays the same when it is refreshed. */
type HolderOf = (token: string | undefined) => Promise<unknown>;

const MARK = "autent.1.";
// A clock that runs behind must still find the record that the state was used.
const SKEW_MS = 3_600_000;

export function isSealed(state: unknown): state is string {
  return typeof state === "string" && state.startsWith(MARK);
}

/** Seals `requestState` as a JWE, under a key that every instance on the store shares. */
export class RequestStates {
  readonly #autent: Autent;
  readonly #lifeMs: number;
  readonly #holderOf: HolderOf;
  #key: Uint8Array | undefined;

  constructor(autent: Autent, lifeMs: number, holderOf: HolderOf = async (token) => token) {
    this.#autent = autent;
    this.#lifeMs = lifeMs;
    this.#holderOf = holderOf;
  }

  async seal(carried: Carried, binding: Binding): Promise<string> {
    const claims: Claims = {
      carried,
      sub: await this.#subjectOf(binding),
      jti: randomUUID(),
      exp: (Date.now() + this.#lifeMs) / 1000,
    };
    return `${MARK}${await seal(JSON.stringify(claims), await this.#sharedKey())}`;
  }

  /** Uses a state up, and gives what it carries, or else why it can't be used. */
  async redeem(state: string, binding: Binding): Promise<Carried | string> {
    const text = await unseal(state.slice(MARK.length), await this.#sharedKey());
    const claims = text === undefined ? undefined : (JSON.parse(text) as Claims);
    if (claims?.sub !== (await this.#subjectOf(binding)))
      return "The requestState was altered, or belongs to another caller or request.";
    const { carried, jti, exp } = claims;
    const remainingMs = exp * 1000 - Date.now();
    if (remainingMs <= 0) return "The requestState has expired.";
    const ttl = remainingMs + SKEW_MS;
    const use = { kind: "mcp.used-state", key: jti, value: true, ttl, ifVersion: null };
    return (await this.#autent.state.write([use])) ? carried : "The requestState was used already.";
  }

  async #subjectOf(binding: Binding): Promise<string> {
    return digest({ ...binding, token: await this.#holderOf(binding.token) });
  }

  async #sharedKey(): Promise<Uint8Array> {
    const { state } = this.#autent;
    const [kind, key] = ["key", "mcp.request-state"];
    this.#key ??= await retrying(async () => {
      const entry = await state.get<string>(kind, key);
      if (entry) return Buffer.from(entry.value, "base64url");
      await state.write([{ kind, key, value: randomBytes(32).toString("base64url"), ifVersion: null }]);
      return undefined;
    });
    return this.#key;
  }
}
