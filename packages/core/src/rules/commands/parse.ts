import type { Argument, Flag, FlagKind, Invocation, Program, Role, Table } from "./program.ts";
import { flagPart, isSingle, type Word } from "./words.ts";

type Kinds = ReadonlyMap<string, FlagKind>;

/** A row, ready for use, with what it takes over from the command above it. */
interface Level {
  readonly program: Program;
  readonly kinds: Kinds;
  readonly style: Program["style"];
  readonly below: Map<Program, Level>;
}

const FLAG = /^(!{0,2})([^=?>]+|\?)(==|=|\?|>)?(.*)$/;
const UNLISTED: Program = {};
const levels = new WeakMap<Program, Level>();
const variations = new WeakMap<Program, (readonly [string[], NonNullable<Program["when"]>[string]])[]>();
const indexes = new WeakMap<Table, Map<string, readonly [string, Program]>>();

/** The row that has this among its names, and its first name. */
export function lookUp(table: Table, name: string): readonly [string, Program] | undefined {
  let index = indexes.get(table);
  if (!index) {
    index = new Map();
    for (const [key, program] of Object.entries(table)) {
      const names = key.split("|");
      for (const each of names) index.set(each, [names[0] ?? each, program]);
    }
    indexes.set(table, index);
  }
  return index.get(name);
}

function levelOf(program: Program, above?: Level): Level {
  const cache = above?.below ?? levels;
  const cached = cache.get(program);
  if (cached) return cached;
  const kinds = new Map(above?.program.leading ? [] : above?.kinds);
  for (const text of program.flags?.match(/\S+/g) ?? []) {
    const [, mark, names = "", sign, rest] = FLAG.exec(text) ?? [];
    const kind = {
      names: names.split("|"),
      mark: mark || undefined,
      ...(sign === ">"
        ? { role: "text", means: rest?.split(",") }
        : { role: (rest || "text") as Role, takes: sign }),
    } as FlagKind;
    for (const name of kind.names) kinds.set(name, kind);
  }
  const level = { program, kinds, style: program.style ?? above?.style, below: new Map() };
  cache.set(program, level);
  return level;
}

/** Takes a command apart by a row of the table. The first word is the program's name. */
export function parseCommand(words: readonly Word[], program: Program = UNLISTED): Invocation {
  let level = levelOf(program);
  const [path, operands, flags]: [Argument[], Argument[], Flag[]] = [[], [], []];
  let flagsEnd = words.length;
  let at = 1;

  const next = (): Argument[] => {
    const word = words[at];
    return word ? [{ text: word.text, known: word.known, many: word.many, word: at++ }] : [];
  };

  const add = (
    name: string,
    kind: FlagKind | undefined,
    guessed: boolean,
    word: number,
    attached?: string,
  ): void => {
    const values: Argument[] =
      attached === undefined
        ? []
        : [{ text: attached, known: words[word]?.known ?? "text", many: false, word }];
    if (kind?.role === "command") {
      while (at < words.length && !endsCommand(values)) values.push(...next());
    } else {
      if (kind?.takes?.startsWith("=") && attached === undefined) values.push(...next());
      if (kind?.takes === "==") values.push(...next());
    }
    if (kind?.role === "last") flagsEnd = at;
    const isHarmless =
      values[0]?.known === "text" && level.program.harmless?.test(`${name}=${values[0].text}`);
    const own = kind && isHarmless ? { ...kind, mark: undefined } : kind;
    for (const each of kind?.means?.map((meant) => level.kinds.get(meant)) ?? [own]) {
      flags.push({ names: each?.names ?? [name], kind: each, guessed, values, word, depth: path.length });
    }
  };

  const addLong = (text: string, word: number): void => {
    const sign = text.indexOf("=");
    const name = sign < 0 ? text : text.slice(0, sign);
    // `--f` is not `-f`.
    const exact = name.length > 1 || level.style === "words" ? level.kinds.get(name) : undefined;
    const kind = exact ?? (level.style || !name ? undefined : completed(name, level.kinds));
    add(name, kind, kind !== exact, word, sign < 0 ? undefined : text.slice(sign + 1));
  };

  const addBundle = (text: string, word: number, dashless: boolean): void => {
    let guessed = false;
    for (let i = 0; i < text.length; i++) {
      const letter = text.charAt(i);
      const kind = level.kinds.get(letter);
      const rest = text.slice(i + 1);
      if (!dashless && rest && (kind?.takes || rest[0] === "=")) {
        add(letter, kind, guessed, word, level.style || !kind?.takes ? rest.replace(/^=/, "") : rest);
        return;
      }
      add(letter, kind, guessed || (!kind && text.length > 1), word);
      // What follows a letter that the table lacks may be its value.
      guessed ||= !kind;
    }
  };

  while (at < words.length) {
    const [argument] = next() as [Argument];
    const { text, known, word } = argument;
    if (word < flagsEnd && (known === "text" || flagPart(argument))) {
      if (text === "--") {
        // Where flags are words, as in find, more of them follow.
        if (level.style !== "words" || level.program.stops) flagsEnd = at;
        continue;
      }
      if (/^\+[\w.-]+$/.test(text) && word === 1 && level.kinds.has("+")) {
        add("+", level.kinds.get("+"), false, word, text.slice(1));
        continue;
      }
      const dashed = text.length > 1 && text[0] === "-";
      if (dashed || (word === 1 && program.dashless)) {
        if (text.startsWith("--")) addLong(text.slice(2), word);
        else if (/^-\d+$/.test(text) && level.kinds.has("#"))
          add("#", level.kinds.get("#"), false, word, text.slice(1));
        else if (level.style === "words" || isOneWord(text, level)) addLong(text.slice(1), word);
        else addBundle(dashed ? text.slice(1) : text, word, !dashed);
        continue;
      }
    }
    const { sub, short, stops } = level.program;
    if (sub && known === "text" && operands.length === 0) {
      for (const step of short && Object.hasOwn(short, text) ? (short[text]?.split(" ") ?? []) : [text]) {
        const [name, row] = lookUp(level.program.sub ?? sub, step) ?? [step, UNLISTED];
        path.push({ ...argument, text: name });
        level = levelOf(row, level);
      }
    } else {
      operands.push(argument);
      if (stops && known !== "nothing") flagsEnd = Math.min(flagsEnd, at);
    }
  }

  const values = new Set(flags.flatMap((flag) => flag.values.filter(isSingle).map(({ word }) => word)));
  const open = words.flatMap((it, word) => {
    if (it.known !== "nothing" || values.has(word)) return [];
    return word < flagsEnd ? [{ ...it, word }] : [];
  });
  const unlisted = level.program === UNLISTED;
  const call = {
    words,
    root: program,
    program: level.program,
    unlisted,
    path,
    flags,
    operands,
    flagsEnd,
    open,
    kinds: level.kinds,
  };
  for (const name of level.program.implies?.(call) ?? []) add(name, level.kinds.get(name), false, 0);
  call.program = varied(level.program, flags, path.length);
  return call;
}

/** With no flags to go by, `-auto-approve` is taken for one flag, and `-rf` for two. npm takes `-script-shell` too. */
function isOneWord(text: string, { kinds }: Level): boolean {
  const name = /^-([a-z][a-z-]{3,})(?:=|$)/.exec(text)?.[1];
  if (!name) return false;
  return kinds.size === 0 ? name.length > 4 : (kinds.get(name) ?? completed(name, kinds))?.mark === "!!";
}

function endsCommand(values: readonly Argument[]): boolean {
  const last = values.at(-1);
  return last?.known === "text" && (last.text === ";" || (last.text === "+" && values.at(-2)?.text === "{}"));
}

/** The one long flag that starts so. */
function completed(start: string, kinds: Kinds): FlagKind | undefined {
  const found = new Set<FlagKind>();
  for (const [name, kind] of kinds) if (name.length > 1 && name.startsWith(start)) found.add(kind);
  return found.size === 1 ? [...found][0] : undefined;
}

function varied(program: Program, flags: readonly Flag[], depth: number): Program {
  if (!program.when || flags.length === 0) return program;
  const present = new Set(flags.flatMap((flag) => (flag.depth === depth ? flag.names : [])));
  let result = program;
  const changes =
    variations.get(program) ??
    Object.entries(program.when).map(([names, change]) => [names.split("|"), change] as const);
  variations.set(program, changes);
  for (const [names, change] of changes) {
    if (!names.some((name) => present.has(name))) continue;
    const search = change.search ? { ...result.search, ...change.search } : (change.search ?? result.search);
    result = { ...result, ...change, search };
  }
  return result;
}
