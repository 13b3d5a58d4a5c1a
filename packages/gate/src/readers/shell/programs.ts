import { type Argument, hasKnownOperands, type Use, useOf, type Word } from "@autent/core/internal";
import { moved } from "./folders.ts";
import { outputOf } from "./output.ts";
import { type FileUse, foldersOf, type Shell } from "./shell.ts";
import { ANYTHING, type Field, oneOf, type Value } from "./values.ts";

export interface Described {
  /** The words for the command's id. */
  readonly words: readonly Word[];
  readonly files: readonly FileUse[];
  readonly output: Value;
}

/** What a program does with files, by the table of programs. */
export function describe(shell: Shell, fields: readonly Field[]): Described {
  // A word that may be several takes two places, as the second may have another role.
  const placed = fields.flatMap((field) => (field.many ? [field, field] : [field]));
  const use = useOf(placed);
  const valueAt = ({ text, known, word }: Argument): Value =>
    known === "text" ? oneOf([text]) : (placed[word]?.value ?? ANYTHING);
  const folders = use.folders.reduce((from, to) => moved(shell, from, valueAt(to)), foldersOf(shell));

  const files: FileUse[] = [];
  const isGuess = use.files.length > 0 && !hasKnownOperands(placed);
  for (const file of use.files) {
    const { action, recursive } = file;
    if (action !== "name") files.push({ action, value: valueAt(file), folders, recursive, isGuess });
  }
  if (use.search) {
    const { folders: below, ...search } = use.search;
    for (const folder of below) files.push({ action: "read", value: valueAt(folder), folders, search });
  }
  if (use.readsListed) files.push({ action: "read", value: ANYTHING, folders });
  const output = outputOf(shell, placed, use, folders, valueAt);
  // What find deletes is what it would have printed.
  if (fields[0]?.text === "find" && fields.some(({ text }) => text === "-delete"))
    files.push({ action: "delete", value: output, folders });
  return { words: shown(placed, use), files, output };
}

/**
 * A glob stays as it was written where all its matches are files of one use, so that the id doesn't change with the disk.
 * Elsewhere a word that is several could shift the others, so nothing is known of it.
 */
function shown(placed: readonly Field[], use: Use): Word[] {
  if (!placed.some(({ many, glob }) => many || glob))
    return placed.map(({ text, known, many }) => ({ text, known, many }));
  const roles = new Map<number, string>();
  for (const { word, text, action } of use.files) {
    if (text === placed[word]?.text) roles.set(word, (roles.get(word) ?? "") + action);
  }
  const words: Word[] = [];
  for (let at = 0, end = 0; at < placed.length; at = end) {
    const first = placed[at] as Field;
    end = at + (first.many ? 2 : 1);
    while (first.glob && placed[end]?.glob === first.glob) end++;
    const group = placed.slice(at, end);
    const areFiles =
      at > 0 && roles.has(at) && group.every((_, index) => roles.get(at + index) === roles.get(at));
    if (first.many) words.push({ text: first.text, known: areFiles ? first.known : "nothing" });
    else if (first.glob && areFiles && !group.some(({ text }) => text.startsWith("-"))) {
      words.push({ text: first.glob.text, known: "operand" });
    } else for (const { text, known, many } of group) words.push({ text, known, many });
  }
  return words;
}
