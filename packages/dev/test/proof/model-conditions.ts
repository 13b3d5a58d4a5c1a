// What the docs say of `when` and `during`. An answer is 1 (yes), 0 (no) or UNCLEAR, so "and" is the least.
const UNCLEAR = 0.5;
const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const DAY = 24 * 60;
/** Minutes ahead of UTC in January. The model's time starts on a Tuesday, at midnight in UTC. */
const ZONES = { UTC: 0, "America/New_York": -300, "Asia/Kathmandu": 345 };

const ofType = (type, test) => (value, operand) => (typeof value === type ? +test(value, operand) : UNCLEAR);
const inText = ofType("string", (text, part) => text.toLowerCase().includes(part.toLowerCase()));
const TESTS = {
  equals: (value, operand) => ofType(typeof operand, () => value === operand)(value),
  lte: ofType("number", (value, bound) => value <= bound),
  gt: ofType("number", (value, bound) => value > bound),
  contains(value, part) {
    if (!Array.isArray(value)) return inText(value, part);
    if (value.some((item) => typeof item !== "string")) return UNCLEAR;
    if (value.some((item) => item.toLowerCase() === part.toLowerCase())) return 1;
    return inText(value.join(" "), part) && UNCLEAR;
  },
};

function answer(condition, value, isNegated = false) {
  const each = Object.entries(condition).map(([operator, operand]) => {
    if (operator === "not") return 1 - answer(operand, value, true);
    if (operator === "present") return value === null ? UNCLEAR : +((value !== undefined) === operand);
    if (value === undefined) return isNegated ? UNCLEAR : 0;
    return TESTS[operator](value, operand);
  });
  return Math.min(...each);
}

/** The answer for each value that a path leads to. */
function answers(condition, value, [step, ...rest]) {
  const hasNoItem =
    value === undefined ? [step, ...rest].includes("[]") : step === "[]" && value?.length === 0;
  if (hasNoItem && value !== "") return [Math.floor(answer(condition, undefined))];
  if (step === undefined || value === undefined) return [answer(condition, value)];
  if (value === null || typeof value !== "object" || Array.isArray(value) !== (step === "[]"))
    return [UNCLEAR];
  if (step !== "[]") return answers(condition, value[step], rest);
  return value.flatMap((item) => answers(condition, item, rest));
}

/** Each of its days opens one stretch of the week. */
function isDuring({ days = DAYS, hours = "00:00-24:00", zone }, now) {
  const [from, to] = hours.split("-").map((time) => time.slice(0, 2) * 60 + Number(time.slice(3)));
  const length = to > from ? to - from : to + DAY - from;
  const minute = DAY + Math.floor(now / 60_000) + ZONES[zone];
  return days.some((day) => (minute + 14 * DAY - (DAYS.indexOf(day) * DAY + from)) % (7 * DAY) < length);
}

/** A scope's entry has no effect, and is read as an allow is. */
export function isMet({ when = {}, during, effect = "allow" }, context, now) {
  const holds = ([path, condition]) => {
    const all = answers(condition, context, path.match(/\[\]|\w+/g));
    return effect === "allow" ? all.every((it) => it === 1) : all.some((it) => it > 0);
  };
  return Object.entries(when).every(holds) && (!during || isDuring(during, now));
}
