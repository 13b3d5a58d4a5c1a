import { baseName, invocationOf } from "./invocation.ts";
import {
  type Argument,
  type Flag,
  heldCommands,
  type Invocation,
  isSameFlag,
  positional,
} from "./program.ts";

const NO = 0;
export const MAYBE = 1;
export const YES = 2;
/** How many other readings of a call are tried, before it counts as a possible match. */
const READINGS = 8;

/** How well a call fits the entry of a deny or ask. */
export function resembles(entry: Invocation, call: Invocation, tried = 0): number {
  const program = call.words[0];
  if (program?.known !== "text" || tried > READINGS) return MAYBE;
  const same = baseName(program.text) === baseName(entry.words[0]?.text ?? "");
  let best = same ? Math.max(fit(entry, call, tried), scriptFit(entry, call)) : NO;
  for (const words of [...heldCommands(call), call.program.runs ? commandIn(call) : []]) {
    if (best < YES && words.length > 0)
      best = Math.max(best, resembles(entry, invocationOf(words), tried + 1));
  }
  return best;
}

/** `yarn deploy` may be `yarn run deploy`, and `npm run test` may be `npm test`. */
function scriptFit(entry: Invocation, call: Invocation): number {
  const { implicit } = call.root;
  if (!implicit || (entry.path[0]?.text === implicit) === (call.path[0]?.text === implicit)) return NO;
  const [wanted = [], given = []] = [entry, call].map((it) =>
    positional(it).slice(it.path[0]?.text === implicit ? 1 : 0),
  );
  const fits = wanted.length > 0 && wanted.every((word, at) => isSameWord(word, given[at]));
  return fits ? Math.min(MAYBE, ...entry.flags.map((flag) => flagFit(flag, call))) : NO;
}

/** What `npx`, `uv run` or `python -m` starts. */
function commandIn({ flags, operands }: Invocation): Argument[] {
  const words = [...flags.flatMap(({ kind, values }) => (kind?.role === "last" ? values : [])), ...operands];
  const start = words.findIndex(({ text }) => !/^\w+=/.test(text));
  const [first, ...rest] = start < 0 ? [] : words.slice(start);
  return first ? [{ ...first, text: first.text.replace(/(?<=.)@[^/]*$/, "") }, ...rest] : [];
}

function fit(entry: Invocation, call: Invocation, tried: number): number {
  const [wanted, given] = [positional(entry), positional(call)];
  const flags = Math.min(YES, ...entry.flags.map((flag) => flagFit(flag, call)));
  const at = wanted.findIndex((word, index) => !isSameWord(word, given[index]));
  if (at < 0) return flags;

  const other = given[at];
  const missing = wanted.slice(at);
  if (at >= entry.path.length) {
    // After a script's name, what looks like a flag is the script's, and may come anywhere.
    const anywhere = call.program.unordered || missing.every(({ text }) => text.startsWith("-"));
    const rest = given.slice(at);
    if (anywhere && missing.every((word) => rest.some((it) => isSameWord(word, it)))) return flags;
    if (anywhere && rest.some(({ known }) => known !== "text")) return Math.min(flags, MAYBE);
  }
  if (call.open.some(({ word }) => word <= (other?.word ?? call.words.length))) return MAYBE;
  if (!other) return NO;
  if (other.known !== "text") return at < entry.path.length ? MAYBE : Math.min(flags, MAYBE);

  if (at < entry.path.length && at === call.path.length - 1 && call.unlisted) {
    // Some programs take a subcommand cut short, and a setting may make it an alias.
    const isSet = call.flags.some(({ kind, word }) => kind?.mark === "!!" && word < other.word);
    if (isSet || (other.text.length > 1 && missing[0]?.text.startsWith(other.text))) return MAYBE;
  }
  // A flag that the table lacks may take the next word for its value, and so may npm's switches.
  const taken = given.slice(0, at + 1).findLast(({ word }) => {
    const before = call.flags.findLast((flag) => flag.word === word - 1);
    return (
      before?.values.length === 0 && (!before.kind || (call.unlisted && word === call.path.at(-1)?.word))
    );
  });
  if (!taken) return NO;
  // A nameless flag takes that word's place, so that the one after it isn't taken too.
  const words = call.words.map((word, index) => (index === taken.word ? { ...word, text: "--=" } : word));
  return Math.min(MAYBE, resembles(entry, invocationOf(words), tried + 1));
}

function isSameWord(wanted: Argument, given: Argument | undefined): boolean {
  return given?.known === "text" && (given.text === wanted.text || tidy(given.text) === tidy(wanted.text));
}

/** `./build/` is `build`. */
function tidy(path: string): string {
  return path.replace(/\/+/g, "/").replace(/^\.\/(?=.)|(?<=.)\/$/g, "");
}

function flagFit(wanted: Flag, call: Invocation): number {
  let best = call.open.length > 0 ? MAYBE : NO;
  for (const flag of call.flags) {
    const text = call.words[flag.word]?.text ?? "";
    if (!isSameFlag(wanted, flag)) {
      if (!flag.kind && mayBe(wanted, flag, text)) best = MAYBE;
    } else if (!wanted.kind || wanted.kind === flag.kind || wanted.depth === flag.depth) {
      // The letters of `-rf` are flags. Those of `-ofile.txt` hardly are.
      const spelling = !flag.guessed || /^--|^-[a-zA-Z]{2,4}$/.test(text) ? YES : MAYBE;
      const values = wanted.values.map((value, at) => valueFit(value, flag.values[at]));
      best = Math.max(best, Math.min(spelling, ...values));
      if (best === YES) break;
    }
  }
  return best;
}

function valueFit(wanted: Argument, given: Argument | undefined): number {
  // With no value attached, the next word may be it.
  if (given?.known !== "text") return MAYBE;
  return given.text.toLowerCase() === wanted.text.toLowerCase() ? YES : NO;
}

/** Whether a flag that the table lacks could be the wanted one cut short, or a long bundle that holds it. */
function mayBe(wanted: Flag, flag: Flag, text: string): boolean {
  const [name = ""] = flag.names;
  if (text.startsWith("--"))
    return name !== "" && wanted.names.some((it) => it.length > 1 && it.startsWith(name));
  return /^[a-z]{2,}$/.test(name) && wanted.names.some((it) => it.length === 1 && name.includes(it));
}
