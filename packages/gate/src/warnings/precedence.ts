import type { Rule } from "@autent/core";
import type { Catalogue } from "./catalogue.ts";
import { covers, intersects } from "./compare.ts";
import { FIELDS, type Outline, REQUEST_FIELDS, SUBJECT_FIELDS } from "./outline.ts";
import { OutlineIndex } from "./outline-index.ts";

const STRICTNESS = { allow: 0, ask: 1, deny: 2 } as const;

function lead(a: Outline, b: Outline): number {
  return a.priority - b.priority || STRICTNESS[a.rule.effect] - STRICTNESS[b.rule.effect];
}

const lastName = ({ id }: Outline): string => /\/([^/]+)$/.exec(id?.[0]?.source ?? "")?.[1] ?? "*";

/** An allow on one file name, misses a deny on another, and is plainly meant beside one on a pattern such as `.env.*`. */
function isException(allow: Outline, deny: Outline): boolean {
  const isLiteral = !/[*?]/.test(lastName(allow)) && /[^*?]/.test(lastName(deny));
  return isLiteral && lastName(allow) !== lastName(deny) && allow.type?.[0]?.prefix === "path";
}

/** Compares a policy's rules with each other. */
export class Precedence {
  readonly #catalogue: Catalogue;
  readonly #strongestFirst: OutlineIndex;
  readonly #denies: OutlineIndex;
  readonly #lowestDeny: number;
  /** Rules that differ only in their conditions can't be indexed, so the work has a linear bound too. */
  #steps: number;

  /** `rivalsOnly` says that the rules which will be asked about are not among `outlines`. */
  constructor(outlines: readonly Outline[], catalogue: Catalogue, rivalsOnly = false) {
    const ranked = outlines.toSorted((a, b) => lead(b, a));
    const weakest = ranked.at(-1);
    const denies = ranked.filter(({ rule }) => rule.effect === "deny").reverse();
    const stronger = ranked.filter((outline) => rivalsOnly || (weakest && lead(outline, weakest) > 0));
    this.#catalogue = catalogue;
    this.#strongestFirst = new OutlineIndex(stronger, FIELDS);
    this.#denies = new OutlineIndex(denies, [...REQUEST_FIELDS, ...SUBJECT_FIELDS]);
    this.#lowestDeny = denies[0]?.priority ?? Infinity;
    this.#steps = 500_000 + 50 * outlines.length;
  }

  /** True once some rules have gone uncompared. */
  get gaveUp(): boolean {
    return this.#steps < 0;
  }

  /** The rules that between them win wherever this one matches. Empty if it can decide something. */
  shadowing(parts: readonly Outline[]): Rule[] {
    const winners = new Set<Rule>();
    for (const part of parts) {
      const winner = this.#find(
        () => this.#strongestFirst.wider(part),
        (other) => lead(other, part) > 0,
        (other) => covers(other, part),
      );
      if (!winner) return [];
      winners.add(winner);
    }
    return [...winners];
  }

  /** A deny that loses to this allow for some request. */
  outranked(part: Outline): Rule | undefined {
    if (part.rule.effect !== "allow" || part.priority <= this.#lowestDeny) return undefined;
    const catalogue = this.#catalogue;
    // The file's mappings say nothing of a rule that is for requests made in code.
    const keptApart = (deny: Outline): boolean =>
      catalogue.canMatch(part) && catalogue.canMatch(deny) && !catalogue.canMatch(part, deny);
    return this.#find(
      () => this.#denies.touching(part),
      (deny) => deny.priority < part.priority,
      (deny) => intersects(part, deny) && !keptApart(deny) && !isException(part, deny),
    );
  }

  #find(
    candidates: () => (readonly Outline[])[],
    inRank: (other: Outline) => boolean,
    fits: (other: Outline) => boolean,
  ): Rule | undefined {
    if (this.gaveUp) return undefined;
    const buckets = candidates();
    this.#steps -= buckets.length;
    for (const bucket of buckets) {
      for (const other of bucket) {
        if (!inRank(other) || --this.#steps < 0) break;
        if (fits(other)) return other.rule;
      }
    }
    return undefined;
  }
}
