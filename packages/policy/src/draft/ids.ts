// The type of resource that an argument identifies. It has one name on every tool, so that one rule holds on all.

import type { Argument } from "./arguments.ts";
import * as W from "./words.ts";

/** The gate gives these a meaning of its own. */
const RESERVED = /^(path|url|tool|resource|prompt|script|command|statement|function|email)$/;
const PREPOSITION = /^(by|for|from|to|in|on|of|with)$/;

function typeOf(words: readonly string[]): string | undefined {
  const first = words.findIndex((word, at) => !W.QUALIFIERS.has(word) || at === words.length - 1);
  const stem = W.singular(words.slice(first).join("_"));
  const known = (name: string): string =>
    Object.hasOwn(W.SYNONYMS, name) ? (W.SYNONYMS[name] as string) : name;
  // `gitlab_project_id` and `filter_project_id` are a project's.
  const type = [stem, stem.split("_").at(-1) ?? ""].map(known).find((name) => W.KINDS.has(name)) ?? stem;
  if (!/^[a-z][a-z\d_]{0,40}$/.test(type) || W.NO_KINDS.has(type)) return undefined;
  return RESERVED.test(type) ? `${type}_id` : type;
}

/** For a name that says by itself what it is an id of: `project_id`, `idBoard` or `issueIdOrKey`. */
export function idTypeOf(name: string): string | undefined {
  const words = W.split(name.replace(/_or_[a-z]+$/, ""));
  if (words.length < 2) return undefined;
  if (W.ID_ENDINGS.has(words.at(-1) ?? "")) return typeOf(words.slice(0, -1));
  return words[0] === "id" ? typeOf(words.slice(1)) : undefined;
}

/** `subject` is the tool's name without its verbs, and `types` are those that the server's tools take ids of. */
export function typeFor(
  { words: name, within, path, description, certain }: Argument,
  subject: readonly string[],
  types: ReadonlySet<string>,
): string | undefined {
  const known = (words: readonly string[]): string | undefined => {
    const type = typeOf(words);
    if (type === undefined || W.KINDS.has(type)) return type;
    // `checkListName` beside `checklistId`.
    return [type, type.replaceAll("_", "")].find((each) => types.has(each));
  };
  const words = W.split(name.replace(/_or_[a-z]+$/, ""));
  const last = words.at(-1) ?? "";
  const said = W.split(W.wordsOf(description.replace(/ID(?=s)/g, "id"))).slice(0, 6);
  const at = said.findIndex((word) => /^g?ids?$/.test(word));
  // "A list of task IDs", or "The ID of the customer".
  const saidType =
    at < 0
      ? undefined
      : (known(said.slice(Math.max(at - 1, 0), at)) ??
        (said[at + 1] === "of" ? known(said.slice(at + 2, at + 4)) : undefined));
  const { own, likely } = partsOf(subject);
  const ownType = likely.map(known).find(Boolean);
  const holder = W.WRAPPERS.has(W.singular(within)) ? [] : W.split(within);

  if (words.length === 1 && W.ID_ENDINGS.has(last) && !/^keys?$/.test(last)) {
    const listed = path.includes("[].") ? typeOf(holder) : undefined;
    return known(holder) ?? saidType ?? listed ?? ownType ?? typeOf(own) ?? typeOf(holder) ?? "item";
  }
  if (/^(name|key|number)s?$/.test(name)) {
    if (holder.length > 0) return known(holder);
    return ownType ?? (name.startsWith("key") ? "key" : certain ? typeOf(own) : undefined);
  }
  if (/^parent(_g?id)?$/.test(name))
    return saidType ?? ownType ?? typeOf(own.map((word) => word.replace(/^sub/, ""))) ?? "parent";
  const type = idTypeOf(name);
  if (type !== undefined) return type;
  const stem = W.NAME_ENDINGS.has(last) || W.PATHS.has(last) ? words.slice(0, -1) : words;
  if (stem.length === 0 || /^(max|min|num|per|include|is|has|opt|sort|order)$/.test(words[0] ?? ""))
    return undefined;
  const isVague = W.NO_IDS.has(W.singular(stem.join("_")));
  // `alert_number` on `get_alert`.
  const isSubject = stem !== words && subject.map(W.singular).includes(W.singular(stem.join("_")));
  const plain =
    isVague || stem.length > 2 ? undefined : (known(stem) ?? (isSubject ? typeOf(stem) : undefined));
  if (plain !== undefined) return plain;
  if (at < 0 || W.NO_KINDS.has(name)) return undefined;
  return isVague && !said.map(W.singular).includes(W.singular(last)) ? undefined : (saidType ?? typeOf(stem));
}

/** What a tool acts on, and the runs of words that a bare `id` may be of, the likeliest first. */
function partsOf(subject: readonly string[]): { own: string[]; likely: string[][] } {
  const end = subject.findIndex((word, at) => at > 0 && PREPOSITION.test(word));
  const own = subject.slice(0, end < 0 ? undefined : end).filter((word) => !PREPOSITION.test(word));
  const last = own.at(-1) ?? "";
  // `get_project_users` and `list_users_in_project` take the id of what holds them.
  const holders = W.singular(last) === last ? [] : [end < 0 ? [] : subject.slice(end + 1), own.slice(0, -1)];
  return { own, likely: [...holders, own, own.slice(0, 2), own.slice(0, 1), own.slice(1), own.slice(-1)] };
}
