import { AutentError } from "@autent/core";
import type { Host } from "../config/hosts.ts";
import type { HostConfig } from "../config/read-config.ts";
import { type Member, type Span, type Tree, type Value, valueAt } from "../syntax/tree.ts";

export interface Edit extends Span {
  text: string;
}

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

export function replacement({ start, end }: Span, text = ""): Edit {
  return { start, end, text };
}

/**
 * A config's text under edit. Each edit that adds has one that takes away exactly the same characters,
 * so a file can be given back as it was with nothing kept elsewhere.
 */
export class Document {
  readonly host: Host;
  text: string;
  tree: Tree;
  readonly #config: HostConfig;

  constructor(config: HostConfig) {
    this.#config = config;
    this.host = config.host;
    this.text = config.text;
    this.tree = this.#parse();
  }

  get isToml(): boolean {
    return this.#config.syntax.name === "toml";
  }

  /** Makes the edits, which must not overlap. Values and members from before are out of date after it. */
  apply(edits: readonly Edit[]): void {
    if (edits.length === 0) return;
    for (const { start, end, text } of [...edits].sort((a, b) => b.start - a.start || b.end - a.end))
      this.text = this.text.slice(0, start) + text + this.text.slice(end);
    this.tree = this.#parse();
  }

  at(path: readonly string[]): Value {
    return valueAt(this.tree.root, ...path) as Value;
  }

  member(path: readonly string[], name: string): Member | undefined {
    return valueAt(this.tree.root, ...path)?.members?.get(name);
  }

  source({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  refusal(cause: string): AutentError {
    return new AutentError("invalid_input", `${this.#config.file} is unchanged: ${cause}.`);
  }

  /** Keeps the quotes that the key has. */
  rename({ keys }: Member, name: string): Edit[] {
    return keys.map((key) => {
      const mark = /^["']/.exec(this.source(key))?.[0] ?? "";
      return replacement(key, mark + name + mark);
    });
  }

  pair(name: string, value: string): string {
    return this.isToml ? `${name} = ${value}` : `"${name}": ${value}`;
  }

  /** Adds members after `member`, laid out as it is. */
  addAfter(member: Member, pairs: readonly string[]): Edit {
    const dotted = this.text.slice(member.start, member.keys[0].start);
    const gap = this.#lineBreakBefore(member.start) ?? (member.inBraces ? " " : "\n");
    return insertion(
      member.end,
      pairs.map((pair) => `${member.inBraces ? "," : ""}${gap}${dotted}${pair}`).join(""),
    );
  }

  remove(member: Member): Edit[] {
    const start = this.#spaceBefore(member.start);
    const { end } = member;
    if (!member.inBraces) {
      return member.parts.map((part) =>
        replacement({ start: part.start - (this.#lineBreakBefore(part.start)?.length ?? 0), end: part.end }),
      );
    }
    if (this.commaBefore(member)?.end === start) return [replacement({ start: start - 1, end })];
    const comma = this.commaAfter(member) ?? this.commaBefore(member);
    return [replacement(member), ...(comma ? [replacement(comma)] : [])];
  }

  prepend({ start, items: [first] = [] }: Value, literals: readonly string[]): Edit {
    const text = literals.join(", ");
    if (!first) return insertion(start + 1, text);
    return insertion(first.start, `${text},${this.#lineBreakBefore(first.start) ?? " "}`);
  }

  /** Takes items from a list, and leaves any comment among them. */
  drop(items: readonly Value[]): Edit[] {
    return items.flatMap((item) => {
      const comma = this.commaAfter(item);
      if (!comma) return [replacement(item)];
      let end = comma.end;
      while (/\s/.test(this.text[end] ?? "")) end++;
      return [replacement(item), replacement({ start: comma.start, end })];
    });
  }

  commaAfter({ end }: Span): Span | undefined {
    return this.#comma(end, 1);
  }

  commaBefore({ start }: Span): Span | undefined {
    return this.#comma(start - 1, -1);
  }

  #comma(from: number, step: 1 | -1): Span | undefined {
    const isBlank = (at: number): boolean =>
      /\s/.test(this.text[at] ?? "") || this.tree.comments.some(({ start, end }) => start <= at && at < end);
    let at = from;
    while (isBlank(at)) at += step;
    return this.text[at] === "," ? { start: at, end: at + 1 } : undefined;
  }

  #spaceBefore(offset: number): number {
    let at = offset;
    while (/\s/.test(this.text[at - 1] ?? "")) at--;
    return at;
  }

  /** The line break and the indentation, if nothing else is before `offset` on its line. */
  #lineBreakBefore(offset: number): string | undefined {
    return /(\r\n?|\n)[ \t]*$/.exec(this.text.slice(this.#spaceBefore(offset), offset))?.[0];
  }

  #parse(): Tree {
    return this.#config.syntax.parse(this.text, (_, cause) => {
      throw this.refusal(`it must be edited by hand, since after autent's edit ${cause}`);
    });
  }
}
