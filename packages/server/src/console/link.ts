import { randomBytes } from "node:crypto";
import { AutentError } from "@autent/core";
import { digest } from "@autent/core/util";

export const LINK_MINUTES = 5;

export interface Link {
  secret: string;
  /** Settles once the link is spent, replaced or too old. */
  ended: Promise<void>;
}

/** Sign-ins that a link began. They are in this process's memory alone, so none outlives it. */
export interface Links {
  /** Whose name the answers are audited under. */
  readonly user: string;
  /** Ends the link before it. */
  issue(): Link;
  /** Trades a link's secret for the key that the page sends from then on. */
  spend(secret: string): string;
  knows(key: string): boolean;
  forget(key: string): void;
}

export function createLinks(user: string): Links {
  // Digests are compared, so that the time a comparison takes tells nothing of a secret.
  const keys = new Set<string>();
  let current: { digest: string; until: number; end(): void } | undefined;
  const random = (): string => randomBytes(32).toString("base64url");

  return {
    user,
    issue() {
      current?.end();
      const secret = random();
      const life = LINK_MINUTES * 60_000;
      const ended = new Promise<void>((end) => {
        current = { digest: digest(secret), until: Date.now() + life, end };
        setTimeout(end, life).unref();
      });
      return { secret, ended };
    },
    spend(secret) {
      if (current?.digest !== digest(secret) || current.until <= Date.now())
        throw new AutentError(
          "unauthenticated",
          "This link has been used, or is too old. For a new one, press Enter where the console runs, or start it again.",
        );
      current.end();
      current = undefined;
      const key = random();
      keys.add(digest(key));
      return key;
    },
    knows: (key) => keys.has(digest(key)),
    forget: (key) => void keys.delete(digest(key)),
  };
}
