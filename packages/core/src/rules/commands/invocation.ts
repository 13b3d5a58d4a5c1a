import { lookUp, parseCommand } from "./parse.ts";
import type { Invocation } from "./program.ts";
import { PROGRAMS } from "./programs/index.ts";
import type { Word } from "./words.ts";

const SYSTEM_FOLDER = /^(?:(?:\/usr(?:\/local)?|\/opt\/homebrew)?\/s?bin\/)?[^/\\]+$/;

/** A program's name in any folder. Some file systems ignore case, and Windows adds an ending. */
export function baseName(text: string): string {
  const name = text.slice(Math.max(text.lastIndexOf("/"), text.lastIndexOf("\\")) + 1);
  return family(name.toLowerCase().replace(/\.(?:exe|cmd|bat)$/, ""));
}

/** One name for a program's versions and its GNU or distribution's build: `pip3.12`, `gsed`, `nodejs`. */
export function family(name: string): string {
  return (
    /^(python|pip|node|mkfs)(?:[\d.]+|js|\.\w+)$|^g(rm|sed|make|tar|find|grep)$/
      .exec(name)
      ?.slice(1)
      .join("") ?? name
  );
}

/** The name of a program that is given bare or in a system folder. Any other could be anything. */
export function systemName(word: Word | undefined): string | undefined {
  if (word?.known !== "text" || !SYSTEM_FOLDER.test(word.text)) return undefined;
  return word.text.slice(word.text.lastIndexOf("/") + 1);
}

/** Takes a command apart as the program of that name would. */
export function invocationOf(
  words: readonly Word[],
  name: string = baseName(words[0]?.text ?? ""),
): Invocation {
  return parseCommand(words, lookUp(PROGRAMS, name)?.[1]);
}
