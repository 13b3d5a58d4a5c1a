import { assign, giveUp, type Shell } from "./shell.ts";
import { variable } from "./state.ts";
import { either, isNumber, NUMBER } from "./values.ts";

const TOKEN = /\$?\{?[A-Za-z_]\w*\}?|\$[\d?#$!]|\d[\w#]*|[\s+\-*/%<>=!&|^~?:(),;]+|./gs;
const CONSTANTS = /^\s*[A-Za-z_]\w*\s*=\s*(?:0|[1-9]\d*)\s*(?:,\s*[A-Za-z_]\w*\s*=\s*(?:0|[1-9]\d*)\s*)*$/;

/**
 * Bash evaluates a variable's value as arithmetic too, and runs any command in a subscript there.
 * So arithmetic is harmless only if it is made of numbers, and of variables that are known to hold one.
 */
export function evaluate(shell: Shell, text: string): void {
  shell.spend(text.length >> 4);
  const isConstant = CONSTANTS.test(text);
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const name = /^(?:\$?(\w+)|\$\{(\w+)\}|\$(.))$/.exec(token)?.slice(1).join("");
    if (/^[\d\s+\-*/%<>=!&|^~?:(),;]/.test(token)) continue;
    // An expansion next to a name makes another name.
    if (name === undefined || /[\w}]/.test(text[index - 1] ?? "")) giveUp(shell);
    else if (token.startsWith("$")) {
      if (!isNumber(variable(shell.state, name))) giveUp(shell);
    } else {
      const old = variable(shell.state, name);
      const after = text.slice(index + token.length, index + token.length + 64);
      if (!isNumber(old) && !/^\s*=[^=]/.test(after)) giveUp(shell);
      // An assignment may be skipped, or fail.
      if (old !== NUMBER && /=|\+\+|--|\$/.test(text))
        assign(shell, name, isConstant ? NUMBER : either(old, NUMBER));
    }
  }
}
