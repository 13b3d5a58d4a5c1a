// What the docs say of rate limits and budgets. Sessions, verdicts and times are those of model.ts.
const ROUND = 600_000;
const minutes = (text) => Number.parseInt(text, 10) * 60_000;
const isAmount = (value) => typeof value === "number" && value >= 0;

/** Undefined where the call has no amount. Amounts here are whole numbers, so plain addition is exact. */
function amountOf({ sum }, { args: { n } }) {
  const items = sum === undefined ? [1] : sum === "args.n" ? [n] : n;
  return Array.isArray(items) && items.every(isAmount) ? items.reduce((a, b) => a + b, 0) : undefined;
}

export class Limits {
  charges = [];
  rounds = [];

  /** Gives why a call is refused, or else all that asks for it, and what letting it through does. */
  weigh(session, { requests, context, project, continues, promptTimeout }, verdicts, now) {
    const [root] = session.chain;
    const what = JSON.stringify([requests.map((it) => [it.action, it.resource]), context, project]);
    const limited = [...new Set(verdicts.flatMap((it) => it.limited))];
    const round =
      limited.some(({ limit }) => limit.sum) &&
      this.rounds.find(
        (it) => it.grant.id === continues && it.what === what && it.first === session.first && it.until > now,
      );

    const costs = limited.map((rule) => {
      const { sum, calls, max = calls, by, per } = rule.limit;
      const meter = { id: rule.id, sum, whose: by === "tree" ? root.first : root.principal };
      const isSame = (other) => Object.keys(meter).every((key) => other[key] === meter[key]);
      const paid = round ? round.paid.find(isSame) : undefined;
      const amount = amountOf(rule.limit, context);
      const live = this.charges.filter((it) => isSame(it) && it.until > now);
      const isOver = paid
        ? paid.isOver && rule.limit.over === "ask"
        : amount !== 0 && !(live.reduce((total, it) => total + it.amount, amount) <= max);
      return { ...meter, rule, amount, isOver, isPaid: Boolean(paid), until: now + minutes(per) };
    });

    const asking = verdicts.filter(({ effect }) => effect === "ask");
    const over = costs.filter((it) => it.isOver);
    const refusing = over.filter(({ rule, amount }) => rule.limit.over !== "ask" || amount === undefined);
    const isBesideAsk = ({ rule }) => rule.effect !== "ask" && asking.some((it) => it.limited.includes(rule));
    if (refusing.some((it) => it.sum)) return { refusal: "budget" };
    if (refusing.length > 0)
      return { refusal: refusing.some(isBesideAsk) ? "rate limit beside an ask" : "rate limit" };

    const asked = over.map(({ rule, id, sum, whose, amount }) => ({
      isOver: true,
      request: verdicts.find((it) => it.limited.includes(rule)).request,
      rules: [{ ...rule, remember: "never", passes: { id, sum, whose, amount } }],
    }));
    const use = (grant) => {
      const fresh = costs.filter((it) => !it.isPaid);
      this.charges.push(...fresh);
      const paid = [...(round ? round.paid : []), ...fresh.filter((it) => it.sum && it.amount > 0)];
      const number = round ? round.number + 1 : 1;
      if (round) round.until = 0;
      if (grant && paid.length > 0 && number < (promptTimeout ? 20 : 2))
        this.rounds.push({
          grant,
          what,
          first: session.first,
          paid,
          number,
          until: now + (promptTimeout ?? ROUND),
        });
    };
    return { asked: [...asking, ...asked], use };
  }
}
