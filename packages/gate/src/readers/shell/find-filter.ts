import type { Field, Listing } from "./values.ts";

type Filter = Pick<Listing["search"], "only" | "except" | "exceptFolders">;

const ACTS = /^-(?:print0?|delete)$/;
const BARE =
  /^-(?:true|false|empty|prune|quit|depth|xdev|mount|readable|writable|executable|daystart|noleaf)$/;
const VALUED =
  /^-(?:i?name|i?path|i?regex|regextype|x?type|size|perm|user|group|[amc](?:time|min)|newer\w*|m(?:ax|in)depth|links)$/;
const SIMPLE_NAME = /^[\w.*?@+ -]+$/;

/** What find's tests say of each file that it prints or deletes. Tests that aren't understood say nothing. */
export function findFilter(words: readonly Field[]): Filter {
  const acted: Filter[] = [];
  let at = 0;
  let isUnclear = words.length > 200 || words.some(({ many }) => many);
  const peek = (): string | undefined => words[at] && (words[at]?.known === "text" ? words[at]?.text : "?");

  // Each takes what holds of a file that gets this far, and gives what holds if it then passes.
  const alternatives = (given: Filter): Filter => {
    const found = [chain(given)];
    while (/^-or?$/.test(peek() ?? "") && ++at) found.push(chain(given));
    return union(found);
  };
  const chain = (given: Filter): Filter => {
    let held = given;
    while (!isUnclear && !/^(?:-or?|\))$/.test(peek() ?? ")")) held = test(held);
    return held;
  };
  const test = (given: Filter): Filter => {
    const name = peek() ?? "?";
    at++;
    if (name === "(") {
      const held = alternatives(given);
      at++;
      return held;
    }
    if (name === "!" || name === "-not") {
      const [kind, value] = [peek(), words[at + 1]?.known === "text" ? (words[at + 1]?.text ?? "") : ""];
      test(given);
      const folder = kind === "-path" && /^\*\/([\w.-]+)\/\*$/.exec(value)?.[1];
      if (folder) return { ...given, exceptFolders: [...(given.exceptFolders ?? []), folder] };
      return kind === "-name" && SIMPLE_NAME.test(value)
        ? { ...given, except: [...(given.except ?? []), value] }
        : given;
    }
    if (VALUED.test(name)) {
      const value = peek() ?? "";
      const isName = words[at++]?.known === "text" && SIMPLE_NAME.test(value) && /^-i?name$/.test(name);
      const cased = value.replace(/[a-z]/gi, (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`);
      return isName && (!given.only || given.only.includes("*"))
        ? { ...given, only: [name === "-name" ? value : cased] }
        : given;
    }
    if (ACTS.test(name)) acted.push(given);
    else isUnclear ||= !BARE.test(name) && !/^-a(?:nd)?$/.test(name);
    return given;
  };

  const passed = alternatives({});
  return isUnclear || at < words.length ? {} : acted.length > 0 ? union(acted) : passed;
}

function union(filters: readonly Filter[]): Filter {
  const shared = (key: "except" | "exceptFolders"): string[] | undefined =>
    filters[0]?.[key]?.filter((name) => filters.every((filter) => filter[key]?.includes(name)));
  const only = filters.every((filter) => filter.only)
    ? filters.flatMap((filter) => filter.only ?? [])
    : undefined;
  return { only, except: shared("except"), exceptFolders: shared("exceptFolders") };
}
