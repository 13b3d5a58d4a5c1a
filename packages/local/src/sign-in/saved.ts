import { randomUUID } from "node:crypto";
import { chmodSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { AutentError } from "@autent/core";
import { quote, sha256 } from "@autent/core/util";
import { signInFolder } from "@autent/gate/internal";
import type { AuthorizationServerMetadata, OAuthTokens } from "@modelcontextprotocol/client";
import { z } from "zod";
import { withLock } from "./lock.ts";

/** One server's sign-in. Its client and tokens go to this issuer alone, whatever the server says later. */
export interface Saved {
  issuer: string;
  /** What the tokens were issued for. Servers from before resource indicators name none. */
  resource?: string;
  metadata?: AuthorizationServerMetadata;
  client: { client_id: string; client_secret?: string; token_endpoint_auth_method?: string };
  /** Set for a client that the person named, which the next login uses again. */
  named?: { port?: number };
  /** What was asked for. */
  scope?: string;
  /** Absent once the issuer has ended the grant. */
  tokens?: Tokens;
}

export interface Tokens {
  access: string;
  refresh?: string;
  /** When to stop using the access token, in milliseconds since 1970. */
  renewAt?: number;
}

const LONGEST_MARGIN_SECONDS = 30;

export function tokensOf({ access_token, refresh_token, expires_in }: OAuthTokens): Tokens {
  // The error of `fetch` for a bad header would quote the token.
  if (!/^[ -~]+$/.test(access_token)) throw new Error("The access token can't be sent in a header.");
  const seconds = expires_in && expires_in - Math.min(LONGEST_MARGIN_SECONDS, expires_in / 10);
  return {
    access: access_token,
    refresh: refresh_token,
    renewAt: seconds ? Date.now() + seconds * 1000 : undefined,
  };
}

/** A query can choose a tenant, so it is part of the name. A final slash is not. */
function fileFor({ origin, pathname, search }: URL): string {
  return join(signInFolder(), `${sha256(`${origin}${pathname.replace(/\/$/, "")}${search}`)}.json`);
}

/** A damaged file is as good as none: the next login replaces it. */
export function readSaved(url: URL): Saved | undefined {
  const schema = z.object({
    issuer: z.string(),
    client: z.object({ client_id: z.string() }),
    tokens: z.object({ access: z.string() }).optional(),
  });
  try {
    const saved: unknown = JSON.parse(readFileSync(fileFor(url), "utf8"));
    return schema.safeParse(saved).success ? (saved as Saved) : undefined;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined || code === "ENOENT" || code === "ENOTDIR") return undefined;
    throw unusable(error);
  }
}

/** Runs `work` while no other process can change this sign-in. `save(undefined)` removes it. */
export async function changeSaved<T>(
  url: URL,
  work: (saved: Saved | undefined, save: (next: Saved | undefined) => void) => Promise<T>,
): Promise<T> {
  const file = fileFor(url);
  makeFolder();
  return withLock(`${file}.lock`, () => work(readSaved(url), (next) => write(file, next)));
}

export function makeFolder(): void {
  try {
    mkdirSync(signInFolder(), { recursive: true, mode: 0o700 });
    chmodSync(signInFolder(), 0o700);
  } catch (error) {
    throw unusable(error);
  }
}

function write(file: string, saved: Saved | undefined): void {
  const draft = `${file}.${randomUUID()}`;
  try {
    if (saved) {
      writeFileSync(draft, JSON.stringify(saved), { flag: "wx", mode: 0o600, flush: true });
      renameSync(draft, file);
    } else rmSync(file, { force: true });
  } catch (error) {
    rmSync(draft, { force: true });
    throw unusable(error);
  }
}

function unusable(error: unknown): AutentError {
  const { code } = error as NodeJS.ErrnoException;
  const message = `The saved sign-ins in ${quote(signInFolder())} can't be used (${code}). It must be a folder that you can read and write.`;
  return new AutentError("store_failed", message);
}
