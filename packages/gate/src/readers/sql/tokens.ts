/** How MySQL and SQLite differ in cutting text into tokens. */
export interface Lexicon {
  /** `\` can escape a quote, `#` starts a comment, and `--` starts one only before a space. */
  isMysql: boolean;
}

export interface Token {
  /** A `word` may be a keyword. A `name` or a `text` can't be, and a `group` is in parentheses. */
  kind: "word" | "name" | "text" | "value" | "symbol" | "group";
  /** For a word, in ASCII lower case, and for a symbol. It is empty for the rest. */
  key: string;
  /** As written, less its quotes. */
  text: string;
  items?: Token[];
}

const MAX_DEPTH = 100;

const SPACE = /[ \t\r\n\f]+/y;
const WORD = /[\p{L}_][\p{L}\p{M}\p{N}_$]*/uy;
const NUMBER = /0x[\da-f]+|0b[01]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|\?\d*/iy;
const MYSQL_VARIABLE = /@@?[\w.$]+/y;
const SQLITE_VARIABLE = /[:@$]\w+/y;
/** Engines disagree on where `1from`, `1.e(`, `?a` and `$a(` end. */
const RUNS_ON = /[\p{L}\p{M}\p{N}_$.(:]/uy;
const SYMBOLS = "+-*/%=<>!~&|^,.;";
/** Line breaks that only some readers of a comment know. */
const ODD_BREAK = /\r(?!$)|[\0\v\f\u0085\u2028\u2029]/;
/** After a dot a word is a name, but these would hide a table if an engine took them as keywords. */
const NEVER_NAMES = /^(from|join|straight_join|select|table|in|into|nextval)$/;
const CLOSING: Readonly<Record<string, string>> = { "'": "'", '"': '"', "`": "`", "[": "]" };

/**
 * Cuts text as the engine does by default. `unclear` is called where a setting, a version or a
 * client could cut it otherwise, or where it is malformed.
 */
export function tokenize(text: string, { isMysql }: Lexicon, unclear: () => void): Token[] {
  const top: Token[] = [];
  const open: Token[][] = [];
  let list = top;
  let at = 0;

  const add = (kind: Token["kind"], written: string, key = ""): void => {
    list.push({ kind, key, text: written });
  };

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return undefined;
    const found = text.slice(at, pattern.lastIndex);
    at = pattern.lastIndex;
    return found;
  }

  /** Moves past the next `end`, or to the end of the text, and gives what lay before. */
  function until(end: string): string {
    const found = text.indexOf(end, at);
    const passed = text.slice(at, found < 0 ? undefined : found);
    at += passed.length + end.length;
    return passed;
  }

  function comment(): boolean {
    if (text.startsWith("/*", at)) {
      at += 2;
      // MySQL runs what stands in /*! */ and /*M! */, and obeys /*+ */.
      if (isMysql && take(/(M?!\d*|\+)/iy)) unclear();
      else if (/\/\*|\/$|\0/.test(until("*/")) || at > text.length) unclear();
      return true;
    }
    const isDashes = text.startsWith("--", at);
    if (isMysql && isDashes && /[^ \t\r\n]/.test(text[at + 2] ?? " ")) {
      unclear();
      return false;
    }
    if (!isDashes && !(isMysql && text[at] === "#")) return false;
    if (ODD_BREAK.test(until("\n")) || !isDashes) unclear();
    return true;
  }

  function quoted(quote: string, closing: string): void {
    const start = ++at;
    const escapes = isMysql && quote !== "`";
    for (; at < text.length; at++) {
      if (escapes && text[at] === "\\") {
        // NO_BACKSLASH_ESCAPES would end the text at this quote, and GBK can swallow the backslash.
        if (text[at + 1] === closing || text.charCodeAt(at - 1) > 127) unclear();
        at++;
      } else if (text[at] === closing) {
        if (text[at + 1] !== quote || quote === "[") break;
        at++;
      }
    }
    const inner = text.slice(start, at);
    if (at++ >= text.length || inner.includes("\0") || (isMysql && quote === "[")) unclear();
    // Under ANSI_QUOTES "a" is a name, and otherwise text, which can't stand where a table does.
    add(quote === "'" ? "text" : "name", inner.replaceAll(closing + closing, closing));
  }

  function word(): boolean {
    const found = take(WORD);
    if (found === undefined) return false;
    // Unicode's own folding would turn the Kelvin sign into a k.
    const key = /^[\w$]+$/.test(found) ? found.toLowerCase() : found;
    const isName = list.at(-1)?.key === ".";
    if (isName && NEVER_NAMES.test(key)) unclear();
    if (isName) add("name", found);
    else add("word", found, key);
    return true;
  }

  function value(): boolean {
    const found = take(NUMBER) ?? take(isMysql ? MYSQL_VARIABLE : SQLITE_VARIABLE);
    if (found === undefined) return false;
    RUNS_ON.lastIndex = at;
    if (RUNS_ON.test(text)) unclear();
    add("value", found);
    return true;
  }

  function symbol(char: string): void {
    at++;
    if (char === "(" && open.length < MAX_DEPTH) {
      const items: Token[] = [];
      list.push({ kind: "group", key: "", text: "", items });
      open.push(list);
      list = items;
    } else if (char === ")" && open.length > 0) list = open.pop() ?? top;
    else if (SYMBOLS.includes(char) && (char !== ";" || list === top)) add("symbol", char, char);
    else unclear();
  }

  while (at < text.length) {
    if (take(SPACE) || word() || comment() || value()) continue;
    const char = text.charAt(at);
    const closing = CLOSING[char];
    if (closing) quoted(char, closing);
    else symbol(char);
  }
  if (open.length > 0) unclear();
  return top;
}
