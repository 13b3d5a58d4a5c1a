import { createHmac } from "node:crypto";
import type { Grant } from "@autent/core";
import { fields, visible } from "@autent/core/util";
import { leadOf } from "@autent/gate/internal";
import { z } from "zod";
import { isUsableUrl } from "../http-provider/options.ts";

/** Where to post a signed notice of each pending grant. */
export interface WebhookOptions {
  url: string;
  /** `whsec_`, then 24 to 64 random bytes in base64. */
  secret: string;
  /** Adds what needs the yes, such as `git push`. That is made from arguments, so the receiver must be fit to see them. */
  summary?: boolean;
  /** How many milliseconds an attempt may take. The default is 10,000. */
  timeoutMs?: number;
  /** The milliseconds before each retry. The default is 5 s, 30 s, 2 min and 10 min. */
  retryDelaysMs?: readonly number[];
}

export const webhookSchema = fields({
  url: z.string().refine(isUsableUrl, "must be an http or https URL with no name or password in it"),
  secret: z
    .string()
    .regex(
      /^whsec_[A-Za-z0-9+/]{32,86}={0,2}$/,
      'must be whsec_ and then 24 to 64 bytes in base64. Make one with: echo "whsec_$(openssl rand -base64 32)"',
    ),
  summary: z.boolean().default(false),
  timeoutMs: z.int32().min(1).default(10_000),
  retryDelaysMs: z.array(z.int32().min(0)).max(20).default([5000, 30_000, 120_000, 600_000]),
});

export type Webhook = z.output<typeof webhookSchema>;

/** Posts one announcement, signed as Standard Webhooks has it. Gives the reason if it wasn't taken. */
export async function deliver(
  { url, secret, summary, timeoutMs }: Webhook,
  grant: Grant,
  consoleUrl: string,
): Promise<string | undefined> {
  const id = `msg_${grant.id}`;
  const timestamp = String(Math.floor(Date.now() / 1000));
  const body = JSON.stringify(announcementOf(grant, consoleUrl, summary));
  const key = Buffer.from(secret.slice("whsec_".length), "base64");
  const signature = createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: {
        "content-type": "application/json",
        "webhook-id": id,
        "webhook-timestamp": timestamp,
        "webhook-signature": `v1,${signature}`,
      },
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

/** Unless a summary is wanted, resources are left out along with the arguments, since they are made from them. */
function announcementOf(grant: Grant, consoleUrl: string, hasSummary: boolean): object {
  return {
    type: "grant.pending",
    timestamp: grant.requestedAt,
    data: {
      summary: hasSummary ? leadOf(grant) : undefined,
      grantId: grant.id,
      principal: visible(grant.principal),
      client: visible(grant.client),
      subagents: grant.chain.flatMap(({ name }) => (name === null ? [] : [visible(name)])),
      tool: grant.tool && visible(grant.tool, 300),
      expiresAt: grant.expiresAt,
      url: `${consoleUrl}#${grant.id}`,
    },
  };
}
