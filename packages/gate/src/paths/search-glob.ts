import { compilePattern } from "@autent/core/internal";

/**
 * A glob as ripgrep and ignore files write them. Tools differ at the edges, so it has two tests: a file
 * is taken for searched if it `may` match, and for left out only if it `surely` does. Both take a path
 * from the folder that the glob starts at.
 */
export interface Glob {
  may(path: string): boolean;
  surely(path: string): boolean;
  /** Whether it depends on where it starts. */
  anchored: boolean;
  foldersOnly: boolean;
  /** Each file that may match ends with one of these. */
  endings: string[];
}

const MOST_ALTERNATIVES = 256;
const LONGEST = 1024;

export const UNKNOWN_GLOB: Glob = {
  may: () => true,
  surely: () => false,
  anchored: false,
  foldersOnly: false,
  endings: [""],
};

export const nameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

export function readGlob(text: string): Glob {
  // Escapes, comments, dot folders and spaces at the ends each have rules of their own.
  if (text === "" || text.length > LONGEST || /\\|^#|^\s|\s$|(^|\/)\.\.?(\/|$)|\/\//.test(text))
    return UNKNOWN_GLOB;
  const body = text.replace(/\/$/, "");
  const anchored = body.includes("/") && !/^\*\*\/[^/]*$/.test(body);
  const alternatives = expand(anchored ? body.replace(/^\//, "") : nameOf(body));
  // Inside braces, a slash or `**` is read in ways that differ by version.
  if (!alternatives || /\{[^}]*(\/|\*\*)|\*[{}]\*|\*\{.*,\*/.test(body)) return UNKNOWN_GLOB;
  const matchers = alternatives.map((each) => compilePattern(`/${withCoreStars(each)}`));
  const test = (path: string): boolean => {
    const subject = `/${anchored ? path : nameOf(path)}`;
    return matchers.some((matcher) => matcher.test(subject));
  };
  // To ripgrep, `?` is one byte. It also drops an empty alternative, and knows no extension after a final dot.
  const isUnclear = (path: string): boolean => body.includes("?") && /[^ -~]/.test(path);
  const isExact = !/[{,][,}]|\{[^}]*\{/.test(body);
  return {
    may: (path) => test(path) || isUnclear(path),
    surely: (path) => isExact && test(path) && !isUnclear(path) && !path.endsWith("."),
    anchored: anchored && !body.startsWith("**/"),
    foldersOnly: body !== text,
    endings: alternatives.map((each) => (body.includes("?") ? "" : (each.split(/[*/]/).at(-1) ?? ""))),
  };
}

/** Here `**` is deep only as a whole name, and `a/**` leaves out `a` itself. */
function withCoreStars(glob: string): string {
  const names = glob.split("/").map((name) => (name === "**" ? name : name.replace(/\*+/g, "*")));
  return [...names, ...(names.at(-1) === "**" ? ["*"] : [])].join("/");
}

/** Spells out braces and classes. Undefined if there is too much, or one is malformed or negated. */
function expand(glob: string): string[] | undefined {
  const pending = [glob];
  const done: string[] = [];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const group = /\[([^\]]*)\]/.exec(next) ?? /\{([^{}]*)\}/.exec(next);
    if (!group) {
      if (/[[\]{}]/.test(next)) return undefined;
      done.push(next);
      continue;
    }
    const [whole, inside = ""] = group;
    const choices = whole.startsWith("[") ? membersOf(inside) : inside.split(",");
    if (!choices || done.length + pending.length + choices.length > MOST_ALTERNATIVES) return undefined;
    const [before, after] = [next.slice(0, group.index), next.slice(group.index + whole.length)];
    pending.push(...choices.map((choice) => `${before}${choice}${after}`));
  }
  return done;
}

/** A range of letters is left unread, since what it holds depends on grep's locale. */
function membersOf(inside: string): string[] | undefined {
  const members = inside.replaceAll("0-9", "0123456789");
  return /^[\w.]+$/.test(members) ? [...members] : undefined;
}
