const SEQUENCE = /^(?:(-?\d{1,9})\.\.(-?\d{1,9})|([a-zA-Z])\.\.([a-zA-Z]))(?:\.\.(-?\d{1,9}))?$/;
const MOST_WORDS = 1024;
const LONGEST = 4096;

/**
 * The words that braces make of one, or undefined if they are too many. A token is one unquoted
 * character, or anything else that stays whole.
 */
export function expandBraces<Whole>(tokens: readonly (string | Whole)[]): (string | Whole)[][] | undefined {
  if (tokens.length > LONGEST || tokens.filter((token) => token === "{").length > 64) return undefined;
  for (let open = tokens.indexOf("{"); open >= 0; open = tokens.indexOf("{", open + 1)) {
    // Bash leaves a leading `{}` alone, for the sake of find.
    if (open === 0 && tokens[1] === "}") continue;
    const group = groupAt(tokens, open);
    if (!group) continue;
    const tails = expandBraces(tokens.slice(group.close + 1));
    if (!group.choices || !tails) return undefined;
    const words: (string | Whole)[][] = [];
    for (const choice of group.choices) {
      const middles = expandBraces(choice);
      if (!middles || words.length + middles.length * tails.length > MOST_WORDS) return undefined;
      for (const middle of middles) {
        for (const tail of tails) words.push([...tokens.slice(0, open), ...middle, ...tail]);
      }
    }
    return words;
  }
  return [[...tokens]];
}

function groupAt<Whole>(
  tokens: readonly (string | Whole)[],
  open: number,
): { close: number; choices: (string | Whole)[][] | undefined } | undefined {
  const choices: (string | Whole)[][] = [];
  for (let at = open + 1, from = at, depth = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token === "{") depth++;
    else if (token === "}" && depth > 0) depth--;
    else if (token === "," && depth === 0) {
      choices.push(tokens.slice(from, at));
      from = at + 1;
    } else if (token === "}") {
      const last = tokens.slice(from, at);
      if (choices.length > 0) return { close: at, choices: [...choices, last] };
      // With no comma yet, bash goes on to a later brace: `{a},b}` is `a}` and `b`.
      const text = last.map((each) => (typeof each === "string" ? each : "?")).join("");
      if (SEQUENCE.test(text)) return { close: at, choices: sequence(text) };
      // What bash makes of a broken sequence depends on its version.
      if (text.includes("..") && tokens.includes(",", open)) return { close: at, choices: undefined };
    }
  }
  return undefined;
}

function sequence(text: string): string[][] | undefined {
  const [, first, last, firstLetter = "", lastLetter = "", by] = SEQUENCE.exec(text) ?? [];
  const from = first ? Number(first) : firstLetter.charCodeAt(0);
  const to = last ? Number(last) : lastLetter.charCodeAt(0);
  const step = (Math.abs(Number(by ?? 1)) || 1) * (to < from ? -1 : 1);
  const length = Math.floor((to - from) / step) + 1;
  // Between "Z" and "a" lie a backslash and a backtick, which bash would go on to read.
  if (length > MOST_WORDS || firstLetter < "a" !== lastLetter < "a") return undefined;
  const ends = [first ?? "", last ?? ""];
  const width = ends.some((end) => /^-?0\d/.test(end)) ? Math.max(...ends.map((end) => end.length)) : 0;
  return Array.from({ length }, (_, index) => {
    const value = from + index * step;
    if (!first) return [String.fromCharCode(value)];
    return [
      ...(value < 0 ? `-${String(-value).padStart(width - 1, "0")}` : String(value).padStart(width, "0")),
    ];
  });
}
