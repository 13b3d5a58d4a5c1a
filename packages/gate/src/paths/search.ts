import { dirname, relative } from "node:path";
import type { Access, Limits } from "@autent/core";
import type { IdPatterns } from "@autent/core/internal";
import { absolutePath, canonicalPath, ignoresCase, isInside, lookAt, pathId } from "./canonical.ts";
import { IgnoreFiles } from "./ignore-files.ts";
import { type Filters, SearchFilter } from "./search-filter.ts";
import { Findings } from "./search-findings.ts";
import { Names, watch } from "./search-patterns.ts";
import { type Budget, type Entry, walk } from "./search-walk.ts";

/** A search of the files below a folder. */
export interface SearchOf extends Filters {
  /** Best given as it was written, since a glob is tried on that. */
  folder: string;
  /** Where the tool runs. Without it, a glob that holds a slash may start at any folder above. */
  cwd?: string;
  /** What is done to each file, for a command that copies or deletes a folder. The default is `read`. */
  action?: string;
  /** As ripgrep does. */
  obeysIgnoreFiles?: boolean;
  followsLinks?: boolean;
}

/** What to put on the request that searches. */
export interface Searched {
  also: NonNullable<Access["also"]>;
  opaque?: Access["opaque"];
  /** For a tool that needs leave to read: files that an allow or a scope on the folder might not cover. */
  samples?: Access[];
}

export type Search = (search: SearchOf, wantsSamples?: boolean) => Promise<Searched>;

interface Setting {
  namespace: string;
  root: string;
  /** Those of the namespace's paths. */
  patterns(action: string): Promise<IdPatterns>;
  /** Files that are reported whatever the rules say. */
  guarded: readonly string[];
  limits: Pick<Limits, "requestsPerCall">;
}

const MOST_ENTRIES = 1_000_000;
const MOST_FILES = 500;
const MOST_MS = 10_000;

/** Makes the searcher for one mapping of one call. Its searches share one look at the rules, and one bound on their walks. */
export function searcherFor({ namespace, root, patterns, guarded, limits }: Setting): Search {
  const known = new Map<string, Promise<IdPatterns>>();
  let budget: Budget | undefined;
  let most = Math.min(MOST_FILES, limits.requestsPerCall);

  return async (search, wantsSamples = false) => {
    const { action = "read" } = search;
    const access = (file: Entry): Access => accessTo(file, action, namespace);
    const maybe = (file: Entry): Searched["also"][number] => ({ ...access(file), maybe: true });
    const written = absolutePath(search.folder, search.cwd ?? root);
    const via = new Set([written]);
    const path = canonicalPath(written, via);
    const folder = entryAt(path, via);
    if (!lookAt(path)?.isDirectory()) return { also: [access(folder)] };

    const filter = new SearchFilter(search, startsOf(search, written, path));
    const followsLinks = search.followsLinks ?? false;
    let findings: Findings | undefined;
    let isWhole = false;
    try {
      const asked = known.get(action) ?? patterns(action);
      known.set(action, asked);
      const { restricted, allowed } = await asked;
      const exact = guarded.map((file) => ({ exact: pathId(file) }));
      const watched = watch({ restricted: [...restricted, ...exact], allowed });
      // A link can have any name, and lead anywhere.
      findings = new Findings(watched, folder, {
        endings: followsLinks ? undefined : filter.endings,
        wantsSamples,
        most,
      });
      budget ??= { entries: MOST_ENTRIES, until: performance.now() + MOST_MS };
      const ignores = search.obeysIgnoreFiles ? IgnoreFiles.above(path) : undefined;
      isWhole = await walk({ ...folder, ignores }, { filter, followsLinks, budget }, findings);
    } catch {
      // With no rules to go by, or a link that can't be followed, it could print anything.
    }

    const files = [...(findings?.restricted ?? [])];
    most -= files.length;
    const samples = findings?.samples() ?? [];
    if (isWhole && !findings?.isFull) return { also: files.map(maybe), samples: samples.map(access) };
    const unseen = guarded.filter(
      (file) => isInside(file, path) && !files.some((each) => each.path === file),
    );
    // No rule names this path, so only an allow that reaches any depth covers it.
    const anyFile = { path, names: folder.names.child("**").child("*") };
    return {
      also: [...files, ...unseen.map((file) => entryAt(file, []))].map(maybe),
      opaque: [{ action, type: "path" }],
      samples: [...samples, ...(wantsSamples && findings?.isUneven !== false ? [anyFile] : [])].map(access),
    };
  };
}

function accessTo({ path, names }: Entry, action: string, namespace: string): Access {
  const [id = "", ...aliases] = names.ids;
  const access: Access = { action, resource: { namespace, type: "path", id } };
  if (aliases.length > 0) access.aliases = aliases;
  if (ignoresCase(path) || id !== id.normalize("NFC")) access.looseId = true;
  return access;
}

function entryAt(path: string, via: Iterable<string>): Entry {
  return { path, names: new Names([...new Set([path, ...via])].map(pathId)) };
}

/** Ripgrep tries a glob on a file's path from where it runs, or on its whole path if it lies elsewhere. */
function startsOf({ folder, cwd }: SearchOf, written: string, path: string): string[] {
  const starts = [written, path].flatMap((each) => {
    if (cwd !== undefined && isInside(each, cwd)) return relative(cwd, each);
    const above = [each];
    for (let at = each; at !== dirname(at); at = dirname(at)) above.push(relative(dirname(at), each));
    return above;
  });
  const asGiven = /(^|\/)\.\.(\/|$)|.\/\.?\//.test(folder) ? [folder.replace(/^\.\/|\/$/g, "")] : [];
  return [...new Set(["", ...[...starts, ...asGiven].map((start) => start && `${pathId(start)}/`)])];
}
