import { baseName, invocationOf } from "./invocation.ts";
import { lookUp } from "./parse.ts";
import { PROGRAMS } from "./programs/index.ts";
import { isReadOnly } from "./read-only.ts";
import type { Word } from "./words.ts";

/** Whether the table has a row for a program. */
export function isListedProgram(name: string): boolean {
  return lookUp(PROGRAMS, baseName(name)) !== undefined;
}

/** Whether the table says what a command's operands are. If not, that it reads them is a guess. */
export function hasKnownOperands(words: readonly Word[]): boolean {
  const { operands, readOnly } = invocationOf(words).program;
  return operands !== undefined || Boolean(readOnly);
}

export function changesNothing(words: readonly Word[]): boolean {
  return isReadOnly(invocationOf(words));
}
