import type { Name } from "./findings.ts";
import type { Token } from "./tokens.ts";
import { words } from "./words.ts";

/** Keywords that can't be a table's name unless they are quoted. */
const RESERVED = words(
  "as from group having in into join limit on order select set table union using values where",
);

/** A place in a list of tokens. */
export class Cursor {
  readonly #tokens: readonly Token[];
  #at = 0;

  constructor(tokens: readonly Token[] = []) {
    this.#tokens = tokens;
  }

  get done(): boolean {
    return this.#at >= this.#tokens.length;
  }

  peek(ahead = 0): Token | undefined {
    return this.#tokens[this.#at + ahead];
  }

  /** The keyword or symbol there, or else the empty string. */
  key(ahead = 0): string {
    return this.peek(ahead)?.key ?? "";
  }

  next(): Token | undefined {
    return this.#tokens[this.#at++];
  }

  sees(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.key(ahead) === key);
  }

  /** Moves past these keywords or symbols, if they all come next. */
  take(...keys: string[]): boolean {
    const found = this.sees(...keys);
    if (found) this.#at += keys.length;
    return found;
  }

  /** Moves past any number of these, and gives those that it passed. */
  skip(keys: ReadonlySet<string>): string[] {
    const passed: string[] = [];
    while (keys.has(this.key())) passed.push(this.next()?.key ?? "");
    return passed;
  }

  /** Moves past parentheses, if they come next, and gives what is in them. */
  group(): Cursor | undefined {
    return this.peek()?.items && new Cursor(this.next()?.items);
  }

  /** One name. SQLite takes text in single quotes for one. */
  identifier(): string | undefined {
    const { kind, key, text } = this.peek() ?? {};
    const isName = kind === "name" || kind === "text" || (kind === "word" && !RESERVED.has(key ?? ""));
    return isName && text ? this.next()?.text : undefined;
  }

  /** `name` or `schema.name`. */
  name(): Name | undefined {
    const first = this.identifier();
    if (first === undefined) return undefined;
    if (!this.sees(".") || this.key(1) === "*") return { name: first };
    this.next();
    const name = this.identifier();
    return name === undefined || this.sees(".") ? undefined : { schema: first, name };
  }
}
