import { visible } from "@autent/core/util";

/** Something about an entry that isn't right. */
export interface Finding {
  /** A problem leaves the entry unguarded or out of order. A warning may not. */
  level: "problem" | "warning";
  code:
    | "not_wrapped"
    | "command"
    | "variable"
    | "policy"
    | "server_name"
    | "observe"
    | "login"
    | "start"
    | "slow"
    | "mismatch"
    | "database"
    | "wait"
    | "unmapped"
    | "no_tools"
    | "not_refused";
  message: string;
  /** How to mend it. */
  fix: string;
}

export function problem(code: Finding["code"], message: string, fix: string): Finding {
  return { level: "problem", code, message, fix };
}

export function warning(code: Finding["code"], message: string, fix: string): Finding {
  return { level: "warning", code, message, fix };
}

/** A word of a command that the user is told to run. */
export function typed(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return visible(process.platform === "win32" ? `"${word}"` : `'${word.replaceAll("'", `'\\''`)}'`);
}

export function seconds(ms: number): string {
  return `${Number((ms / 1000).toPrecision(3))} s`;
}
