import { commandId, type Word } from "@autent/core/internal";
import { sha256 } from "@autent/core/util";

const size = (words: readonly Word[]): number => Buffer.byteLength(commandId(words));

/** Stands for words that don't fit. Being unknown, it can't make a command seem more harmless than it is. */
function digestOf(words: readonly Word[], kept: number): Word {
  const start = [...(words[0]?.text ?? "").slice(0, kept)].join("").toWellFormed();
  const couldBeFlag = words.some(({ text, known }) => known === "nothing" || text.startsWith("-"));
  return { text: `${start}…${sha256(JSON.stringify(words))}`, known: couldBeFlag ? "nothing" : "operand" };
}

/** A command's id within so many bytes, or undefined if it can't be had. No two commands share one. */
export function idWithin(words: readonly Word[], bytes: number): string | undefined {
  const whole = commandId(words);
  if (Buffer.byteLength(whole) <= bytes) return whole;
  const short = words.flatMap((word, at): Word[] => {
    if (at === 0 || word.text.length <= 200) return [word];
    // The flag stays in view, and its value could be anything.
    const flag = word.known === "text" ? /^--[\w-]+=/.exec(word.text)?.[0] : undefined;
    return flag ? [{ text: flag, known: "text" }, digestOf([word], 60)] : [digestOf([word], 60)];
  });
  if (size(short) <= bytes) return commandId(short);

  let room = bytes / 2;
  const cut = short.findIndex((word) => {
    room -= size([word]) + 1;
    return room < 0;
  });
  const rest = short.slice(cut);
  const flags = [
    ...new Set(
      rest.filter(({ text, known }) => known === "text" && text.startsWith("-")).map(({ text }) => text),
    ),
  ];
  // Flags that come late are kept, so that a deny on one still holds.
  const late = flags.slice(0, 16).map((text): Word => ({ text, known: "text" }));
  const id = commandId([...short.slice(0, cut), digestOf(rest, 0), ...late]);
  return cut > 0 && Buffer.byteLength(id) <= bytes ? id : undefined;
}
