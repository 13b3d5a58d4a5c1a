// A pattern is a shell glob in which each character that was quoted has a backslash before it.

const CLASSES: Readonly<Record<string, string>> = {
  alnum: "\\p{L}\\p{N}",
  alpha: "\\p{L}",
  blank: " \\t",
  digit: "0-9",
  lower: "\\p{Ll}",
  punct: "\\p{P}\\p{S}",
  space: "\\s",
  upper: "\\p{Lu}",
  xdigit: "0-9a-fA-F",
};
const TOKEN = /\[[!^]?(?:\[:\w+:\]|\\.|[^\\])(?:\[:\w+:\]|\\.|[^\]\\])*\]|\\.|./gsu;
const MEMBER = /\[:(\w+):\]|\\?(.)(?:-\\?(.))?/gsu;
const LONGEST = 512;

export const quotePattern = (text: string): string => text.replace(/[\\*?[\]!^-]/g, "\\$&");
export const unquotePattern = (pattern: string): string => pattern.replace(/\\(.)/gs, "$1");

export function hasWildcard(pattern: string): boolean {
  const bare = pattern.replace(/\\./gs, "_");
  const open = bare.indexOf("[");
  return /[*?]/.test(bare) || (open >= 0 && bare.includes("]", open + 2));
}

/** Undefined for a pattern whose meaning depends on the locale, or on which shell reads it. */
export function matcherOf(pattern: string): ((text: string) => boolean) | undefined {
  const unnamed = pattern.replace(/\[:(\w+):\]/g, (all, name) => (Object.hasOwn(CLASSES, name) ? "" : all));
  if (pattern.length > LONGEST || /\[.*\[[.=:]/s.test(unnamed)) return undefined;
  if ((pattern.match(/\[:/g) ?? []).length > 8) return undefined;
  const tests = (pattern.match(TOKEN) ?? []).map(testOf);
  // One place to go back to is enough, so no pattern takes long.
  return (text) => {
    const letters = [...text];
    let [at, next, star, resume] = [0, 0, -1, 0];
    while (at < letters.length) {
      const test = tests[next];
      if (test === "*") [star, resume] = [++next, at];
      else if (test?.(letters[at] as string)) [at, next] = [at + 1, next + 1];
      else if (star < 0) return false;
      else [at, next] = [++resume, star];
    }
    return tests.slice(next).every((test) => test === "*");
  };
}

function testOf(token: string): "*" | ((letter: string) => boolean) {
  if (token === "*") return token;
  if (token === "?") return () => true;
  if (token.length < 3 || !token.startsWith("[")) {
    const wanted = unquotePattern(token);
    return (letter) => letter === wanted;
  }
  const isNegated = /^\[[!^]/.test(token);
  const code = (letter: string): string => `\\u{${letter.codePointAt(0)?.toString(16)}}`;
  const members = [...token.slice(isNegated ? 2 : 1, -1).matchAll(MEMBER)].map(
    ([, name, from = "", to = from]) => {
      if (name) return Object.hasOwn(CLASSES, name) ? CLASSES[name] : "";
      return (from.codePointAt(0) ?? 0) <= (to.codePointAt(0) ?? 0) ? `${code(from)}-${code(to)}` : "";
    },
  );
  const set = new RegExp(`[${isNegated ? "^" : ""}${members.join("")}]`, "u");
  return (letter) => set.test(letter);
}
