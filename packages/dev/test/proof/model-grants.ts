// What the docs say that a yes covers. Sessions, rules and times are those of model.ts.
const keyOf = (requests) => [...new Set(requests.map((request) => JSON.stringify(request)))].sort().join();
const holderOf = (session) => (session.name ? session : `${session.principal} ${session.client}`);
const ROUND = 600_000;

export class Grants {
  all = [];
  rounds = [];

  /** `asking` are the rules that ask for the call when it is requested. */
  approve(session, { requests, context, project }, asking, terms, now) {
    const { ttl, widen, channel, usageLimit = widen ? Infinity : 1 } = terms;
    this.all.push({
      ...{ session, key: keyOf(requests), context, project, widen, channel, left: usageLimit },
      holder: widen === "session" ? session.first : holderOf(session),
      seen: asking.length > 0 ? asking.map((rule) => rule.id) : undefined,
      until: Math.min(now + ttl, session.name ? session.until : Infinity),
    });
    return this.all.at(-1);
  }

  isLive({ left, until, revoked }, now) {
    return left > 0 && until > now && !revoked;
  }

  /** A revoke takes back the live grants that are bound to a session, or that it got for its family. */
  endWith(ended, now) {
    const isBound = ({ holder, session }) =>
      holder.chain && (holder.chain.includes(ended) || session === ended);
    for (const grant of this.all) if (isBound(grant) && this.isLive(grant, now)) grant.revoked = true;
  }

  /** `asked` has each request that asks, with its rules. `askingIn` gives the rules that ask in another context. */
  choose(grants, { requests, context: { tool, args } }, asked, askingIn) {
    const isJudgedAgain = (grant) =>
      !grant.seen || (grant.widen && asked.some(({ rules }) => rules.some((rule) => rule.when)));
    const answers = (grant) => (rule) =>
      (grant.seen?.includes(rule.id) ?? true) &&
      (!isJudgedAgain(grant) || askingIn(grant.context).some((it) => it.id === rule.id)) &&
      (grant.channel === "operator" || rule.approval !== "operator");
    const on = (some) => {
      const alike = grants.filter((it) => it.key === keyOf(some) && it.context.tool === tool);
      return [
        ...alike.filter((it) => !it.widen && JSON.stringify(it.context.args) === JSON.stringify(args)),
        ...alike.filter((it) => it.widen),
      ];
    };
    const whole = on(requests).find((grant) => asked.flatMap((it) => it.rules).every(answers(grant)));
    const each = asked.flatMap(({ request, rules }) =>
      rules.map((rule) => [...on(requests), ...on([request])].find((grant) => answers(grant)(rule))),
    );
    return whole ? [whole] : each.includes(undefined) ? undefined : [...new Set(each)];
  }

  /** The grants that let a call through, why, and what using them does. */
  cover(session, call, asked, askingIn, now) {
    const { requests, context, project, continues, promptTimeout } = call;
    const what = JSON.stringify([keyOf(requests), context, project]);
    const open = (grants, number) =>
      this.rounds.push({
        grants,
        number,
        what,
        session: session.first,
        until: now + (promptTimeout ?? ROUND),
      });

    const round = this.rounds.find(
      (it) =>
        it.grants[0].id === continues && it.what === what && it.session === session.first && it.until > now,
    );
    const unrevoked = round?.grants.filter((it) => !it.revoked) ?? [];
    const spent = this.choose(unrevoked, call, asked, askingIn);
    if (spent) {
      const use = () => {
        round.until = 0;
        if (promptTimeout && round.number < 20) open(spent, round.number + 1);
      };
      return { grants: spent, why: "next round", use };
    }

    const usable = this.all
      .filter((it) => this.isLive(it, now) && [session.first, holderOf(session)].includes(it.holder))
      .filter((it) => [undefined, project].includes(it.project));
    const grants = this.choose(usable, call, asked, askingIn);
    const use = () => {
      for (const grant of grants) grant.left--;
      if (grants.some((it) => it.left < Infinity)) open(grants, 2);
    };
    return grants && { grants, why: "grant", use };
  }
}
