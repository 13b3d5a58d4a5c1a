import type { Grant } from "@autent/core";
import { visible } from "@autent/core/util";
import { leadOf } from "@autent/gate/internal";

/** What a webhook is told of a pending grant, in any format. */
export interface Announcement {
  summary: string | undefined;
  grantId: string;
  principal: string;
  client: string;
  subagents: string[];
  tool: string | null;
  expiresAt: string;
  url: string;
}

/** Unless a summary is wanted, resources are left out along with the arguments, since they are made from them. */
export function announcementOf(grant: Grant, consoleUrl: string, hasSummary: boolean): Announcement {
  return {
    summary: hasSummary ? leadOf(grant) : undefined,
    grantId: grant.id,
    principal: visible(grant.principal),
    client: visible(grant.client),
    subagents: grant.chain.flatMap(({ name }) => (name === null ? [] : [visible(name)])),
    tool: grant.tool && visible(grant.tool, 300),
    expiresAt: grant.expiresAt,
    url: `${consoleUrl}#${grant.id}`,
  };
}
