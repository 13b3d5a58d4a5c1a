// What a tool does. Its name, description, annotations and arguments must all agree before it counts as a read.

import { isRecord } from "@autent/core/util";
import type { ListedTool } from "@autent/gate";
import { type Argument, descriptionOf, isText, mayBe } from "./arguments.ts";
import type { Server } from "./server.ts";
import * as W from "./words.ts";

export interface ActionGuess {
  action: string;
  /** For a tool that may change things: the conditions under which a call only reads. */
  readsWhen?: Record<string, object>;
}

interface Verb {
  word: string;
  action: string;
  at: number;
}

/** A key with other characters might not be one that a condition can have. */
export const isConditionKey = (path: string): boolean => /^\w+(\.\w+)*$/.test(path);

function actionIn(lists: Record<string, ReadonlySet<string>>, word: string): string | undefined {
  return Object.keys(lists).find((action) => lists[action]?.has(word));
}

const changeOf = (word: string): string | undefined =>
  actionIn(W.CHANGES, word) ?? actionIn(W.LEADING_CHANGES, word);

export function verbsIn(words: readonly string[]): Verb[] {
  return words.flatMap((single, at) =>
    [`${single}_${words[at + 1]}`, single].flatMap((word) => {
      // As in `pull_request_read`.
      if (W.KINDS.has(W.singular(`${single}_${words[at + 1]}`))) return [];
      const action = W.READS.has(word) ? "read" : changeOf(word);
      return action ? [{ word, action, at }] : [];
    }),
  );
}

/** `read`, the action of a change, or undefined for a name with no verb that is known. */
export function actionOfName(words: readonly string[], isHinted = false): string | undefined {
  const verbs = verbsIn(words).filter(({ word }) => !(isHinted && W.MILD.has(word)));
  const changes = verbs.filter(
    ({ word, action, at }, rank) =>
      action !== "read" &&
      (rank === 0 || actionIn(W.CHANGES, word) || W.CONJUNCTIONS.has(words[at - 1] ?? "")),
  );
  if (changes.length > 0) {
    const isDelete = changes.some(({ action }) => action === "delete");
    // In `comment_update`, the first is a noun.
    return isDelete
      ? "delete"
      : (changes.find(({ word }) => actionIn(W.CHANGES, word)) ?? changes[0])?.action;
  }
  const [first, second] = verbs;
  if (!first) return undefined;
  if (W.CONJUNCTIONS.has(words[first.at + 1] ?? "") && second?.at !== first.at + 2) return "write";
  return "read";
}

/** The words of a description's first sentence, with no heading before it. */
export function openingOf(tool: ListedTool): string[] {
  const text = descriptionOf(tool).replace(
    /^\W*(\[[^\]]*\]|\w+\W*:)?\W*(use this( tool)? to |this tool |tool to )?/i,
    "",
  );
  return W.split(W.wordsOf(text.split(/\.\s|\n/)[0] ?? ""));
}

function describesChange(tool: ListedTool, isHinted: boolean): boolean {
  const words = openingOf(tool);
  const isChange = (word: string, at: number): boolean => {
    const verb = at === 0 && word.startsWith("check") ? `check_${words[1]}` : W.singular(word);
    if (at === 0)
      return (
        changeOf(verb) !== undefined && !(W.MILD.has(verb) || (isHinted && /^(exec|eval|send)/.test(verb)))
      );
    // "Gets comments and updates" names things, and "Gets a mail and marks it" does something.
    const hasObject = /^(it|them|the|a|an|its|their|all|to|as)$/.test(words[at + 1] ?? "");
    return (
      hasObject && /^(and|then|or|also)$/.test(words[at - 1] ?? "") && actionIn(W.CHANGES, verb) !== undefined
    );
  };
  return (
    words.some(isChange) ||
    /\bcreat\w+\b[^.]{0,40}\bif\b[^.]{0,30}(n't exist|not exist|missing)/i.test(descriptionOf(tool))
  );
}

export function isSecret(name: string): boolean {
  return W.says(name, W.SECRETS) && !W.says(name, W.NO_SECRETS);
}

/** `taken` are the arguments that a reader judges. */
export function guessAction(
  tool: ListedTool,
  all: readonly Argument[],
  taken: readonly string[],
  server: Server,
): ActionGuess {
  const hints = isRecord(tool.annotations) && server.hintsTell ? tool.annotations : {};
  const isHinted = hints.readOnlyHint === true && hints.destructiveHint !== true;
  const own = server.ownWords(tool);

  const opening = openingOf(tool);
  const opensAsRead =
    [W.READS, W.MAY_READ].some((verbs) => verbs.has(W.singular(opening[0] ?? ""))) ||
    /^returns?$/.test(opening[0] ?? "");
  const [first, second] = verbsIn(own);
  // The first word of `comment_list` may be a noun, and that of `share_list` is not.
  const startsWithNoun =
    first &&
    !actionIn(W.CHANGES, first.word) &&
    first.action !== "read" &&
    second?.action === "read" &&
    second.at === first.at + 1 &&
    (isHinted || opensAsRead || second.word === "get");
  const words = startsWithNoun ? own.slice(second.at) : own;
  const named = actionOfName(words, isHinted);
  const [verb] = verbsIn(words);
  // In `dedupe_list`, the verb is one that isn't known. In `issues_list`, other tools show that it is a noun.
  const leads = verb?.at === 0 || verb?.word === "get" || opensAsRead || server.isNoun(words[0] ?? "");
  const looksRead =
    named === "read"
      ? leads
      : opensAsRead && words.some((word) => W.MAY_READ.has(word) || W.REPORTS.has(word));
  const isDenied =
    hints.readOnlyHint === false || (hints.readOnlyHint !== true && hints.destructiveHint === true);
  const isChange = named !== undefined && named !== "read";
  const isRead =
    !isChange &&
    (isHinted || (looksRead && !isDenied && hints.destructiveHint !== true)) &&
    !describesChange(tool, isHinted);

  const free = all.filter(({ path }) => !taken.includes(path));
  const operations = operationsOf(free, isRead && named === "read", isRead);
  if (isChange && !(operations.size > 0 && verb && W.MILD.has(verb.word))) return { action: named };
  if (isSecret(own.join("_"))) return { action: isRead && operations.size === 0 ? "call" : "write" };
  if (free.some((each) => !operations.has(each.path) && isProgram(each, opening, isHinted)))
    return { action: "execute" };
  if (!isRead && operations.size === 0) return { action: "write" };

  const conditions = new Map([...operations, ...effectsOf(free)]);
  if (conditions.size === 0) return { action: "read" };
  const entries = [...conditions].flatMap(([path, test]) =>
    test && isConditionKey(path) ? [[`args.${path}`, test]] : [],
  );
  return {
    action: "write",
    ...(entries.length === conditions.size && { readsWhen: Object.fromEntries(entries) }),
  };
}

function isProgram(argument: Argument, opening: readonly string[], isHinted: boolean): boolean {
  const { words, description, path, schema } = argument;
  if (words === "pipeline" && path.endsWith("[]")) return schema.type !== "string";
  if (!isText(argument) || words === "pipeline") return false;
  const isForeign = W.says(`${opening.join("_")}_${W.wordsOf(description)}`, W.LANGUAGES);
  return (
    W.PROGRAMS.has(words) ||
    (/^(query|code|expression)$/.test(words) && isForeign && !(isHinted && words === "query"))
  );
}

/** For each argument that may choose a change, the test that it doesn't. Undefined where no value is safe. */
function operationsOf(
  all: readonly Argument[],
  isNamedRead: boolean,
  isRead: boolean,
): Map<string, object | undefined> {
  const found = new Map<string, object | undefined>();
  for (const { path, words } of all) {
    const isOperation = W.endsIn(words, W.OPERATIONS);
    if (!isOperation && !W.MODES.has(words)) continue;
    const branches = all.filter((each) => each.path === path);
    const values = [
      ...new Set(branches.flatMap(({ schema }) => [schema.enum ?? schema.const ?? []].flat())),
    ].filter((value) => typeof value === "string");
    const actions = values.map((value) => actionOfName(W.split(W.wordsOf(value))));
    const reads = values.filter((value, at) => canPass(value, actions[at]));
    const hasChange = values.some((value) =>
      W.split(W.wordsOf(value)).some((word) => actionIn(W.CHANGES, word)),
    );
    let test: object | undefined = reads.length > 0 ? { oneOf: reads } : undefined;
    if (values.length === 0) {
      // Any text may be given, so nothing says that it only reads.
      if (isRead && !isNamedRead && W.OPERATIONS.has(words) && branches.some(isText))
        found.set(path, { oneOf: ["get", "GET", "list"] });
      continue;
    }
    if (isRead && !hasChange) {
      const isOpen =
        isOperation && actions.some((action) => (isNamedRead ? action && action !== "read" : action));
      if (!isOpen || reads.length === values.length) continue;
    } else if (!isRead && !W.OPERATIONS.has(words) && !(words === "mode" && hasChange)) continue;
    else if (isRead && !isOperation) {
      const safe = values.filter((_, at) => (actions[at] ?? "read") === "read");
      test = safe.length > 0 ? { oneOf: safe } : undefined;
    }
    const fallback = branches.find(({ schema }) => schema.default !== undefined)?.schema.default;
    const mayOmit =
      reads.includes(fallback as string) ||
      (isNamedRead && fallback === undefined && !branches.some(({ certain }) => certain));
    found.set(path, mayOmit ? (test ? { not: { present: true, not: test } } : { present: false }) : test);
  }
  return found;
}

function canPass(value: string, action: string | undefined): boolean {
  const words = W.wordsOf(value);
  const isRead =
    action === undefined
      ? words !== "log" && W.REPORTS.has(words)
      : action === "read" && verbsIn(W.split(words))[0]?.at === 0;
  return isRead && /^[\w.:-]+$/.test(value) && !isSecret(words) && !W.says(words, W.PRINTS_FILES);
}

/** For each flag such as `mark_as_read`, the test that it is off. */
function effectsOf(all: readonly Argument[]): [string, object][] {
  return all
    .filter(
      (each) =>
        mayBe(each, "boolean") &&
        W.EFFECTS.has(W.split(each.words.replace(/^(auto|should|and)_/, ""))[0] ?? ""),
    )
    .map(({ path, schema }) => [
      path,
      schema.default === true ? { equals: false } : { not: { present: true, not: { equals: false } } },
    ]);
}
