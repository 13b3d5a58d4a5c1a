import { lookUp, parseCommand } from "./parse.ts";
import type { Invocation, Program } from "./program.ts";
import { PROGRAMS } from "./programs/index.ts";
import type { Word } from "./words.ts";

const SYSTEM_FOLDER = /^(?:(?:\/usr(?:\/local)?|\/opt\/homebrew)?\/s?bin\/)?[^/\\]+$/;
const PLAIN_NAME = /^[a-z-]+$/;
const MOST_RECENT = 4;
/** The shell reader and the rules each ask about the same few commands in turn. */
const recent: { program: Program | undefined; call: Invocation }[] = [];

/** A program's name in any folder. Some file systems ignore case, and Windows adds an ending. */
export function baseName(text: string): string {
  if (PLAIN_NAME.test(text)) return family(text);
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
  const program = lookUp(PROGRAMS, name)?.[1];
  const known = recent.find((each) => each.program === program && areSame(each.call.words, words));
  if (known) return known.call;
  const call = parseCommand([...words], program);
  if (recent.unshift({ program, call }) > MOST_RECENT) recent.pop();
  return call;
}

function areSame(a: readonly Word[], b: readonly Word[]): boolean {
  return (
    a.length === b.length &&
    a.every(({ text, known }, at) => known === "text" && b[at]?.known === "text" && text === b[at].text)
  );
}
