import type { Access, CheckedCall } from "../rules/call.ts";
import { scan } from "../store/page.ts";
import type { Step, Store } from "../store/port.ts";
import { type GrantRow, lastingPath, type SessionRow } from "../store/rows.ts";
import type { Context, Rule } from "../store/shapes.ts";
import { canonical, digest, isClipped } from "../util/index.ts";
import { inState } from "./grant.ts";

/** Whom a session's grants serve. A root session's outlive it, so that an approval survives a restart. */
export function holderOf(session: SessionRow): string {
  return session.parentId === null ? `roots:${digest([session.principal, session.client])}` : session.path;
}

export interface Keys {
  key: string;
  /** The same but for the arguments. */
  wideKey: string;
}

/** Gives the digests of some of a call's requests, in that call's context. */
export function keyMaker(call: CheckedCall): (requests: readonly Access[]) => Keys {
  const withoutArguments = digest({ ...call.context, args: undefined });
  return (requests) => {
    const what = digest(
      [...new Set(requests.map(({ action, resource }) => canonical([action, resource])))].sort(),
    );
    return {
      key: digest(["exact", what, call.contextDigest]),
      wideKey: digest(["wide", what, withoutArguments]),
    };
  };
}

/** A request whose verdict is `ask`, with the rules that say so. */
export interface Asked {
  request: Access;
  rules: Rule[];
  /** Why they ask, where they don't plainly match the request itself. A sentence that is safe to show. */
  because?: string;
}

export function needsOperator(asked: readonly Asked[]): boolean {
  return asked.some(({ rules }) => rules.some((rule) => rule.approval === "operator"));
}

export function askingRuleIds(asked: readonly Asked[]): string[] {
  return [...new Set(asked.flatMap(({ rules }) => rules.map((rule) => rule.id)))].sort();
}

/** A call that needs a yes. */
export interface Need {
  session: SessionRow;
  call: CheckedCall;
  asked: readonly Asked[];
  /** What would ask for the same requests in another context. */
  askedIn(context: Context): Promise<readonly Asked[]>;
}

const KEYS_PER_QUERY = 500;

/** The grants to spend on a call, if they answer every rule that asks for it. */
export async function findCover(store: Store, need: Need, now: string): Promise<GrantRow[] | undefined> {
  const { session, call, asked } = need;
  const keys = [call.requests, ...asked.map(({ request }) => [request])].map(keyMaker(call));
  const wanted = [...new Set(keys.flatMap(({ key, wideKey }) => [key, wideKey]))];
  const holders = [holderOf(session), lastingPath(session)];

  const usable: GrantRow[] = [];
  for (let at = 0; at < wanted.length; at += KEYS_PER_QUERY) {
    const rows = scan(store, "grants", [
      ["key", "in", wanted.slice(at, at + KEYS_PER_QUERY)],
      ["holder", "in", holders],
      ...inState("approved", now),
    ]);
    for await (const row of rows) {
      // A process whose clock is behind may see a used-up grant as unexpired.
      if (row.usageLimit !== null && row.uses >= row.usageLimit) continue;
      // Whoever issues a session chooses its family's name, so the name alone proves nothing.
      if (row.principal !== session.principal || row.client !== session.client) continue;
      if (!row.project || row.project === call.project) usable.push(row);
    }
  }
  return coverAmong(usable, need);
}

/** One grant for the whole call if there is one, or else one for each rule that asks for each request. */
export async function coverAmong(grants: readonly GrantRow[], need: Need): Promise<GrantRow[] | undefined> {
  const byKey = new Map<string, GrantRow[]>();
  const seen = new Map<GrantRow, readonly string[]>();
  for (const grant of grants) {
    byKey.set(grant.key, [...(byKey.get(grant.key) ?? []), grant]);
    seen.set(grant, await rulesAnsweredBy(grant, need));
  }
  const answers = (grant: GrantRow, rule: Rule): boolean =>
    (rule.approval !== "operator" || grant.channel === "operator") &&
    seen.get(grant)?.includes(rule.id) === true;
  const keysOf = keyMaker(need.call);
  const grantsFor = (requests: readonly Access[]): GrantRow[] => {
    const { key, wideKey } = keysOf(requests);
    return [...(byKey.get(key) ?? []), ...(byKey.get(wideKey) ?? [])];
  };

  const forWhole = grantsFor(need.call.requests);
  const one = forWhole.find((grant) =>
    need.asked.every(({ rules }) => rules.every((rule) => answers(grant, rule))),
  );
  if (one) return [one];
  const chosen = new Set<GrantRow>();
  for (const { request, rules } of need.asked) {
    const candidates = [...forWhole, ...grantsFor([request])];
    for (const rule of rules) {
      const grant = candidates.find((candidate) => answers(candidate, rule));
      if (!grant) return undefined;
      chosen.add(grant);
    }
  }
  return [...chosen];
}

/**
 * A wide grant answers the rules that it names while they still ask for the call that it shows, since an edit
 * may turn a rule on other arguments. One that names none was requested in advance, or by an older release.
 */
async function rulesAnsweredBy(
  { ruleIds, widen, context }: GrantRow,
  need: Need,
): Promise<readonly string[]> {
  if (!widen) return ruleIds ?? askingRuleIds(need.asked);
  const readsArguments = need.asked.some(({ rules }) => rules.some((rule) => rule.when));
  // What a rule matched may be in the part that was cut.
  if (ruleIds && (!readsArguments || isClipped(JSON.stringify(context)))) return ruleIds;
  return askingRuleIds(await need.askedIn(context)).filter((id) => ruleIds?.includes(id) ?? true);
}

/** The condition sits in the update itself, so racing processes can't spend the same use. */
export function spend({ id, usageLimit }: GrantRow, now: string): Step[] {
  const use = { op: "update", collection: "grants", increment: "uses", required: true } as const;
  const usable = [["id", "=", id] as const, ...inState("approved", now)];
  if (usageLimit === null) return [{ ...use, where: usable }];
  return [
    { ...use, where: [...usable, ["uses", "<", usageLimit]] },
    {
      op: "update",
      collection: "grants",
      where: [...usable, ["uses", ">=", usageLimit]],
      set: { expiresAt: now },
    },
  ];
}
