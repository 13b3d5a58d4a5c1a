import type { ProxyLine } from "../config/proxy-line.ts";
import { commandPlace, wordsOf } from "../config/shape.ts";
import type { Member, Value } from "../syntax/tree.ts";
import { type Document, replacement } from "./document.ts";

export function literal(word: string): string {
  return JSON.stringify(word);
}

/** `proxy` is the proxy's command and flags. */
export function wrapStdio(document: Document, path: string[], proxy: readonly string[]): void {
  const { command, args } = membersAt(document, path);
  const words = [...proxy, "--"].map(literal);
  if (command.value.items) {
    document.apply([document.prepend(command.value, words)]);
    return;
  }
  const before = [...words.slice(1), document.source(command.value)];
  document.apply([
    replacement(command.value, words[0]),
    args
      ? document.prepend(args.value, before)
      : // The space after the bracket tells `unwrap` that the entry had no list, as against an empty one.
        document.addAfter(command, [document.pair("args", `[ ${before.join(", ")} ]`)]),
  ]);
}

export function unwrapStdio(document: Document, path: string[], { serverAt }: ProxyLine): void {
  const { command, args } = membersAt(document, path);
  const words = wordsOf(document.at(path));
  if (command.value.items || !args) {
    document.apply(document.drop(words.slice(0, serverAt)));
    return;
  }
  const wasAdded = serverAt === words.length - 1 && /^\[ ".* \]$/.test(document.source(args.value));
  document.apply([
    replacement(command.value, document.source(words[serverAt] as Value)),
    ...(wasAdded ? document.remove(args) : document.drop(words.slice(1, serverAt + 1))),
  ]);
}

function membersAt(document: Document, path: string[]): { command: Member; args?: Member } {
  const { table, key } = commandPlace(document.at(path));
  return { command: table.members?.get(key) as Member, args: table.members?.get("args") };
}
