/**
 * A word of a command. `known` is how much is known of it: its `text`; only that it is an `operand`, so no flag;
 * or `nothing`, so it may be any number of words of any kind. The text of an unknown word is its source.
 */
export interface Word {
  readonly text: string;
  readonly known: "text" | "operand" | "nothing";
  /** Of an unknown word, `false` says that it is surely one word, as in double quotes. */
  readonly many?: boolean;
}

// An id may be the raw text of a mapping that has no reader. So whatever is read here must mean no more to a
// shell than it does to us: an unknown word's source is quoted behind a mark, unless it is a plain variable or glob.
const BARE = /^[\w./:=@%+,-]+$/;
const GLOB = /^(?:~\/[\w./:=@%+,*?-]*|[\w./][\w./:=@%+,-]*[*?][\w./:=@%+,*?-]*)$/;
const ANY = /^(?:\$\w+|\*[\w./:=@%+,*?-]*)$/;
const QUOTED = /^"(\$\w+)"$/;
const MARKED = /^(--[\w-]+=)?(\^~|[\^~?])(?=\$?['"])/;
/** By what is known: the marks of any number of words, and of one. */
const MARKS = { operand: ["~", "^~"], nothing: ["?", "^"] } as const;
const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/u;
const ESCAPED = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}'\\]/gu;
const PIECE = /[\w./:=@%+,-]+|'([^']*)'|"([^"$`\\!]*)"|\$'([^']*)'|\\'/y;
const UNTIL_SPACE = /[^ ]*/y;

export function isSingle({ known, many }: Word): boolean {
  return known === "text" || many === false;
}

/** The `--flag=` that starts a word whose value alone is unknown. */
export function flagPart(word: Word): string {
  return (word.many === false && /^--[\w-]+=/.exec(word.text)?.[0]) || "";
}

/** The id of a command: its words with single spaces, quoted only where needed. */
export function commandId(words: readonly Word[]): string {
  return words.map(spell).join(" ");
}

function spell(word: Word): string {
  const { text, known, many } = word;
  if (known === "text") return BARE.test(text) ? text : quote(text);
  if (many !== false)
    return (known === "operand" ? GLOB : ANY).test(text) ? text : MARKS[known][0] + quote(text);
  if (known === "nothing" && QUOTED.test(`"${text}"`)) return `"${text}"`;
  const flag = flagPart(word);
  return flag + MARKS[known][1] + quote(text.slice(flag.length));
}

function quote(text: string): string {
  if (UNSEEN.test(text)) return `$'${text.replace(ESCAPED, escapeCharacter)}'`;
  if (text.includes("'") && !/["$`\\!]/.test(text)) return `"${text}"`;
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function escapeCharacter(character: string): string {
  if (character === "\n") return "\\n";
  const units = character.split("").map((unit) => unit.charCodeAt(0).toString(16).padStart(4, "0"));
  return units.map((unit) => `\\u${unit}`).join("");
}

/** The words of a command's id, or nothing if it is more than the words of one command. */
export function wordsOf(id: string): Word[] | undefined {
  const words: Word[] = [];
  for (let at = 0; at < id.length; at++) {
    if (id[at] === " ") continue;
    const read = wordAt(id, at);
    if (!read) return undefined;
    words.push(read.word);
    at = read.end;
  }
  return words.length > 0 ? words : undefined;
}

function wordAt(id: string, start: number): { word: Word; end: number } | undefined {
  UNTIL_SPACE.lastIndex = start;
  const plain = UNTIL_SPACE.exec(id)?.[0] ?? "";
  const kind = BARE.test(plain) ? "text" : GLOB.test(plain) ? "operand" : ANY.test(plain) && "nothing";
  if (kind) return { word: { text: plain, known: kind }, end: start + plain.length };

  const variable = QUOTED.exec(plain)?.[1];
  if (variable) return { word: { text: variable, known: "nothing", many: false }, end: start + plain.length };

  const [opening = "", flag = "", mark] = MARKED.exec(plain) ?? [];
  let text = flag;
  let end = start + opening.length;
  for (; end < id.length && id[end] !== " "; end = PIECE.lastIndex) {
    PIECE.lastIndex = end;
    const [piece, single, double, escaped] = PIECE.exec(id) ?? [];
    if (piece === undefined) return undefined;
    if (escaped === undefined) text += single ?? double ?? (piece === "\\'" ? "'" : piece);
    else if (/\\(?!n|u[\da-f]{4})/.test(escaped)) return undefined;
    else text += escaped.replace(/\\n|\\u(.{4})/g, unescapeCharacter);
  }
  if (!mark) return { word: { text, known: "text" }, end };
  const word: Word = {
    text,
    known: mark.endsWith("~") ? "operand" : "nothing",
    ...(mark[0] === "^" && { many: false }),
  };
  // Spelled any other way, a shell could see a flag where we see none, or the reverse.
  return flagPart(word) === flag ? { word, end } : undefined;
}

function unescapeCharacter(_: string, code: string | undefined): string {
  return code ? String.fromCharCode(Number.parseInt(code, 16)) : "\n";
}
