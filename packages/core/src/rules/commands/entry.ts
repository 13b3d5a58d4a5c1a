import { wordsOf } from "./words.ts";

export const READ_ONLY = "read-only";

/** What is wrong with an entry of `commands`, and how to mend it. */
export function entryProblem(entry: string): string | undefined {
  if (entry === READ_ONLY) return undefined;
  if (entry.trim() === "") return "is empty; name a program, as in `git push`";
  if (/^\s*read[-_ ]?only(?:\s|$)/i.test(entry))
    return `is no program; write \`${READ_ONLY}\`, as an entry of its own`;
  const words = wordsOf(entry);
  if (words?.every(({ known }) => known === "text")) {
    const first = words[0]?.text ?? "";
    if (/^\w+=/.test(first)) return "sets a variable; start with the program";
    if (/^-|^$/.test(first)) return "names no program; start with one, as in `git push --force`";
    if (words.some(({ text }) => text.endsWith(",")))
      return "holds a comma; give each command an entry of its own";
    return undefined;
  }
  if (!/[*?]/.test(entry)) {
    return "holds shell syntax; give each command an entry of its own, with only its program, subcommands and flags, and put any other character in single quotes";
  }
  const start = /^([\w./=@%+, -]*[\w./])[ :]\*$/.exec(entry)?.[1];
  if (start) return `holds a wildcard; write \`${start}\`, which matches whatever follows`;
  return "holds a wildcard; write whole words, or match ids by a pattern with `resources: [{ type: command, id }]`";
}
