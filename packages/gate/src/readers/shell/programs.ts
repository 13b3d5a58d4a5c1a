import { basename } from "node:path";
import { type Argument, baseName, hasKnownOperands, type Use, useOf, type Word } from "@autent/core/internal";
import { couldBeFile } from "./disk.ts";
import { moved } from "./folders.ts";
import { outputOf } from "./output.ts";
import { type FileUse, foldersOf, type Shell } from "./shell.ts";
import { ANYTHING, either, type Field, isNumber, oneOf, type Value } from "./values.ts";

export interface Described {
  /** The words for the command's id. */
  readonly words: readonly Word[];
  readonly files: readonly FileUse[];
  readonly output: Value;
}

const PLACES = /^(?:cp|mv|ln|install|rsync)$/;

/** What a program does with files, by the table of programs. */
export function describe(shell: Shell, fields: readonly Field[]): Described {
  // A word that may be several takes two places, as the second may have another role.
  const placed = fields.flatMap((field) => (field.many ? [spelt(field), spelt(field)] : [spelt(field)]));
  const use = useOf(placed);
  const program = baseName(fields[0]?.text ?? "");
  const valueAt = ({ text, known, word }: Argument): Value =>
    known === "text" ? oneOf([text]) : namesIn(placed[word], program);
  const folders = use.folders.reduce((from, to) => moved(shell, from, valueAt(to)), foldersOf(shell));

  const files: FileUse[] = [];
  const isGuess = use.files.length > 0 && !hasKnownOperands(placed);
  for (const file of use.files) {
    const { action, recursive } = file;
    if (action === "name" || (program === "find" && action === "delete")) continue;
    files.push({ action, value: valueAt(file), folders, recursive, isGuess });
  }
  if (PLACES.test(program)) files.push(...landings(shell, files));
  if (use.search) {
    const { folders: below, ...search } = use.search;
    for (const folder of below) files.push({ action: "read", value: valueAt(folder), folders, search });
  }
  if (use.readsListed) files.push({ action: "read", value: ANYTHING, folders });
  const output = outputOf(shell, placed, use, folders, valueAt);
  // What find deletes is what it would have printed.
  if (program === "find" && fields.some(({ text }) => text === "-delete"))
    files.push({ action: "delete", value: output, folders });
  return { words: shown(placed, use), files, output };
}

/** To the table, an unknown word in double quotes is one word. */
function spelt(field: Field): Field {
  if (field.known === "text") return field;
  const text = field.text.replaceAll('"', "'");
  const [, start = "", rest = ""] = /^([\w./:=%+,-]*)(.*)$/s.exec(text) ?? [];
  return { ...field, text: field.many ? text : `${start}"${rest.replaceAll("@", "%40")}"` };
}

/** The table takes a known word apart, as in `HEAD:file`. One that has several values is done here. */
function namesIn(field: Field | undefined, program: string): Value {
  if (!field) return ANYTHING;
  const { value, known } = field;
  const inner = value.texts.flatMap((text) => /^[^:=@]*[:=@]+(.+)$/s.exec(text)?.[1] ?? []);
  const isPattern = program === "git" && value.texts.some((text) => /[*?[]|^:/.test(text));
  const isOpen = isPattern || (known === "nothing" && !isNumber(value));
  return either(value, isOpen ? { ...ANYTHING, texts: inner } : oneOf(inner));
}

/** A file that is put into a folder keeps its name. */
function landings(shell: Shell, files: readonly FileUse[]): FileUse[] {
  const target = files.find(({ action }) => action === "write");
  if (!target) return [];
  const isFolder = (text: string): boolean =>
    couldBeFile(text) && target.folders.texts.some((cwd) => shell.disk.entry(text, cwd)?.kind === "folder");
  const names = files.flatMap(({ action, value }) =>
    action === "read" ? value.texts.map((text) => basename(text)) : [],
  );
  shell.spend(names.length * target.value.texts.length);
  const texts = target.value.texts
    .filter(isFolder)
    .flatMap((folder) => names.map((name) => `${folder}/${name}`));
  return [{ ...target, value: oneOf(texts) }];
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
