import { homedir } from "node:os";
import { isListedProgram } from "@autent/core/internal";
import type { Function as Definition, ParsedScript } from "unbash";
import { CHECKED, STEERING } from "./builtins.ts";
import type { Disk } from "./disk.ts";
import { apart, ended, type Finding, giveUp, type Outcome, type Shell } from "./shell.ts";
import { childOf, joined, type State } from "./state.ts";
import { ANYTHING, type Field, oneOf } from "./values.ts";
import { settled, walk, walkScript } from "./walk.ts";
import { WRAPPERS } from "./wrappers.ts";

const LONGEST = 1 << 20;
const MOST_STEPS = 100_000;
const DEEPEST = 100;

/** Ends a walk that has gone past a bound. */
class TooMuch extends Error {}

class Walk implements Shell {
  state: State;
  part = "";
  input = ANYTHING;
  hasChanged = false;
  hasGlobOptions = false;
  isInFunction = false;
  isOtherShell = false;
  isFed = false;
  hasExports = false;
  rounds = 1;
  readonly arrays = new Set<string>();
  readonly defined = new Map<Definition, State>();
  readonly called = new Set<Definition>();
  readonly findings: Finding[] = [];
  readonly jumps: State[] = [];
  readonly disk: Disk;
  readonly #running = new Set<Definition>();
  readonly #sources = new Map<Definition, string>();
  #source = "";
  #steps = 0;
  #depth = 0;

  constructor(cwd: string, disk: Disk) {
    const variables = new Map([
      ["PWD", oneOf([cwd])],
      ["HOME", oneOf([homedir()])],
    ]);
    this.state = { variables, functions: new Map() };
    this.disk = disk;
  }

  spend(steps: number): void {
    this.#steps += steps;
    if (this.#steps > MOST_STEPS) throw new TooMuch();
  }

  nested<Result>(work: () => Result): Result {
    this.spend(1 + (this.state.variables.size >> 3));
    if (++this.#depth > DEEPEST) throw new TooMuch();
    const result = work();
    this.#depth--;
    return result;
  }

  sourceOf({ pos }: { pos: number }, end: number): string {
    return this.#source.slice(pos, end);
  }

  isTaken(name: string): boolean {
    const isOurs = [STEERING, CHECKED, WRAPPERS].some((table) => table.has(name));
    return isOurs || name.startsWith("command_not_found") || isListedProgram(name);
  }

  run(script: ParsedScript | string): Outcome {
    const source = typeof script === "string" ? script : (script.source ?? this.#source);
    return this.#within(source, () => walkScript(this, script));
  }

  call(definition: Definition, parameters: readonly Field[] | undefined): Outcome {
    if (this.#running.has(definition)) {
      giveUp(this);
      return ended(this);
    }
    const { state: before, isInFunction } = this;
    const jumps = this.jumps.length;
    this.#running.add(definition);
    this.called.add(definition);
    Object.assign(this, { state: { ...before, parameters }, isInFunction: true });
    const outcome = this.#within(this.#sources.get(definition) ?? "", () => walk(this, definition.body));
    const after = this.jumps.slice(jumps).reduce(joined, settled(outcome));
    this.#running.delete(definition);
    // Any variable may have been local.
    Object.assign(this, { state: joined(before, { ...after, parameters: before.parameters }), isInFunction });
    return ended(this, outcome.output);
  }

  define(definition: Definition): void {
    this.defined.set(definition, this.state);
    this.#sources.set(definition, this.#source);
  }

  #within(source: string, work: () => Outcome): Outcome {
    const outer = this.#source;
    this.#source = source;
    const outcome = this.nested(work);
    this.#source = outer;
    return outcome;
  }
}

/** All that a script could run or open. What is found before a bound is reached still counts. */
export function findingsOf(text: string, cwd: string, disk: Disk): Finding[] {
  const shell = new Walk(cwd, disk);
  // A shell drops a NUL or stops there, so `r\0m` may be `rm`.
  if (text.length > LONGEST || text.includes("\0"))
    return [{ kind: "script", why: `It holds a NUL, or more than ${LONGEST} characters.` }];
  try {
    shell.run(text);
    // A function that isn't called here may be called later.
    for (const [definition, state] of shell.defined) {
      if (shell.called.has(definition)) continue;
      apart(shell, { ...childOf(state), functions: state.functions }, ANYTHING, () =>
        shell.call(definition, undefined),
      );
    }
  } catch (error) {
    if (!(error instanceof TooMuch || error instanceof RangeError)) throw error;
    giveUp(shell, "is nested too deeply, or comes after too many steps");
  }
  return shell.findings;
}
