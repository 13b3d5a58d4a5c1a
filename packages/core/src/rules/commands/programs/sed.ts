import { type Argument, has, type Invocation, type Program, type Role, valuesOf } from "../program.ts";

interface Effects {
  /** It could be read to its end. */
  readonly understood: boolean;
  readonly runs: boolean;
  readonly files: readonly (readonly ["read" | "write", string])[];
}

/** Reads a script as far as it can. Some seds let a bracket expression hold the delimiter, and some don't. */
function effectsOf(script: string, brackets: boolean): Effects {
  const files: ["read" | "write", string][] = [];
  let at = 0;
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const text = pattern.exec(script)?.[0];
    at += text?.length ?? 0;
    return text;
  };
  const until = (delimiter: string, isPattern: boolean): boolean => {
    if (!/^[ -[\]-~]$/.test(delimiter)) return false;
    while (at < script.length && script[at] !== "\n") {
      if (script[at] === delimiter) return ++at > 0;
      if (!(isPattern && brackets && take(/\[\^?\]?(?:\[:\w+:\]|(?!\[[:.=])[^\]\n]){0,200}\]/y))) {
        if (isPattern && brackets && script[at] === "[") return false;
        at += script[at] === "\\" ? 2 : 1;
      }
    }
    return false;
  };
  const address = (): boolean => {
    const opening = take(/\/|\\./y);
    if (opening && !until(opening.slice(-1), true)) return false;
    take(opening ? /[IM]*/y : /\d+(?:~\d+)?|[+~]\d+|\$/y);
    return true;
  };
  const file = (role: "read" | "write"): void => {
    const name = take(/[^\n]*/y)?.trimStart() ?? "";
    if (!/^\/dev\/std(?:in|out|err)$/.test(name)) files.push([role, name]);
  };
  const end = (understood: boolean, runs = false): Effects => ({ understood, runs, files });

  for (take(/[\s;]*/y); at < script.length; take(/[\s;]*/y)) {
    if (!address() || (take(/[ \t]*,[ \t]*/y) && !address())) return end(false);
    take(/[ \t!]*/y);
    const command = script.charAt(at++);
    if (command === "e") return end(false, true);
    if (command === "s" || command === "y") {
      const delimiter = script.charAt(at++);
      if (!until(delimiter, command === "s") || !until(delimiter, false)) return end(false);
      take(/[gpiImM\d \t]*/y);
      if (take(/e/y)) return end(false, true);
      if (take(/w/y)) file("write");
      else if (take(/(?=[;}#\n]|$)/y) === undefined) return end(false);
    } else if (/[rRwW]/.test(command)) file(/r/i.test(command) ? "read" : "write");
    else if (/[aic]/.test(command)) take(/[ \t]*(?:\\\n)?[^\n]*/y);
    else if (command === "#") take(/[^\n]*/y);
    else if (/[:btT]/.test(command)) take(/[ \t]*[\w.-]*/y);
    else if (/[lqQ]/.test(command)) take(/[ \t]*\d*/y);
    else if (!/[{}=dDgGhHnNpPxzF]/.test(command)) return end(false);
  }
  return end(true);
}

function partsOf(call: Invocation): { scripts: Argument[]; inputs: Argument[] } {
  // BSD's -i takes the next word, which is mostly empty.
  const operands = call.operands.slice(has(call, "i") && call.operands[0]?.text === "" ? 1 : 0);
  if (has(call, "e|f")) return { scripts: valuesOf(call, "e"), inputs: operands };
  return { scripts: operands.slice(0, 1), inputs: operands.slice(1) };
}

function onlyPrints(call: Invocation): boolean {
  // Where flags end at the first operand, that one is the script even if -e follows.
  const first = call.operands[0]?.word ?? call.words.length;
  if (call.flags.some(({ names, word }) => names.includes("e") && word > first)) return false;
  const { scripts } = partsOf(call);
  if (scripts.some(({ known }) => known !== "text")) return false;
  // Seds differ on whether text that ends one -e goes on in the next, so no line is skipped for that.
  const script = scripts.map(({ text }) => text.replace(/\\$/, "")).join("\n");
  const readings = [effectsOf(script, true), effectsOf(script, false)];
  const harmless = ({ runs, files }: Effects): boolean => !runs && files.every(([role]) => role === "read");
  return !!readings[0]?.understood && readings.every(harmless);
}

function filesOf(call: Invocation): (readonly [Role, Argument])[] {
  const { scripts, inputs } = partsOf(call);
  const named = scripts.flatMap((script): (readonly [Role, Argument])[] => {
    if (script.known !== "text") return [["read", script]];
    return effectsOf(script.text, true).files.map(([role, text]) => [role, { ...script, text }]);
  });
  return [...named, ...inputs.map((input) => [has(call, "i") ? "edit" : "read", input] as const)];
}

export const SED: Program = {
  flags: `n|quiet|silent e|expression= E|r|regexp-extended s|separate u|unbuffered z|null-data posix debug sandbox
    line-length= follow-symlinks !l= !f|file=list !i|I|in-place?`,
  operands: "text*",
  readOnly: "listed",
  provided: onlyPrints,
  files: filesOf,
};
