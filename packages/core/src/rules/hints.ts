// What a refusal adds when an unclear value, or the time, is all that caused it.
import type { Rule } from "../store/shapes.ts";
import { quote } from "../util/index.ts";
import type { ActivePolicy } from "./active-policy.ts";
import type { Access } from "./call.ts";
import type { Subject, Verdict } from "./rule-set.ts";
import { type Clause, compileSelector, matches, type Target } from "./selector.ts";

const clauses = new WeakMap<Rule, Clause[]>();
const canMissNarrowly = new WeakMap<ActivePolicy, boolean>();

/** Every clause of a rule has the same conditions and hours, so one is enough. */
function clauseOf(rule: Rule): Clause | undefined {
  const { when, during, effect } = rule;
  if (!when && !during) return undefined;
  if (!clauses.has(rule)) clauses.set(rule, compileSelector({ when, during }, effect !== "allow"));
  return clauses.get(rule)?.[0];
}

function doubtIn(clause: Clause | undefined, { context }: Target): string | undefined {
  for (const { path, answer } of clause?.conditions ?? []) {
    const doubt = answer(context);
    if (typeof doubt === "string") return `${quote(path)} ${doubt}`;
  }
  return undefined;
}

function wouldAllow(who: string, clause: Clause | undefined, target: Target): string | undefined {
  const hours = clause?.during?.test(target.now) === false ? `only ${clause.during.text}` : undefined;
  const but = [hours, doubtIn(clause, target)].filter(Boolean).join(", and ");
  return but ? `${who} would allow it, but ${but}.` : undefined;
}

/** For a request that got this deny or ask, or that no rule allows. */
export function ruleHint(
  policy: ActivePolicy,
  subject: Subject,
  target: Target,
  request: Access,
  verdict?: Verdict,
): string | undefined {
  const [cited] = verdict?.rules ?? [];
  const doubt = cited && doubtIn(clauseOf(cited), target);
  if (doubt) return `It applies because ${doubt}.`;

  if (!canMissNarrowly.has(policy)) {
    const some = policy.rules.some(({ effect, when, during }) => effect === "allow" && (when ?? during));
    canMissNarrowly.set(policy, some);
  }
  if (!canMissNarrowly.get(policy)) return undefined;
  const { held } = policy.judge(subject, { ...target, supposing: true }, request);
  return (held?.effect === "allow" ? held.rules : [])
    .map((rule) => wouldAllow(`Rule ${quote(rule.id)}`, clauseOf(rule), target))
    .find(Boolean);
}

/** For a request that this scope doesn't cover. */
export function scopeHint(scope: readonly Clause[] | undefined, target: Target): string | undefined {
  const supposed = { ...target, supposing: true };
  const nearest = scope?.find((clause) => matches(clause, supposed));
  return wouldAllow("It", nearest, target);
}
