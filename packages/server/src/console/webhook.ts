import { createHmac } from "node:crypto";
import type { Grant } from "@autent/core";
import { fields } from "@autent/core/util";
import { z } from "zod";
import { isUsableUrl } from "../http-provider/options.ts";
import { announcementOf } from "./announcement.ts";
import { slackMessage } from "./slack.ts";

/** Where to post a notice of each pending grant. */
export interface WebhookOptions {
  url: string;
  /** `standard`, the default, is a signed JSON event. `slack` is a message for an incoming webhook of Slack's. */
  format?: "standard" | "slack";
  /** `whsec_`, then 24 to 64 random bytes in base64. Only the format `slack` can do without it. */
  secret?: string;
  /** Adds what needs the yes, such as `git push`. That is made from arguments, so the receiver must be fit to see them. */
  summary?: boolean;
  /** How many milliseconds an attempt may take. The default is 10,000. */
  timeoutMs?: number;
  /** The milliseconds before each retry. The default is 5 s, 30 s, 2 min and 10 min. */
  retryDelaysMs?: readonly number[];
}

const SECRET_FORM =
  'must be whsec_ and then 24 to 64 bytes in base64. Make one with: echo "whsec_$(openssl rand -base64 32)"';

export const webhookSchema = fields({
  url: z.string().refine(isUsableUrl, "must be an http or https URL with no name or password in it"),
  format: z.enum(["standard", "slack"]).default("standard"),
  secret: z
    .string()
    .regex(/^whsec_[A-Za-z0-9+/]{32,86}={0,2}$/, SECRET_FORM)
    .optional(),
  summary: z.boolean().default(false),
  timeoutMs: z.int32().min(1).default(10_000),
  retryDelaysMs: z.array(z.int32().min(0)).max(20).default([5000, 30_000, 120_000, 600_000]),
}).refine(({ format, secret }) => format === "slack" || secret !== undefined, {
  path: ["secret"],
  message: SECRET_FORM,
});

export type Webhook = z.output<typeof webhookSchema>;

/** Posts one announcement. Gives the reason if it wasn't taken. */
export async function deliver(
  { url, format, secret, summary, timeoutMs }: Webhook,
  grant: Grant,
  consoleUrl: string,
): Promise<string | undefined> {
  const data = announcementOf(grant, consoleUrl, summary);
  const body = JSON.stringify(
    format === "slack" ? slackMessage(data) : { type: "grant.pending", timestamp: grant.requestedAt, data },
  );
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", ...(secret && signed(`msg_${grant.id}`, body, secret)) },
      body,
      redirect: "manual",
      signal,
    });
    await response.body?.cancel().catch(() => {});
    return response.ok ? undefined : `it answered ${response.status}`;
  } catch {
    // The error may quote the URL, and a chat service's URL is a secret.
    return signal.aborted ? `it gave no answer in ${timeoutMs} ms` : "it could not be reached";
  }
}

/** The headers of Standard Webhooks. */
function signed(id: string, body: string, secret: string): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const key = Buffer.from(secret.slice("whsec_".length), "base64");
  const signature = createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  return { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": `v1,${signature}` };
}
