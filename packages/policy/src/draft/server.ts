// What a server's tools, taken together, say of each one.

import { basename } from "node:path";
import { isRecord } from "@autent/core/util";
import type { ListedTool } from "@autent/gate";
import { argumentsOf, descriptionOf } from "./arguments.ts";
import { idTypeOf } from "./ids.ts";
import * as W from "./words.ts";

export interface Server {
  /** Its names and its command line. */
  about: string;
  /** Whose files its tools work on. With `unreachable`, even a path that it calls local is not this machine's. */
  files: "local" | "remote" | "unreachable";
  /** The folders that it works in, as a mapping spells them. */
  places: readonly string[];
  /** The types that some tool takes an id of. */
  types: ReadonlySet<string>;
  /** False where every tool has the same annotations of a change, which are then its framework's defaults. */
  hintsTell: boolean;
  /** The words of a tool's name, without the server's prefix. */
  ownWords(tool: ListedTool): string[];
  /** Whether a name that starts with this word starts with what it acts on. */
  isNoun(word: string): boolean;
}

export interface ServerFacts {
  about: string;
  /** The folders of this machine that it was given. The first is its root. */
  folders: readonly string[];
  /** It runs on another machine, or in a container. */
  isElsewhere: boolean;
}

const FEWEST_ALIKE = 5;

export function serverOf(tools: readonly ListedTool[], { about, folders, isElsewhere }: ServerFacts): Server {
  // Where its code comes from, and what a folder is called, say nothing of what it serves.
  const given = new Set(folders.map((folder) => basename(folder)));
  const said = W.wordsOf(
    about
      .split(" ")
      .filter((word) => !given.has(basename(word)))
      .join(" ")
      .replace(/io\.github\.|github(\.com|:)/gi, ""),
  );
  const all = tools.flatMap(argumentsOf);
  const types = new Set(all.flatMap(({ words }) => idTypeOf(words) ?? []));
  const names = tools.map(({ name }) => W.split(W.wordsOf(name)));
  const isChange = (word = ""): boolean => Object.values(W.CHANGES).some((verbs) => verbs.has(word));
  const isVerb = (word = ""): boolean => W.READS.has(word) || isChange(word);
  const [start = ""] = names[0] ?? [];
  const isPrefix =
    names.length > 2 &&
    names.every(([first]) => first === start) &&
    !isVerb(start) &&
    names.some((name) => name.some(isVerb));
  const nouns = new Set(
    names.flatMap(([first = "", ...rest]) =>
      rest.some(isChange) || rest.slice(0, -1).some(isVerb) ? [first] : [],
    ),
  );

  const pathTools = tools.filter((tool) => argumentsOf(tool).some(({ words }) => W.endsIn(words, W.PATHS)));
  const remote = pathTools.filter((tool) =>
    W.says(W.wordsOf(`${tool.name} ${descriptionOf(tool)}`), W.REMOTE_SERVERS),
  );
  const isRemote = W.says(said, W.REMOTE_SERVERS) || remote.length * 2 > pathTools.length;
  // A server whose tools mostly go by ids is a service's client.
  const byIds = tools.filter((tool) => argumentsOf(tool).some(({ words }) => idTypeOf(words)));
  const isLocal =
    !isRemote && (folders.length > 0 || W.says(said, W.LOCAL) || byIds.length <= pathTools.length);
  return {
    about,
    places: [".", ...folders.slice(1)],
    types,
    files: isElsewhere ? "unreachable" : isLocal ? "local" : "remote",
    hintsTell:
      tools.length < FEWEST_ALIKE ||
      !tools.every(({ annotations }) => isRecord(annotations) && annotations.readOnlyHint === false),
    ownWords: ({ name }) => W.split(W.wordsOf(name)).slice(isPrefix ? 1 : 0),
    isNoun: (word) =>
      nouns.has(word) ||
      W.singular(word) !== word ||
      [types, W.KINDS].some((set) => set.has(W.singular(word))) ||
      W.split(said).includes(word),
  };
}
