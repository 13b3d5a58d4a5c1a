// Where a condition's path needs [], and where it can't have it.
import type { Condition } from "@autent/core";
import { stepsOf } from "@autent/core/internal";
import { type ListedTool, schemasAt } from "../mapping/input-schema.ts";

/** What is known of a tool's arguments: the paths that its mapping reads, and what its server lists. */
export interface KnownArguments {
  mapped: readonly string[];
  listed: ListedTool | undefined;
}

/** A condition, and those inside its `not`. */
export function levelsOf(condition: Condition): Condition[] {
  return condition.not ? [condition, ...levelsOf(condition.not)] : [condition];
}

/** As a mapping spells it. */
export function withoutIndexes(argument: string): string {
  return argument.replace(/\.\d+(?=\.|\[|$)/g, "[]");
}

/** Undefined unless all that is known of the tools agrees. */
function isList(tools: readonly KnownArguments[], argument: string): boolean | undefined {
  const plain = withoutIndexes(argument);
  const said = new Set<boolean | undefined>();
  for (const { mapped, listed } of tools) {
    for (const path of mapped) {
      if (path.startsWith(`${plain}[]`)) said.add(true);
      else if (path.startsWith(`${plain}.`)) said.add(false);
    }
    for (const { type } of listed ? schemasAt(listed, argument) : []) {
      for (const kind of [type].flat()) if (kind !== "null") said.add(kind ? kind === "array" : undefined);
    }
  }
  return said.size === 1 ? [...said][0] : undefined;
}

/** The argument's path with `[]` after each list that the condition looks into, and after nothing else. */
export function withLists(tools: readonly KnownArguments[], argument: string, condition: Condition): string {
  const [first = "", ...steps] = stepsOf(argument);
  let path = first;
  const enterLists = (): void => {
    // A schema may describe a list of itself.
    for (let depth = 0; depth < 8 && isList(tools, path); depth++) path += "[]";
  };
  for (const step of steps) {
    if (step === "[]") {
      if (isList(tools, path) !== false) path += step;
      continue;
    }
    if (!/^\d+$/.test(step)) enterLists();
    path += `.${step}`;
  }
  const suitsList = levelsOf(condition).every(({ present, contains, not, ...others }) =>
    Object.values(others).every((operand) => operand === undefined || operand === null),
  );
  if (!suitsList) enterLists();
  return path;
}
