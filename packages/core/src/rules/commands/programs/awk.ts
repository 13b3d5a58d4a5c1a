import { type Argument, has, type Invocation, type Program, type Role } from "../program.ts";

const TOKEN = /[ \t]+|\\\n|#[^\n]*|"(?:[^"\\\n]|\\.)*"|[A-Za-z_]\w*|[\d.]+|\|\||\+\+|--|[\s\S]/y;
/** Awks differ on a slash between brackets, so such a pattern isn't taken. */
const PATTERN =
  /\/(?:[^/\\[\n]|\\.|\[(?:\^?\]|\^(?!\])|(?![\^\]]))(?:\[:\w+:\]|[^\]/\\[\n]|\\[^\]\n])*\])*\//y;
const HARMFUL = /system|ENVIRON|ARG[VC]|SYMTAB|FUNCTAB|PROCINFO|extension/;
const KEYWORD = /^(?:length|getline|print|printf|return|else|do|in|case|exit|delete|next|BEGIN|END)$/;
const FILE = /(getline[^<;"]{0,80}<|print[^>;\n]{0,200}>>?) *"([^"\\]+)"/g;

/** Whether a program only computes and prints: no command, no redirect, no other file, no environment. */
function onlyPrints(script: string): boolean {
  let previous = "\n";
  let depth = 0;
  /** The depth of parentheses at which `>` would be a redirect. */
  let printing: number | undefined;
  let gets = false;
  for (let at = 0; at < script.length; ) {
    TOKEN.lastIndex = PATTERN.lastIndex = at;
    let token = TOKEN.exec(script)?.[0] ?? script.slice(at);
    const afterValue = /[\w."\]]$/.test(previous) && !KEYWORD.test(previous);
    if (token === "/" && !afterValue) {
      const pattern = /^(?:[\n{};(,!~=&?:]|\|\|)$/.test(previous) ? PATTERN.exec(script)?.[0] : undefined;
      // It may divide or start a pattern, so nothing in the rest may look harmful, quoted or not.
      if (!pattern)
        return !HARMFUL.test(script.slice(at)) && !/[|>@\\]|getline/.test(script.slice(at)) && !gets;
      token = pattern;
    }
    at += token.length;
    if (/^(?:[ \t#]|\\\n)/.test(token)) continue;
    if (/^(?:[|@"\\]|[^ -~\n])$/.test(token) || (/^\w/.test(token) && HARMFUL.test(token))) return false;
    if ((token === ">" && printing !== undefined && depth <= printing) || (token === "<" && gets))
      return false;
    if (/^\w*getline$/.test(token)) gets = true;
    else if (/^\w*printf?$/.test(token)) printing = depth;
    else if (token === "(") depth++;
    else if (token === ")") depth--;
    else if (
      token === ";" ||
      token === "}" ||
      (token === "\n" && (afterValue || previous === ")") && depth === 0)
    ) {
      [printing, gets] = [undefined, false];
    }
    previous = token;
  }
  return true;
}

function filesOf(call: Invocation): (readonly [Role, Argument])[] {
  const script = has(call, "f|e") ? undefined : call.operands[0];
  const inputs = call.operands.filter(
    (it) => it !== script && !(it.known === "text" && /^\w+=/.test(it.text)),
  );
  const role = has(call, "i") ? "edit" : "read";
  const files = inputs.map((input): readonly [Role, Argument] => [role, input]);
  if (!script || (script.known === "text" && onlyPrints(script.text))) return files;
  if (script.known !== "text") return [...files, ["read", script]];
  const named = [...script.text.matchAll(FILE)].map(
    ([, how, text = ""]) => [how?.startsWith("getline") ? "read" : "write", { ...script, text }] as const,
  );
  return [...files, ...named];
}

export const AWK: Program = {
  flags: "F|field-separator= v|assign= posix traditional !f|file=list !e|source= !i|include= !W=",
  stops: true,
  operands: "text*",
  readOnly: "listed",
  provided: ({ operands: [script, ...inputs] }) =>
    script?.known === "text" &&
    onlyPrints(script.text) &&
    !inputs.some(({ text }) => text.startsWith("/inet")),
  files: filesOf,
};
