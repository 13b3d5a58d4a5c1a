import { membersOf } from "../syntax/tree.ts";
import { type Document, replacement } from "./document.ts";

const KEY = "autent-was-";
const LINE = "#autent-was: ";
const BLOCK = "/*autent-was: ";

/** Hides from the host a key that a wrapped entry can't have: in a comment if one can hold it, or else under another name. */
export function setAside(document: Document, path: readonly string[], name: string): void {
  const member = document.member(path, name);
  if (!member) return;
  if (!member.inBraces) {
    document.apply(
      member.parts.map((part) =>
        replacement(part, LINE + document.source(part).replaceAll("\n", `\n${LINE}`)),
      ),
    );
  } else if (document.host.syntax === "jsonc" && !document.source(member).includes("*/")) {
    const comma = document.commaAfter(member) ?? document.commaBefore(member);
    const spans =
      comma?.start === member.end
        ? [{ start: member.start, end: comma.end }]
        : comma
          ? [member, comma]
          : [member];
    document.apply(spans.map((span) => replacement(span, `${BLOCK}${document.source(span)}*/`)));
  } else document.apply(document.rename(member, KEY + name));
}

/** Brings back all that was set aside. TOML's tables may be anywhere, so this is for a whole file. */
export function bringBack(document: Document, paths: readonly string[][]): void {
  const renamed = paths
    .flatMap((path) => membersOf(document.at(path)))
    .filter(({ name }) => name.startsWith(KEY));
  document.apply([
    ...renamed.flatMap((member) => document.rename(member, member.name.slice(KEY.length))),
    ...document.tree.comments.flatMap((comment) => {
      const text = document.source(comment);
      if (text.startsWith(BLOCK)) return [replacement(comment, text.slice(BLOCK.length, -2))];
      // An editor may have trimmed the space from a line that was empty.
      return `${text} `.startsWith(LINE) ? [replacement(comment, text.slice(LINE.length))] : [];
    }),
  ]);
}
