import { invocationOf, systemName } from "./invocation.ts";
import { type Flag, type Invocation, isSameFlag, positional } from "./program.ts";

/** Whether a call is surely one that an allow's entry names. */
export function permits(entry: Invocation, call: Invocation): boolean {
  const [named, program] = [entry.words[0]?.text, call.words[0]];
  if (program?.known !== "text" || (program.text !== named && systemName(program) !== named)) return false;
  const [wanted, given] = [positional(entry), positional(call)];
  if (!wanted.every(({ text }, at) => given[at]?.known === "text" && given[at].text === text)) return false;

  // Up to here, a word that we misread would change which command this is.
  const end = Math.max(
    given[wanted.length - 1]?.word ?? 0,
    entry.program.leading ? (given[0]?.word ?? 0) : 0,
  );
  const diverts = (flag: Flag): boolean => {
    if (entry.flags.some((it) => isSameFlag(it, flag) && (!flag.kind?.mark || it.depth === flag.depth)))
      return false;
    if (flag.kind?.mark === "!!" || (flag.kind?.role === "last" && entry.words.length > 1)) return true;
    return flag.word < end && (!flag.kind || flag.guessed);
  };
  if (call.flags.some(diverts) || flagsPastDashes(call).some((it) => it.kind?.mark === "!!" && diverts(it)))
    return false;
  if (call.open.length > 0) {
    if (entry.flags.length > 0 || call.open.some(({ word }) => word <= end)) return false;
    if ([...call.kinds.values()].some(({ mark }) => mark === "!!")) return false;
  }
  return entry.flags.every((flag) => holds(flag, entry, call));
}

/** A flag that the table lacks may take `--` for its value, and then more flags follow. */
function flagsPastDashes({ words, flags, flagsEnd }: Invocation): readonly Flag[] {
  const at = flagsEnd - 1;
  if (words[at]?.text !== "--" || !flags.some(({ kind, word }) => !kind && word === at - 1)) return [];
  return invocationOf(words.toSpliced(at, 1)).flags;
}

/** Whether the call has that flag of the entry, and nothing takes it back. */
function holds(wanted: Flag, entry: Invocation, call: Invocation): boolean {
  const same = call.flags.filter((flag) => isSameFlag(wanted, flag));
  const forms = entry.flags.filter((flag) => isSameFlag(wanted, flag));
  const opposites = wanted.names.map((name) => (name.startsWith("no-") ? name.slice(3) : `no-${name}`));
  return (
    !call.flags.some(({ names }) => opposites.some((it) => names.some((name) => abbreviates(name, it)))) &&
    same.every((flag) => forms.some((form) => hasValues(form, flag))) &&
    same.some((flag) => hasValues(wanted, flag) && isSure(flag, wanted, entry, call))
  );
}

function abbreviates(name: string, whole: string): boolean {
  return name === whole || (name.length > 3 && whole.startsWith(name));
}

function hasValues(wanted: Flag, flag: Flag): boolean {
  // `--dry-run=false` is no dry run.
  if (wanted.values.length === 0) return flag.values.length === 0 || !!wanted.kind?.takes?.startsWith("=");
  return wanted.values.every(
    ({ text }, at) => flag.values[at]?.known === "text" && flag.values[at].text === text,
  );
}

/** Whether it is that flag, rather than the value of one that the table lacks. */
function isSure(flag: Flag, wanted: Flag, entry: Invocation, call: Invocation): boolean {
  if (!wanted.kind && !flag.guessed) return true;
  if (wanted.kind && wanted.depth !== flag.depth && wanted.kind !== flag.kind) return false;
  return call.flags.every((other) => {
    if (other.kind || entry.flags.some((it) => isSameFlag(it, other))) return true;
    return other.word !== flag.word && (other.word !== flag.word - 1 || other.values.length > 0);
  });
}
