/** A set of the words in a text. `json{,b}_each` stands for `json_each` and `jsonb_each`. */
export function words(text: string): ReadonlySet<string> {
  return new Set(text.trim().split(/\s+/).flatMap(expand));
}

function expand(word: string): string[] {
  const [, before, choices, after] = /^(.*?)\{(.*?)\}(.*)$/.exec(word) ?? [];
  return choices === undefined ? [word] : choices.split(",").flatMap((it) => expand(before + it + after));
}
