import { invocationOf } from "./invocation.ts";
import type { Argument, Invocation, Reach, Role } from "./program.ts";
import type { Word } from "./words.ts";

/** A file that a command names: `text` is its path, which is all or part of the word at index `word`. */
export interface NamedFile extends Argument {
  /** With `name`, only its name, size and dates are looked at. A file that is read and written is listed twice. */
  readonly action: "read" | "write" | "delete" | "name";
  /** If it is a folder, the same is done to all below it. */
  readonly recursive: boolean;
}

/** A search prints from the files below its folders. Each filter is a glob, for a name at any depth if it has no `/`. */
export interface Search extends Reach {
  /** Any may be a file. The current folder is `.`, with `word` -1. */
  readonly folders: readonly Argument[];
  readonly only?: readonly string[];
  readonly except?: readonly string[];
  readonly exceptFolders?: readonly string[];
}

/** What one command does with files. */
export interface Use {
  readonly files: readonly NamedFile[];
  /** The folders that it changes to, one after the other, before it opens them. */
  readonly folders: readonly Argument[];
  readonly search?: Search;
  /** It reads files that its input or a list names. */
  readonly readsListed: boolean;
  /** It prints a `value` that is no flag and names no file, `names` of files, or any `text`. */
  readonly output: "value" | "names" | "text";
}

const ACTIONS: Partial<Record<Role, readonly NamedFile["action"][]>> = {
  read: ["read"],
  list: ["read"],
  write: ["write"],
  edit: ["read", "write"],
  delete: ["delete"],
  move: ["read", "delete"],
  name: ["name"],
};

/** What a command does with files, as far as its words and the table tell. */
export function useOf(words: readonly Word[]): Use {
  const call = invocationOf(words);
  const { recursive = false, search, readsListed = false, output = "text" } = call.program;
  const roles = rolesOf(call);
  const files = roles.flatMap(([role, it]) =>
    (ACTIONS[role] ?? []).map((action) => ({ ...it, action, recursive })),
  );
  const read = files.filter(({ action }) => action === "read");
  return {
    files,
    folders: roles.flatMap(([role, it]) => (role === "folder" ? [it] : [])),
    search: search
      ? { ...search, folders: read.length ? read : [{ text: ".", known: "text", word: -1 }] }
      : undefined,
    readsListed,
    output,
  };
}

function rolesOf(call: Invocation): (readonly [Role, Argument])[] {
  const roles = (call.program.operands ?? "read*").split(" ");
  return [
    ...call.flags.flatMap(({ kind, values }) => values.map((it) => [kind?.role ?? "read", it] as const)),
    ...call.operands.map(
      (it, at) => [roles[Math.min(at, roles.length - 1)]?.replace("*", "") as Role, it] as const,
    ),
  ];
}
