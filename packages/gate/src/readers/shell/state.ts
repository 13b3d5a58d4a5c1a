import type { Function as Definition } from "unbash";
import { ANYTHING, either, type Field, isNumber, NUMBER, TOKEN, type Value } from "./values.ts";

/** What the shell could be like at one point of a script. It is never changed, so branches can share it. */
export interface State {
  /** One that is absent could hold anything. The folder is `PWD`. */
  readonly variables: ReadonlyMap<string, Value>;
  /** Null for one that only some branches define. */
  readonly functions: ReadonlyMap<string, Definition | null>;
  /** `$1` and so on, if they are known. */
  readonly parameters?: readonly Field[];
  /** No run gets here. Its commands are still judged, but it adds nothing to a branch that it joins. */
  readonly isPastExit?: boolean;
}

const NUMERIC = /^(?:[?$!#]|RANDOM|SECONDS|LINENO|EPOCHSECONDS|BASHPID|PPID|E?UID|PIPESTATUS)$/;

export function variable(state: State, name: string): Value {
  if (NUMERIC.test(name)) return NUMBER;
  if (!/^[1-9]$/.test(name)) return state.variables.get(name) ?? (name === "USER" ? TOKEN : ANYTHING);
  const upTo = state.parameters?.slice(0, Number(name));
  if (!upTo || upTo.some(({ many }) => many)) return ANYTHING;
  return upTo[Number(name) - 1]?.value ?? { texts: [""], listings: [] };
}

export function withVariable(state: State, name: string, value: Value): State {
  return { ...state, variables: new Map(state.variables).set(name, value) };
}

/** Either state. It is the first itself if the second adds nothing. */
export function joined(first: State, second: State): State {
  if (first === second || (second.isPastExit && !first.isPastExit)) return first;
  if (first.isPastExit && !second.isPastExit) return second;
  let result = first;
  for (const name of new Set([...first.variables.keys(), ...second.variables.keys()])) {
    const before = variable(first, name);
    const after = either(before, variable(second, name));
    if (after !== before) result = withVariable(result, name, after);
  }
  for (const name of new Set([...first.functions.keys(), ...second.functions.keys()])) {
    const before = first.functions.get(name);
    if (before === null || before === second.functions.get(name)) continue;
    result = { ...result, functions: new Map(result.functions).set(name, null) };
  }
  return first.parameters && first.parameters !== second.parameters
    ? { ...result, parameters: undefined }
    : result;
}

/** Gives up on the variables that a loop keeps changing. It is `before` itself if that has been done already. */
export function widened(before: State, after: State): State {
  const isSame = after.functions === before.functions && after.parameters === before.parameters;
  let result =
    isSame && after.isPastExit === before.isPastExit ? before : { ...after, variables: before.variables };
  for (const [name, value] of after.variables) {
    const old = variable(before, name);
    const wide = value === old ? old : isNumber(value) ? NUMBER : either(old, ANYTHING);
    if (wide !== old) result = withVariable(result, name, wide);
  }
  return result;
}

/** The state of a new shell that this one starts. */
export function childOf(state: State): State {
  const kept = ["PWD", "HOME"].map((name) => [name, variable(state, name)] as const);
  return { variables: new Map(kept), functions: new Map() };
}
