import { baseName, systemName } from "./invocation.ts";
import type { Argument, Flag, Invocation } from "./program.ts";

/** How well a call fits an entry of a deny or ask. */
export const NO = 0;
export const MAYBE = 1;
export const YES = 2;

function positional(call: Invocation): Argument[] {
  return [...call.path, ...call.operands];
}

function isSame(wanted: Flag, flag: Flag): boolean {
  return wanted.names.some((name) => flag.names.includes(name));
}

function hasValues(wanted: Flag, flag: Flag): boolean {
  return wanted.values.every(
    ({ text }, at) => flag.values[at]?.known === "text" && flag.values[at].text === text,
  );
}

/** Whether a call is surely one that an allow's entry names. */
export function permits(entry: Invocation, call: Invocation): boolean {
  const [named, program] = [entry.words[0]?.text, call.words[0]];
  if (program?.known !== "text" || (program.text !== named && systemName(program) !== named)) return false;
  const [wanted, given] = [positional(entry), positional(call)];
  if (!wanted.every(({ text }, at) => given[at]?.known === "text" && given[at].text === text)) return false;
  const last = given[wanted.length - 1]?.word ?? 0;
  const isNamed = (flag: Flag): boolean => entry.flags.some((it) => isSame(it, flag));
  if (call.flags.some((flag) => !isNamed(flag) && (flag.kind ? flag.kind.mark === "!!" : flag.word < last)))
    return false;
  if (call.open && [...call.kinds.values()].some(({ mark }) => mark === "!!")) return false;
  return entry.flags.every((it) => call.flags.some((flag) => isSame(it, flag) && hasValues(it, flag)));
}

/** How well a call fits an entry of a deny or ask. */
export function resembles(entry: Invocation, call: Invocation): number {
  const program = call.words[0];
  if (program?.known !== "text") return MAYBE;
  if (baseName(program.text) !== baseName(entry.words[0]?.text ?? "")) return NO;
  const [wanted, given] = [positional(entry), positional(call)];
  const words = wanted.every(({ text }, at) => given[at]?.text === text);
  const flags = entry.flags.every((it) => call.flags.some((flag) => isSame(it, flag) && hasValues(it, flag)));
  return words && flags ? YES : call.open ? MAYBE : NO;
}
