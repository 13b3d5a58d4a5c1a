import { atMost, each, type Invocation, type Program, type Table } from "../program.ts";
import { isSingle } from "../words.ts";

// Bash runs what stands in the subscript of a variable's name, so a name must be plain.
const NAME = /^[A-Za-z_]\w*$/;

/** `-v` takes a variable's name, and an unknown word could be `-v`. */
function namesNoVariable({ words }: Invocation): boolean {
  return words.every((word, at) => {
    if (word.known === "nothing" && !isSingle(word)) return false;
    const next = words[at + 1];
    if (!next || (word.known !== "nothing" && word.text !== "-v")) return true;
    return next.known === "text" && !next.text.includes("[");
  });
}

function setsOnlyChecks({ words }: Invocation): boolean {
  const option = /^(?:[-+][euxvE]*o?|pipefail|errexit|nounset|xtrace|errtrace)$/;
  return words.length > 1 && words.slice(1).every(({ text, known }) => known === "text" && option.test(text));
}

/** With no name, it prints the environment. */
function exportsByName({ flags, operands }: Invocation): boolean {
  const isNamed = operands.every(({ text }) => /^[A-Za-z_]\w*(?:=|$)/.test(text));
  return flags.length === 0 && operands.length > 0 && isNamed;
}

const RUNS: Program = { stops: true, runs: true, operands: "text*", version: false };

/** What a shell does itself, and the programs that only start another. */
export const BUILTINS: Table = {
  "echo|true|false|:|sleep|exit|return|break|continue|shift|expr|yes|type|which|whereis|dirs|popd": {
    readOnly: "any",
    operands: "text*",
  },
  seq: {
    readOnly: "any",
    operands: "text*",
    output: (call) => (call.flags.length === 0 && each(/^\d+$/)(call) ? "value" : "text"),
  },
  "cd|pushd": { readOnly: "any", operands: "name*" },
  pwd: { readOnly: "any", operands: "text*", output: "value" },
  printf: {
    flags: "!v=",
    stops: true,
    operands: "text*",
    readOnly: "listed",
    // `%n` sets a variable.
    provided: ({ operands: [format] }) =>
      format?.known === "text" && !/%[^a-zA-Z%]*[hjlLtz]*n/.test(format.text),
  },
  "test|[": { style: "words", operands: "name*", readOnly: "any", provided: namesNoVariable },
  read: {
    flags: "r s d= n= N= p= t= u=",
    stops: true,
    operands: "text*",
    readOnly: "listed",
    provided: each(NAME),
  },
  unset: { flags: "v", operands: "text*", readOnly: "listed", provided: each(NAME) },
  umask: { flags: "S p", operands: "text*", readOnly: "listed", provided: atMost(0) },
  ulimit: { flags: "a H S c d f l m n s t u v", operands: "text*", readOnly: "listed", provided: atMost(0) },
  wait: { operands: "text*", readOnly: "listed" },
  jobs: { flags: "l p r s", operands: "text*", readOnly: "listed" },
  export: { operands: "text*", readOnly: "any", provided: exportsByName },
  set: { operands: "text*", readOnly: "any", provided: setsOnlyChecks, version: false },
  command: { ...RUNS, flags: "v V p", when: { "v|V": { readOnly: "listed", runs: false } } },
  "source|.": { version: false },
  "sudo|doas": { ...RUNS, flags: "u|user= g|group= D|chdir= C= p= h= R= T= U= E H n S k A b P" },
  env: { ...RUNS, flags: "i u|unset= C|chdir= 0" },
  "nohup|time|exec|builtin": RUNS,
  nice: { ...RUNS, flags: "n|adjustment= #" },
  "busybox|toybox": { stops: true, runs: true, version: false },
  "bash|sh|zsh|dash": { flags: "!!c o= !!rcfile|init-file=read e u x v n l", stops: true },
};
