import { sharesEnding, type Watched } from "./search-patterns.ts";
import type { Entry, Visitor } from "./search-walk.ts";

const MOST_ALIKE = 50;

/**
 * Keeps, of the files that a walk comes by, those worth judging. Files that match the same patterns get
 * the same verdict, so a few stand for all: a deny on a home folder that an allow lifts for one project
 * must not make that project too large to search.
 */
export class Findings implements Visitor {
  /** Those that some deny or ask names. */
  readonly restricted: Entry[] = [];
  /** Some had to be left out that none of those stands for. */
  isFull = false;
  /** Some rule or scope covers the folder, and not all that is in it. */
  readonly isUneven: boolean;
  readonly #watched: readonly Watched[];
  readonly #most: number;
  readonly #seesAll: boolean;
  /** That of files to which the rules say just what they say to the folder. One of those is enough. */
  readonly #plain: string;
  readonly #counts = new Map<string, number>();
  readonly #samples = new Map<string, { file: Entry; isRestricted: boolean }>();

  /** `endings` are those of the files that will be visited. Without them, any file anywhere may be. */
  constructor(
    watched: readonly Watched[],
    { names }: Entry,
    { endings, wantsSamples, most }: { endings?: readonly string[]; wantsSamples: boolean; most: number },
  ) {
    this.#most = most;
    this.isUneven = wantsSamples && watched.some((each) => names.match(each) && !names.liesIn(each));
    this.#seesAll = endings === undefined;
    this.#watched = endings
      ? watched.filter((each) => names.couldHold(each) && sharesEnding(each, endings))
      : watched;
    this.#plain = keyOf(this.#watched.filter((each) => names.liesIn(each)));
  }

  /** One file for each set of allows and scopes that some file matches. */
  samples(): Entry[] {
    return [...this.#samples.values()].map(({ file }) => file);
  }

  enter({ names }: Entry): ((file: Entry) => void) | undefined {
    const live = this.#seesAll ? this.#watched : this.#watched.filter((each) => names.couldHold(each));
    const restrictions = live.filter(({ restricts }) => restricts);
    if (this.isUneven) return (file) => this.#add(file, live);
    if (restrictions.length === 0) return undefined;
    const isSettled = !this.#seesAll && live.every((each) => names.liesIn(each));
    if (isSettled && this.#hasEnough(keyOf(live))) return undefined;
    return (file) => restrictions.some((each) => file.names.match(each)) && this.#add(file, live);
  }

  #add(file: Entry, live: readonly Watched[]): void {
    const matching = live.filter((each) => file.names.match(each));
    const isRestricted = matching.some(({ restricts }) => restricts);
    if (this.isUneven) {
      // A sample is read for certain, so it is best one that no deny names.
      const key = keyOf(matching.filter(({ restricts }) => !restricts));
      const other = this.#samples.get(key);
      if (!other || (other.isRestricted && !isRestricted)) this.#samples.set(key, { file, isRestricted });
    }
    const key = keyOf(matching);
    const count = this.#counts.get(key) ?? 0;
    if (!isRestricted || this.#hasEnough(key)) return;
    if (this.restricted.length < this.#most) {
      this.#counts.set(key, count + 1);
      this.restricted.push(file);
    } else if (count === 0) this.isFull = true;
  }

  #hasEnough(key: string): boolean {
    return this.#counts.get(key) === (key === this.#plain ? 1 : MOST_ALIKE);
  }
}

const keyOf = (watched: readonly Watched[]): string => watched.map(({ key }) => key).join();
