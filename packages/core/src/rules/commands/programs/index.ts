import type { Table } from "../program.ts";

export const PROGRAMS: Table = {
  "cat|head|tail|wc|cut|jq": { readOnly: "any" },
  "echo|printf|true|false|pwd|cd|test|[|read|export": { readOnly: "any", operands: "text*" },
  ls: { readOnly: "any", operands: "name*", output: "names" },
  grep: { readOnly: "any", flags: "r|recursive", operands: "text read*", when: { r: { search: {} } } },
  rm: { flags: "r|R|recursive f|force", operands: "delete*", when: { r: { recursive: true } } },
  git: {
    flags: "C=folder !!c=",
    leading: true,
    sub: {
      "status|log|diff": { readOnly: "any", flags: "!output=write" },
      "merge-base": { readOnly: "any", output: "value" },
      commit: { flags: "m|message=" },
      push: { flags: "f|force" },
    },
  },
};
