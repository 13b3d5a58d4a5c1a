import { commandMatcher } from "../../src/rules/commands/matcher.ts";
import { commandId } from "../../src/rules/commands/words.ts";

/** Words apart by spaces. Single quotes make a literal, `$X` and `"$X"` are unknown, and `<x>` is an unknown operand. */
export function words(line) {
  return line.match(/'[^']*'|\S+/g).map((text) => {
    if (text[0] === "'") return { text: text.slice(1, -1), known: "text" };
    if (/".*\$.*"/.test(text)) return { text: text.replaceAll('"', ""), known: "nothing", many: false };
    return { text, known: text.includes("$") ? "nothing" : text[0] === "<" ? "operand" : "text" };
  });
}

export const idOf = (line) => commandId(words(line));
export const allows = (entry, line) => commandMatcher([entry], false).test(idOf(line));
export const lines = (text) => text.split(/\n| {2,}/).filter((line) => line.trim());

export function restricts(entry, line) {
  if (commandMatcher([entry], true, true).test(idOf(line))) return "surely";
  return commandMatcher([entry], true).test(idOf(line)) ? "possibly" : "not";
}
