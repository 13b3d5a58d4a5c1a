import { visible } from "@autent/core/util";
import type { Announcement } from "./announcement.ts";

/** Slack refuses a text of over 3,000 characters, and escaping can make one five times as long. */
const LONGEST_LINE = 550;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** The body for an incoming webhook. A caller's text goes only into `plain_text`, where Slack reads no markup. */
export function slackMessage(announcement: Announcement): object {
  const { summary, tool, principal, subagents, client, grantId, expiresAt, url } = announcement;
  const lines = [
    summary && `For: ${summary}`,
    tool && `Tool: ${tool}`,
    `Who: ${[principal, ...subagents].join(" › ")}, through ${client}`,
  ].flatMap((line) => line || []);
  const text = `A call waits for approval. <${escaped(url)}|Answer it in the console>`;
  return {
    // What a notification shows. Slack reads markup in it.
    text,
    unfurl_links: false,
    unfurl_media: false,
    blocks: [
      { type: "section", text: { type: "mrkdwn", text, verbatim: true } },
      ...lines.map((line) => ({ type: "section", text: plain(line) })),
      { type: "context", elements: [plain(`${grantId}, until ${expiresAt}`)] },
    ],
  };
}

function plain(text: string): object {
  return { type: "plain_text", text: escaped(visible(text, LONGEST_LINE)), emoji: false };
}

function escaped(text: string): string {
  return text.replace(/[&<>]/g, (char) => ENTITIES[char] ?? char);
}
