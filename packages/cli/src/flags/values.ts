import { durationSchema, messageOf } from "@autent/core/util";
import { type Command, InvalidArgumentError, Option } from "commander";
import { badInput } from "../output/failure.ts";

/** `Number` alone would read "" as 0, and "0x10" as 16. */
export function wholeNumber(text: string): number {
  if (/^-?\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

/** Reads a duration such as "2h" as that long ago. Anything else is left for the API to judge as a time. */
export function timeOrAgo(text: string): string {
  const { data: ms } = durationSchema.safeParse(text);
  return ms === undefined ? text : new Date(Date.now() - ms).toISOString();
}

/** How long a call may be held. */
export function waitingTime(text: string): string {
  const { data: ms } = durationSchema.safeParse(text);
  if (ms !== undefined && ms <= 86_400_000) return text;
  throw new InvalidArgumentError("It must be a duration of at most a day, with its unit, such as 50s or 5m.");
}

export type Pair = readonly [key: string, value: string];

/** Collects a repeated `key=value` flag. */
export function pairs(text: string, earlier: readonly Pair[] = []): Pair[] {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("Write it as key=value.");
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

export function parseJson(text: string, source: string, example: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes a piece of the text, which may be a piece of a secret.
    const where = / at position \d+/.exec(messageOf(error))?.[0] ?? "";
    throw badInput(`${source} is not valid JSON${where}. Write it like ${example}`);
  }
}

/** For an id that may be given as the operand or with a flag. The action gets it as the operand. */
export function withId(noun: string, flag: string): (command: Command) => Command {
  const option = new Option(`${flag} <id>`, "the same, as a flag");
  function settle(command: Command): void {
    const flagged: unknown = command.getOptionValue(option.attributeName());
    const id: unknown = command.processedArgs[0] ?? flagged;
    if (id === undefined) throw badInput(`The id is missing. Give it as an argument, or with ${flag}.`);
    if (flagged !== undefined && flagged !== id)
      throw badInput(`The argument and ${flag} name different ids. Give one of them.`);
    command.processedArgs[0] = id;
  }
  return (command) =>
    command.argument("[id]", `the ${noun}'s id`).addOption(option).hook("preAction", settle);
}

/** Collects a repeated flag. */
export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
