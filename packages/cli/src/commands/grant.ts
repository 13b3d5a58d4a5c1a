import { AutentError, type Grant, type GrantApproval, type GrantFilter } from "@autent/core";
import { isRecord, quote } from "@autent/core/util";
import {
  askedIn,
  choicesFor,
  leadOf,
  reachOf,
  reasonsOf,
  restOf,
  splitArguments,
} from "@autent/gate/internal";
import { localUser } from "@autent/local/internal";
import { Command } from "commander";
import { type CommonFlags, withAutent } from "../flags/common.ts";
import { type PageFlags, pageOf, withPageOptions } from "../flags/page.ts";
import { type RequestFlags, requestOf, withRequestOptions } from "../flags/request.ts";
import { timeOrAgo, wholeNumber, withId } from "../flags/values.ts";
import { requireToken, type TokenFlags, withTokenOptions } from "../instance/token.ts";
import { describeChain, describeResource, describeUses, toSeconds } from "../output/describe.ts";
import { asTable, printRecord } from "../output/print.ts";
import { define } from "./define.ts";
import { addWatch } from "./grant-watch.ts";

type ListFlags = PageFlags & Omit<GrantFilter, "sessionId"> & { session?: string };
type AskFlags = CommonFlags & TokenFlags & RequestFlags & { reason?: string; ttl?: string };

const withGrantId = withId("grant", "--grant-id");

export function grantCommand(): Command {
  const group = new Command("grant").description("ask for grants, read them and answer them");

  const asks = "ask for a grant that covers one exact request";
  define(group, "request", asks, withTokenOptions, withRequestOptions)
    .option("--reason <text>", "why, for the approver")
    .option("--ttl <duration>", "how long it waits for an answer (default: 1h)")
    .example(
      "autent grant request --action mutate --namespace project:demo --resource-type task \\",
      '  --resource-id task-1 --context scope=current --reason "need one mutation"',
    )
    .action(async ({ reason, ttl, ...flags }: AskFlags) => {
      const request = { token: requireToken(flags), ...requestOf(flags), reason, ttl };
      printGrant(flags, await withAutent(flags, (autent) => autent.grants.request(request)));
    });

  define(group, "list", "list grants", withPageOptions)
    .optionsGroup("Filters:")
    .option("--state <state>", "pending, approved, denied, canceled, expired or revoked")
    .option("--session <id>", "asked for by this session")
    .option("--principal <id>", "of this principal")
    .option("--client <id>", "through this client")
    .option("--tool <name>", "for this tool")
    .option(
      "--since <time>",
      "asked for from this ISO 8601 time or date, or this long ago, as in 2h",
      timeOrAgo,
    )
    .option("--until <time>", "asked for before this time", timeOrAgo)
    .example("autent grant list --state pending")
    .run(({ grants }, flags: ListFlags) => {
      const { state, session: sessionId, principal, client, tool, since, until } = flags;
      return grants.list({ state, sessionId, principal, client, tool, since, until, ...pageOf(flags) });
    }, printGrants);

  define(group, "show", "show who asks, for which resources, with which arguments", withGrantId)
    .example("autent grant show ID")
    .action(async (id: string, flags: CommonFlags) => {
      const grant = await withAutent(flags, async (autent) => {
        const found = await autent.grants.get(id);
        if (found) return found;
        throw new AutentError(
          "not_found",
          `There is no grant ${quote(id)}. List the grants to see their ids.`,
        );
      });
      printGrant(flags, grant);
    });

  addWatch(group);

  define(group, "approve", "approve a pending grant", withAnswerOptions)
    .option("--usage-limit <n>", "how many uses (default: 1, or no limit when widened)", wholeNumber)
    .option(
      "--widen <session|always>",
      "cover what was asked for with any arguments, for the session that asked or beyond it",
    )
    .option("--ttl <duration>", "how long it lasts, up to 30d (default: 1h, or 30d when widened)")
    .example(
      "autent grant approve ID",
      'autent grant approve ID --widen always --ttl 7d --note "release week"',
    )
    .run(
      (
        { grants },
        id: string,
        { actor = localUser(), note, usageLimit, widen, ttl }: Partial<GrantApproval>,
      ) => grants.approve(id, { actor, note, usageLimit, widen, ttl }),
      printGrant,
    );

  for (const [verb, summary] of [
    ["deny", "refuse a pending grant"],
    ["cancel", "withdraw a pending grant"],
    ["revoke", "take back an approved grant"],
  ] as const) {
    define(group, verb, summary, withAnswerOptions)
      .example(`autent grant ${verb} ID --note "not needed"`)
      .run(
        ({ grants }, id: string, { actor = localUser(), note }: Partial<GrantApproval>) =>
          grants[verb](id, { actor, note }),
        printGrant,
      );
  }
  return group;
}

function withAnswerOptions(command: Command): Command {
  return withGrantId(command)
    .option("--actor <name>", "who answers (default: the local user)")
    .option("--note <text>", "why, for the audit");
}

const printGrants = asTable<Grant>("grants", {
  id: (grant) => grant.id,
  state: (grant) => grant.state,
  who: (grant) => describeChain(grant.chain),
  tool: (grant) => grant.tool,
  uses: (grant) => describeUses(grant.uses, grant.usageLimit),
  expires: (grant) => toSeconds(grant.expiresAt),
  request: leadOf,
});

function printGrant(flags: CommonFlags, grant: Grant): void {
  const { tool, args, ...rest } = grant.context;
  const { bound, claimed } = splitArguments(grant, isRecord(args) ? args : {});
  const choices = grant.state === "pending" ? choicesFor(grant) : [];
  printRecord(flags, grant, {
    for: leadOf(grant),
    why: reasonsOf(grant),
    id: grant.id,
    state: grant.state,
    who: describeChain(grant.chain),
    client: grant.client,
    session: grant.sessionId,
    project: grant.project,
    tool: grant.tool,
    rules: grant.ruleIds?.join(", "),
    requests: requestLines(askedIn(grant)),
    also: requestLines(restOf(grant)),
    arguments: isRecord(args) ? entryLines(bound) : JSON.stringify(args),
    "agent says": entryLines(claimed),
    ignored: grant.ignore?.join(", ") || undefined,
    context: entryLines(rest),
    reason: grant.reason,
    answers: choices.map(({ answer, label }) => `${answer}: ${label}`),
    widened: grant.widen && `any arguments (${grant.widen})`,
    covers: grant.widen && reachOf(grant),
    uses: describeUses(grant.uses, grant.usageLimit),
    requested: toSeconds(grant.requestedAt),
    expires: toSeconds(grant.expiresAt),
    actor: grant.actor,
    channel: grant.channel,
    note: grant.note,
  });
}

function requestLines(requests: Readonly<Grant["requests"]>): string[] {
  return requests.map(({ action, resource }) => `${action} ${describeResource(resource)}`);
}

function entryLines(values: object): string[] {
  return Object.entries(values).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
}
