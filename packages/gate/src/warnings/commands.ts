import type { Rule } from "@autent/core";
import { commandMatcher, type Matcher } from "@autent/core/internal";
import { quote } from "@autent/core/util";
import type { Outline } from "./outline.ts";
import { runsAnyCode, wrapperIn } from "./runners.ts";

const READ_ONLY = "read-only";

/** The entries of a rule's `commands` that pass more, or less, than they seem to. Each goes on from "the rule …". */
export function commandProblems(rule: Rule, rules: readonly Rule[]): string[] {
  const entries = rule.commands ?? [];
  return entries.flatMap((entry) => {
    const problem =
      rule.effect === "allow" ? (ofWrapper(entry, rules) ?? ofInterpreter(entry, rules)) : undefined;
    return problem ? `allows ${quote(entry)}, ${problem}` : [];
  });
}

function ofWrapper(entry: string, rules: readonly Rule[]): string | undefined {
  const { name, inner, isCommand } = wrapperIn(entry) ?? {};
  // Alone, `env` prints the environment.
  if (name === undefined || entry === "env") return undefined;
  if (!isCommand)
    return `but ${name} needs no allow: the command that it starts is judged in its place. ${inner ? `Write ${quote(inner)}` : "Allow that command"}.`;
  if (!inner)
    return `so every command that is allowed may be started with ${name} too. Name the command, as in "${name} NAME".`;
  const isAllowed = rules.some(
    ({ effect, commands }) => effect === "allow" && commandMatcher(commands ?? [], false).test(inner),
  );
  return isAllowed ? undefined : `but the command that ${name} starts is judged too. Add ${quote(inner)}.`;
}

function ofInterpreter(entry: string, rules: readonly Rule[]): string | undefined {
  if (/^\w*sh -\w*c\b/.test(entry))
    return "but the commands in its text are judged in its place. Allow those.";
  const deny =
    runsAnyCode(entry) && rules.find((rule) => rule.effect === "deny" && (rule.commands ?? rule.resources));
  if (!deny) return undefined;
  return `which runs any code that it is given, unseen by the deny ${quote(deny.id)}. Name what it may run, as in ${quote(`${entry.replace(/ -.*/, "")} NAME`)}.`;
}

/** Whether each of `inner`'s entries is one of `outer`'s, or a case of one. */
export function coversCommands(outer: Outline, inner: Outline): boolean {
  const [wide, narrow] = [outer.rule.commands, inner.rule.commands];
  // A deny or ask takes in spellings that no allow does, such as ./git.
  if (!wide || !narrow || (outer.rule.effect === "allow" && inner.rule.effect !== "allow")) return false;
  const named = wide.filter((entry) => entry !== READ_ONLY);
  const { test } = commandMatcher(named, outer.rule.effect !== "allow", true);
  return narrow.every((entry) => wide.includes(entry) || (entry !== READ_ONLY && test(entry)));
}

/** False where one rule has `commands`, and plainly none of those is among the other's resources. */
export function sharesCommands(a: Outline, b: Outline): boolean {
  const [one, other] = a.rule.commands ? [a, b] : [b, a];
  const [entries, others] = [one.rule.commands, other.rule.commands];
  if (!entries) return true;
  return entries.some((entry) =>
    others ? others.some((each) => meet(entry, each)) : (other.id?.some((id) => mayStart(entry, id)) ?? true),
  );
}

const isCaseOf = (entry: string, id: string): boolean => commandMatcher([entry], true, true).test(id);

function meet(a: string, b: string): boolean {
  if (a === READ_ONLY || b === READ_ONLY) return a === b || isCaseOf(READ_ONLY, a === READ_ONLY ? b : a);
  // One call can have the flags of both.
  const [left = "", right = ""] = [a, b].map((entry) => entry.replace(/ -.*/, ""));
  return isCaseOf(left, right) || isCaseOf(right, left);
}

function mayStart(entry: string, { kind, prefix }: Matcher): boolean {
  // `overlaps` has tried an exact id. The last word before a wildcard may be half of one.
  const whole = prefix.slice(0, prefix.lastIndexOf(" ") + 1).trim();
  if (kind === "exact") return true;
  return whole === ""
    ? entry === READ_ONLY || entry.startsWith(prefix) || prefix.startsWith(entry)
    : meet(entry, whole);
}
