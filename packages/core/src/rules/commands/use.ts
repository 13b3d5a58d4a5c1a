import { invocationOf } from "./invocation.ts";
import type { Argument, Invocation, Output, Role } from "./program.ts";
import { type Search, searchOf } from "./search.ts";
import type { Word } from "./words.ts";

/** A file that a command names: `text` is its path, which is all or part of the word at index `word`. */
export interface NamedFile extends Argument {
  /** With `name`, only its name, size and dates are looked at. A file that is read and written is listed twice. */
  readonly action: "read" | "write" | "delete" | "name";
  /** If it is a folder, the same is done to all below it. */
  readonly recursive: boolean;
}

/** What one command does with files. */
export interface Use {
  readonly files: readonly NamedFile[];
  /** The folders that it changes to, one after the other, before it opens them. */
  readonly folders: readonly Argument[];
  readonly search?: Search;
  /** It reads files that its input, a list or a script names. */
  readonly readsListed: boolean;
  /** It prints a `value` that is no flag and names no file, `names` of files, or any `text`. */
  readonly output: Output;
}

type Placed = readonly [Role, Argument];

const ACTIONS: Partial<Record<Role, readonly NamedFile["action"][]>> = {
  read: ["read"],
  list: ["read"],
  data: ["read"],
  revision: ["read"],
  write: ["write"],
  edit: ["read", "write"],
  delete: ["delete"],
  move: ["read", "delete"],
  name: ["name"],
};

/** What a command does with files, as far as its words and the table tell. */
export function useOf(words: readonly Word[]): Use {
  const call = invocationOf(words);
  const { recursive = false, readsListed = false, output = "text" } = call.program;
  const operands = operandRoles(call);
  const others = [...flagRoles(call), ...openRoles(call, operands)];
  const added = call.program.files?.(call) ?? [];
  const all = [...operands, ...others, ...added];
  return {
    files: [...filesIn([...operands, ...added], recursive), ...filesIn(others, false)],
    folders: all.flatMap(([role, it]) => (role === "folder" ? [it] : [])),
    search: searchOf(call, operands),
    readsListed: readsListed || all.some(([role]) => role === "list"),
    output: call.open.length > 0 ? "text" : typeof output === "string" ? output : output(call),
  };
}

function filesIn(placed: readonly Placed[], recursive: boolean): NamedFile[] {
  return placed.flatMap(([role, argument]) => {
    const actions = ACTIONS[role] ?? [];
    const paths = argument.known === "text" ? pathsIn(role, argument.text) : [argument.text];
    return paths.flatMap((text) => actions.map((action) => ({ ...argument, text, action, recursive })));
  });
}

function pathsIn(role: Role, text: string): string[] {
  let path: string | undefined = text;
  if (role === "data") path = /^(?:[\w.[\]-]*=?@|[\w.[\]-]+=<)"?([^;"]*)/.exec(text)?.[1];
  else if (role === "revision")
    path = /^:[!^]|^:\(.*exclude/.test(text) ? "" : text.replace(/^:\(.*?\)|^:\/|^:\d:|^[^:]*:/, "");
  // A lone dash is the standard input or output.
  return path && path !== "-" ? [path] : [];
}

function operandRoles({ program, operands }: Invocation): Placed[] {
  const roles = (program.operands ?? "read*").split(" ");
  const star = roles.findIndex((role) => role.endsWith("*"));
  return operands.flatMap((operand, at): Placed[] => {
    const fromEnd = roles.length - (operands.length - at);
    const index = star < 0 || at < star ? Math.min(at, roles.length - 1) : Math.max(star, fromEnd);
    const role = roles[index]?.replace("*", "") as Role;
    // Of a program that we know nothing about, `if=x` and `@x` may name x.
    const inner =
      !program.operands && operand.known === "text" && /^(?:[\w-]+=@?|@)(.+)/s.exec(operand.text)?.[1];
    return inner
      ? [
          [role, operand],
          [role, { ...operand, text: inner }],
        ]
      : [[role, operand]];
  });
}

function flagRoles({ flags, program }: Invocation): Placed[] {
  const opensFiles = program.operands !== "text*" && program.operands !== "name*";
  return flags.flatMap(({ kind, guessed, values }) => {
    // A flag that we guessed at may take no value, and then that word is an operand.
    const role = !kind || (guessed && kind.role === "text") ? (opensFiles ? "read" : "text") : kind.role;
    // Of two values, the first is a name, as in jq's `--rawfile name file`.
    return values.slice(kind?.takes === "==" ? 1 : 0).map((value): Placed => [role, value]);
  });
}

/** An unknown word in the place of text could also be a flag that names a file, or hold a further operand. */
function openRoles({ open, program, kinds }: Invocation, operands: readonly Placed[]): Placed[] {
  if (open.length === 0) return [];
  const roles = [
    ...(program.operands ?? "read").split(/\*? |\*/),
    ...[...kinds.values()].map(({ role }) => role),
  ];
  if (!program.files && !roles.some((role) => ACTIONS[role as Role]?.includes("read"))) return [];
  const files = new Set(operands.flatMap(([role, { word }]) => (ACTIONS[role] ? [word] : [])));
  return open.filter(({ word }) => !files.has(word)).map((word) => ["read", word]);
}
