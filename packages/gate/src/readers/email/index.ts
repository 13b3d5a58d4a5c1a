import { domainToASCII, domainToUnicode } from "node:url";
import type { Access } from "@autent/core";
import { quote } from "@autent/core/util";
import addresses from "email-addresses";
import { type BuiltInReader, unreadable } from "../reader.ts";

const LONGEST_LIST = 32_768;
/** The parser recurses on comments, and backtracks on nested ones. */
const MOST_PARENTHESES = 200;
const NESTED = /\([^)]*\(/;
const HOST_NAME = /^[a-z\d_-]+(\.[a-z\d_-]+)*$/;

export const read: BuiltInReader = (text, { namespace }) => ({
  requests: mailboxesIn(text).map((mailbox): Access => {
    const local = mailbox.local.toLowerCase();
    const domain = domainToASCII(mailbox.domain);
    // Some mailers send "a@bad.example"@good.example, and the like with % or !, on to the inner domain.
    if (/[@%!]/.test(local) || !HOST_NAME.test(domain) || /[^\p{L}\p{M}\p{N}._-]/u.test(mailbox.domain))
      throw unreadable(
        `The address ${quote(mailbox.address)} could be delivered to another domain. Write it as name@example.com.`,
      );
    const id = `${local}@${domain}`;
    // Most mail servers deliver name+tag to name.
    const aliases = new Set([
      `${local.replace(/(?<=.)\+.*/s, "")}@${domain}`,
      `${local}@${domainToUnicode(domain)}`,
    ]);
    aliases.delete(id);
    const resource = { namespace, type: "email", id, attributes: { domain } };
    return { action: "send", resource, ignoreCase: true, ...(aliases.size > 0 && { aliases: [...aliases] }) };
  }),
});

function mailboxesIn(text: string): addresses.ParsedMailbox[] {
  const isBounded =
    text.length <= LONGEST_LIST && text.split("(").length <= MOST_PARENTHESES && !NESTED.test(text);
  // A line break could start another header, such as Bcc.
  const list =
    isBounded && !/[^\P{Cc}\t]|[\u2028\u2029]/u.test(text)
      ? parse(text.trimEnd().replace(/,$/, ""))
      : undefined;
  const mailboxes = list?.flatMap((entry) => (entry.type === "group" ? entry.addresses : [entry])) ?? [];
  if (mailboxes.length > 0) return mailboxes;
  throw unreadable(
    `${quote(text)} is not a list of email addresses. Write each as name@example.com, with commas between them.`,
  );
}

function parse(input: string): ReturnType<typeof addresses.parseAddressList> {
  try {
    return addresses.parseAddressList({ input, rfc6532: true });
  } catch {
    return null;
  }
}
