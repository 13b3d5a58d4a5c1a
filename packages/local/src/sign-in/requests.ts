import { isRecord } from "@autent/core/util";

const TIME_LIMIT_MS = 20_000;

/** For every request of a sign-in. It carries none of the headers that are meant for the MCP server. */
export function timedFetch(url: string | URL, init?: RequestInit): Promise<Response> {
  return fetch(url, { redirect: "manual", ...init, signal: AbortSignal.timeout(TIME_LIMIT_MS) });
}

/** Why a request failed, as a code alone: the text of an answer may repeat the secret that was sent. */
export function codeOf(error: unknown): string {
  if (!(error instanceof Error)) return "an unknown error";
  if (error.name === "TimeoutError") return "no answer in time";
  const { code } = (isRecord(error.cause) || error.cause instanceof Error ? error.cause : error) as {
    code?: unknown;
  };
  if (typeof code === "string" && /^([a-z]+(_[a-z]+){1,4}|[A-Z_]{4,40})$/.test(code)) return code;
  return error instanceof TypeError ? "no connection" : "an answer that can't be used";
}

export function without(text: string, secrets: Iterable<string | undefined>): string {
  let rest = text;
  for (const secret of secrets) if (secret) rest = rest.replaceAll(secret, "[secret]");
  return rest;
}
