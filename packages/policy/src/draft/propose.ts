import type { ListedTool } from "@autent/gate";
import { actionOfName, guessAction } from "./actions.ts";
import { argumentsOf, MOST_ARGUMENTS } from "./arguments.ts";
import { proposeReaders } from "./readers.ts";
import { type Guess, guessResources } from "./resources.ts";
import type { Server } from "./server.ts";

export interface Proposal {
  requests: Guess[];
  /** Arguments that change what runs, and that no reader sees. A yes to a call with one must not be remembered. */
  unread: string[];
  /** It takes SQL, and nothing says which database reads it. */
  lacksDialect: boolean;
  /** For a tool that may change things: the conditions under which a call only reads. */
  readsWhen?: Record<string, object>;
}

const isCertain = ({ resource }: Guess): boolean => !resource.optional;

/** A first guess at what a tool does, and to what. */
export function proposeMapping(tool: ListedTool, server: Server): Proposal {
  const all = argumentsOf(tool);
  const { requests: read, taken, ...rest } = proposeReaders(tool, all, server.about);
  const free = all.filter(({ path }) => !taken.includes(path));
  const guess = guessAction(tool, all, taken, server);
  // A reader tells what the call does, so the database or host that it runs on is only looked at.
  const words = server.ownWords(tool);
  const onlyRuns = /^(read|execute)$/.test(actionOfName(words) ?? (words.includes("sql") ? "execute" : ""));
  const isLeftToReader =
    read.some((each) => isCertain(each) && (onlyRuns || /shell$/.test(String(each.resource.as)))) &&
    rest.unread.length === 0;
  const asRead = guessResources(tool, free, "read", server);
  // No rule would see what isn't mapped, so such a call must not pass as a read.
  const isSeen = all.length < MOST_ARGUMENTS && !asRead.hasUnseen && rest.unread.length === 0;

  let action = isLeftToReader ? "read" : guess.action;
  if (action === "read" && asRead.transfers) action = "write";
  if (action === "read" && !isSeen) action = "call";
  const { requests: named } = action === "read" ? asRead : guessResources(tool, free, action, server);
  const requests = [...read, ...named];
  // Every call must make a request with the tool's own action, whatever it leaves out.
  const isCovered =
    isLeftToReader || named.some((each) => isCertain(each) && (action === "read" || each.action === action));
  if (!isCovered) requests.push({ action, resource: { type: "tool", id: tool.name } });
  const mayPass =
    isSeen &&
    !asRead.transfers &&
    read.length === 0 &&
    !asRead.requests.some(({ resource }) => resource.search);
  return { requests, ...rest, ...(mayPass && guess.readsWhen && { readsWhen: guess.readsWhen }) };
}
