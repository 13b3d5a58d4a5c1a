import { hasOtherCase } from "@autent/core/internal";
import type { Gatekeeper } from "@autent/gate/internal";
import { type Fields, fieldsOf, type Id, idKey, isId, type Notification } from "../json-rpc.ts";
import { withParam } from "./calls.ts";
import type { Handler } from "./handler.ts";
import { refuseTasks } from "./tasks.ts";

export const SUBSCRIPTION_KEY = "io.modelcontextprotocol/subscriptionId";

interface Subscriber {
  token: string | undefined;
  /** As they were forwarded. */
  uris: readonly string[];
  /** The grant that let it subscribe, if it needed one. */
  grantId: string | undefined;
}

export interface Listener extends Subscriber {
  id: Id;
  filter: Fields;
}

/** Who follows what on one connection. Following a resource needs the right to read it, at each update too. */
export class Subscriptions {
  /** Modern `subscriptions/listen` requests that are still open. */
  readonly listeners: Map<string, Listener> = new Map();
  readonly #legacy = new Map<string, Subscriber>();
  readonly #gate: Gatekeeper;

  constructor(gate: Gatekeeper) {
    this.#gate = gate;
  }

  readonly subscribe: Handler = async ({ params, token, ask, held: { signal } }) => {
    const outcome = await this.#gate.authorize({ token, uris: [params.uri] }, { ask, signal });
    if (!outcome.allowed) return { refused: outcome };
    const uris = outcome.args.uris as string[];
    this.#legacy.set(String(params.uri), { token, uris, grantId: outcome.decision.grantId });
    return { params: withParam(params, "uri", uris[0]) };
  };

  readonly unsubscribe: Handler = async ({ params, token }) => {
    const { audit, sessions } = this.#gate.autent;
    if (typeof params.uri !== "string")
      return {
        refused: await this.#gate.refuse({ token, code: "invalid", reason: "The uri must be text." }),
      };
    const subscriber = this.#legacy.get(params.uri);
    if (subscriber && subscriber.token !== token && (await sessions.validate(subscriber.token)).valid) {
      return {
        refused: await this.#gate.refuse({
          token,
          code: "deny",
          reason: "That subscription is another session's.",
        }),
      };
    }
    await audit.note({ token, type: "mcp.passed", details: { method: "resources/unsubscribe" } });
    this.#legacy.delete(params.uri);
    return { params: withParam(params, "uri", subscriber?.uris[0] ?? params.uri) };
  };

  readonly listen: Handler = async ({ request: { id }, params, token, ask, held: { signal } }) => {
    const gate = this.#gate;
    const filter = fieldsOf(params.notifications);
    const { resourceSubscriptions: given = [], taskIds = [] } = filter;
    const twin = hasOtherCase(filter, "resourceSubscriptions") || hasOtherCase(filter, "taskIds");
    if (!Array.isArray(given) || !Array.isArray(taskIds) || twin) {
      const reason = "resourceSubscriptions and taskIds must be lists, and spelt so.";
      return { refused: await gate.refuse({ token, code: "invalid", reason }) };
    }
    const refused = await refuseTasks(gate, token, taskIds);
    if (refused) return { refused };
    const outcome =
      given.length > 0 ? await gate.authorize({ token, uris: given }, { ask, signal }) : undefined;
    if (outcome && !outcome.allowed) return { refused: outcome };
    if (!outcome)
      await gate.autent.audit.note({
        token,
        type: "mcp.passed",
        details: { method: "subscriptions/listen" },
      });

    const uris = (outcome?.args.uris ?? []) as string[];
    const same = uris.every((uri, at) => uri === given[at]);
    if (!signal.aborted)
      this.listeners.set(idKey(id), { id, filter, token, uris, grantId: outcome?.decision.grantId });
    return {
      params: same ? params : { ...params, notifications: { ...filter, resourceSubscriptions: uris } },
      onEnd: () => this.listeners.delete(idKey(id)),
    };
  };

  replaceToken(old: string, fresh: string): void {
    for (const subscriber of this.#legacy.values()) if (subscriber.token === old) subscriber.token = fresh;
  }

  /** Whether an update may reach the client. `connection` stands in where nobody subscribed to it. */
  async admits(update: Notification, connection: string | undefined): Promise<boolean> {
    const params = fieldsOf(update.params);
    const { uri } = params;
    const stream = fieldsOf(params._meta)[SUBSCRIPTION_KEY];
    // A server may report on a part of the resource that was subscribed to.
    const follows = ({ uris }: Subscriber): boolean =>
      uris.some((followed) => String(uri).startsWith(followed));
    const found = isId(stream)
      ? [this.listeners.get(idKey(stream))]
      : [...this.#legacy.values()].filter(follows);
    const subscribers = found.length > 0 ? found : [{ token: connection, uris: [], grantId: undefined }];

    for (const { token, uris, grantId } of subscribers.filter((subscriber) => subscriber !== undefined)) {
      // What a grant covers is the subscription as a whole.
      const whole = grantId !== undefined && uris.includes(String(uri));
      const { code } = await this.#gate.check({ token, uris: whole ? uris : [uri], continues: grantId });
      if (code === "allow") return true;
    }
    return false;
  }
}
