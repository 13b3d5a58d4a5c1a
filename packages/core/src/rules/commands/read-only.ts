import { systemName } from "./invocation.ts";
import { lookUp } from "./parse.ts";
import type { Invocation } from "./program.ts";
import { PROGRAMS } from "./programs/index.ts";

/** Whether the table knows this use of a program to change nothing, run nothing else and print no secret. */
export function isReadOnly(call: Invocation): boolean {
  const name = systemName(call.words[0]);
  if (name === undefined || !lookUp(PROGRAMS, name)) return false;
  const { readOnly, provided } = call.program;
  if (!readOnly || (call.open && readOnly !== "any")) return false;
  const harmless = call.flags.every(({ kind, guessed, depth }) =>
    readOnly === "any" && depth === call.path.length ? !kind?.mark : kind && !kind.mark && !guessed,
  );
  return harmless && (provided?.(call) ?? true);
}
