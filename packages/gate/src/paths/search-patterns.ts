import type { Pattern } from "@autent/core";
import { compilePattern, type IdPatterns, loosen, type Matcher } from "@autent/core/internal";

/** One id pattern of a rule or a scope, as a search uses it. */
export interface Watched {
  key: number;
  restricts: boolean;
  /** Whether it is matched against a loosened id. */
  isLoose: boolean;
  matcher: Matcher;
  /** Literal text that every match ends with. */
  ending: string;
  /** Literal text that every match holds, which is far cheaper to look for. */
  clue: string;
  /** It ends so that it matches all below whatever it matches. */
  isOpen: boolean;
}

/** Each is watched in its loose form too, which holds on some disks and for some names. */
export function watch({ restricted, allowed }: IdPatterns): Watched[] {
  const one = (pattern: Pattern, restricts: boolean, isLoose: boolean): Omit<Watched, "key"> => {
    const matcher = compilePattern(pattern, isLoose ? loosen : undefined);
    const { exact, rest = "**" } = typeof pattern === "string" ? { rest: pattern } : (pattern as Parts);
    const isOpen = matcher.kind === "any" || (exact === undefined && rest.endsWith("**"));
    const ending =
      loosen(exact ?? rest)
        .split(/[*?]/)
        .at(-1) ?? "";
    const pieces = (isLoose ? loosen(rest) : rest).split(/[*?/]/);
    const clue = pieces.findLast((piece) => piece !== "") ?? "";
    return { restricts, isLoose, matcher, ending, clue, isOpen };
  };
  return [
    ...restricted.flatMap((pattern) => [one(pattern, true, false), one(pattern, true, true)]),
    ...allowed.flatMap((pattern) => [one(pattern, false, false), one(pattern, false, true)]),
  ].map((each, key) => ({ ...each, key }));
}

type Parts = { exact?: string; rest?: string };

/** The ids of one file or folder: its own, and those that lead to it through links. */
export class Names {
  readonly ids: readonly string[];
  readonly #loose: readonly string[];

  constructor(ids: readonly string[]) {
    this.ids = ids;
    this.#loose = ids.map(loosen);
  }

  child(name: string): Names {
    return new Names(this.ids.map((id) => `${withSlash(id)}${name}`));
  }

  match({ matcher, isLoose, clue }: Watched): boolean {
    return (isLoose ? this.#loose : this.ids).some((id) => id.includes(clue) && matcher.test(id));
  }

  /** Whether the pattern could match something below. */
  couldHold({ matcher: { prefix, kind }, isLoose }: Watched): boolean {
    return (isLoose ? this.#loose : this.ids)
      .map(withSlash)
      .some((id) => prefix.startsWith(id) || (kind !== "exact" && id.startsWith(prefix)));
  }

  /** Whether the pattern matches all that is below. */
  liesIn(watched: Watched): boolean {
    return watched.isOpen && this.match(watched);
  }
}

const withSlash = (id: string): string => (id.endsWith("/") ? id : `${id}/`);

/** Whether one name could end with the pattern's ending and with one of these. */
export function sharesEnding({ ending }: Watched, endings: readonly string[]): boolean {
  // An accent may join the letter before it.
  return endings
    .map(loosen)
    .some((other) => /[^ -~]/.test(other + ending) || other.endsWith(ending) || ending.endsWith(other));
}
