import { randomBytes } from "node:crypto";
import { type Autent, AutentError } from "@autent/core";
import { ensureRegistered, fields, isRecord, parse } from "@autent/core/util";
import { seal, unseal } from "@autent/gate/internal";
import type { Context } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { z } from "zod";
import { Failures } from "../http/failures.ts";
import type { Site } from "../http/listen.ts";
import type { Links } from "./link.ts";
import { bodyOf } from "./refusal.ts";
import { accountViewer, localViewer, type Viewer } from "./viewer.ts";

export const CLIENT = "console";

const SIGNED_IN = "console.sign-in";
const KEY_HEADER = "x-console-key";
const TTL_SECONDS = 8 * 3600;
const MOST_AT_ONCE = 8;
const credentialsSchema = fields({ login: z.string().max(256), password: z.string().max(1024) });
const linkSchema = fields({ link: z.string().max(256) });

export interface SignIns {
  /** Takes a password or a link, and gives the key that must come with each request. A password sets the cookie too. */
  start(context: Context): Promise<string>;
  /** Throws unless the request belongs to a sign-in that still stands. */
  check(context: Context): Promise<Viewer>;
  end(context: Context, viewer: Viewer): Promise<void>;
}

/**
 * A browser sends a cookie to every port of a host, such as one where an agent previews its work.
 * So the cookie holds the token encrypted, under a key that only this origin's page keeps. The key
 * comes in a header, which makes it the CSRF token too. A link's sign-in has no token, so its key is all.
 */
export function createSignIns(autent: Autent, site: Site, links?: Links): SignIns {
  const { port, protocol } = new URL(site.origin);
  const name = `autent_console${port && `_${port}`}`;
  const cookie = {
    path: "/console",
    httpOnly: true,
    sameSite: "Strict",
    secure: protocol === "https:",
  } as const;
  const failures = new Failures();
  let running = 0;

  const keyOf = (context: Context): string => context.req.header(KEY_HEADER) ?? "";

  function spend(secret: string): string {
    if (links) return links.spend(secret);
    throw new AutentError("unauthenticated", "This console takes no link. Start one with --open.");
  }

  function tokenOf(context: Context): Promise<string | undefined> {
    const key = Buffer.from(keyOf(context), "base64url");
    return unseal(getCookie(context, name) ?? "", key);
  }

  return {
    async start(context) {
      const body = await bodyOf(context);
      // A link can't be guessed, so it is spared the limit, which others on this address could use up.
      if (isRecord(body) && "link" in body) return spend(parse(linkSchema, body, "sign-in").link);
      const credentials = parse(credentialsSchema, body, "sign-in");
      // A failure counts only once its hash is done, so those under way need a cap of their own.
      const wait = failures.retryAfter(context) ?? (running >= MOST_AT_ONCE ? 1 : undefined);
      if (wait !== undefined) {
        context.header("retry-after", String(wait));
        throw new AutentError("limit_exceeded", `Too many sign-ins. Try again in ${wait} s.`);
      }
      running++;
      try {
        await ensureRegistered(autent.clients, { id: CLIENT, type: "console", name: "Console" });
        const ttl = TTL_SECONDS * 1000;
        const { session, token } = await autent.sessions.signIn({ ...credentials, client: CLIENT, ttl });
        await autent.state.write([{ kind: SIGNED_IN, key: session.id, value: true, ttl }]);
        const key = randomBytes(32);
        setCookie(context, name, await seal(token, key), { ...cookie, maxAge: TTL_SECONDS });
        return key.toString("base64url");
      } catch (error) {
        if (error instanceof AutentError && error.code === "unauthenticated") failures.record(context);
        throw error;
      } finally {
        running--;
      }
    },

    async check(context) {
      if (links?.knows(keyOf(context))) return localViewer(links.user);
      const found = await autent.sessions.validate(await tokenOf(context));
      // Anyone can encrypt a token of their own, so the session has to be one that a password began here.
      const isConsole = found.valid && found.session.client === CLIENT && found.session.parentId === null;
      if (isConsole && (await autent.state.get(SIGNED_IN, found.session.id)))
        return accountViewer(autent, found.session);
      throw new AutentError("unauthenticated", "Sign in to use the console.");
    },

    async end(context, viewer) {
      if (viewer.sessionId === null) return links?.forget(keyOf(context));
      await autent.sessions.revoke(viewer.sessionId, { reason: "signed out", actor: viewer.name });
      deleteCookie(context, name, cookie);
    },
  };
}
