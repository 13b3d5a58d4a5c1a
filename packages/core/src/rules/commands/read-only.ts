import { family, invocationOf, systemName } from "./invocation.ts";
import { lookUp } from "./parse.ts";
import { heldCommands, type Invocation, type Program } from "./program.ts";
import { PROGRAMS } from "./programs/index.ts";
import { isSingle } from "./words.ts";

const ENVIRONMENT = /\/(?:self|thread-self|\d+|\*)\/environ/;

/** Whether the table knows this use of a program to change nothing, run nothing else and print no secret. */
export function isReadOnly(call: Invocation): boolean {
  const row = lookUp(PROGRAMS, family(systemName(call.words[0]) ?? ""))?.[1];
  if (!row) return false;
  if (describesItself(call, row)) return true;
  const { readOnly, provided } = call.program;
  if (!readOnly || call.words.some(({ text }) => ENVIRONMENT.test(text))) return false;
  const start = call.path.at(-1)?.word ?? 0;
  if (call.open.some(({ word }) => readOnly !== "any" || word < start)) return false;
  const harmless = call.flags.every(({ kind, guessed, depth }) =>
    readOnly === "any" && depth === call.path.length ? !kind?.mark : kind && !kind.mark && !guessed,
  );
  if (!harmless || (readOnly !== "any" && mayShift(call))) return false;
  // With no reader, nothing else would judge what `find -exec` runs.
  const held = heldCommands(call).map((words) => invocationOf(words));
  return held.every((it) => heldCommands(it).length === 0 && isReadOnly(it)) && (provided?.(call) ?? true);
}

/** A flag's value that turns out to be no word, or several, gives the words after it other roles. */
function mayShift({ flags, program }: Invocation): boolean {
  const values = flags.flatMap(({ kind, values }) => (kind?.role === "command" ? [] : values));
  if (values.every(isSingle)) return false;
  return !!program.provided || values.some(({ text }) => /^-\D/.test(text));
}

function describesItself({ words }: Invocation, row: Program): boolean {
  if (words.length !== 2 || words[1]?.known !== "text" || row.version === false) return false;
  const { text } = words[1];
  return text === "--version" || text === row.version || (text === "--help" && !!(row.readOnly || row.sub));
}
