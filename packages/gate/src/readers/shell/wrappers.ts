import type { Field } from "./values.ts";

/** A program that starts the command in its later words. */
export interface Wrapper {
  /** The flags that change nothing about what runs. `=` follows one that takes a value, and `?` one that may have it attached. */
  readonly flags?: string;
  /** With one of these it starts nothing. */
  readonly idle?: string;
  /** How many operands come before the command. */
  readonly operands?: number;
  /** `NAME=value` may come before the command. */
  readonly assigns?: boolean;
  /** It does something of its own, so it is a command too. */
  readonly isCommand?: boolean;
  /** The shell does it, so the command may be a builtin. */
  readonly isBuiltin?: boolean;
  /** Flags whose value is the folder to run in. */
  readonly folder?: string;
}

const SUDO =
  "n non-interactive E preserve-env? H set-home S stdin k b background P u= user= g= group= p= prompt=";
const TIMEOUT = "s= signal= k= kill-after= v verbose foreground preserve-status f p";

export const WRAPPERS: ReadonlyMap<string, Wrapper> = new Map(
  Object.entries({
    builtin: { isBuiltin: true },
    command: { flags: "p", idle: "v V", isBuiltin: true },
    exec: {},
    env: { flags: "i ignore-environment u= unset= v debug C= chdir=", assigns: true, folder: "C chdir" },
    timeout: { flags: TIMEOUT, operands: 1 },
    gtimeout: { flags: TIMEOUT, operands: 1 },
    nice: { flags: "n= adjustment= #" },
    ionice: { flags: "c= class= n= classdata= t ignore", idle: "p P u pid pgid uid" },
    time: { flags: "p portability v verbose l h q quiet f= format=" },
    nohup: {},
    setsid: { flags: "f fork w wait" },
    stdbuf: { flags: "i= input= o= output= e= error=" },
    caffeinate: { flags: "d i m s u t=" },
    xargs: {
      flags: `0 null r no-run-if-empty t verbose x exit n= max-args= L= l? max-lines? P= max-procs= s= max-chars=
        d= delimiter= I= i? replace? E=`,
    },
    watch: {
      flags: "n= interval= d? differences? t no-title b beep e errexit g chgexit c color p precise x exec",
    },
    sudo: {
      flags: `${SUDO} D= chdir=`,
      idle: "l list v validate K V",
      assigns: true,
      isCommand: true,
      folder: "D chdir",
    },
    doas: { flags: "n u=", isCommand: true },
    busybox: { isCommand: true },
    taskset: { flags: "c cpu-list a all-tasks", idle: "p pid", operands: 1, isCommand: true },
    flock: { flags: "n nonblock x exclusive s shared o close w= timeout= E=", operands: 1, isCommand: true },
    strace: { flags: "f c t T y v q e= s= o= p=", isCommand: true },
    "xvfb-run": { flags: "a auto-servernum n= s= server-args=", isCommand: true },
  }),
);

export interface Wrapped {
  /** Each flag's value, or null if it has none. */
  readonly flags: ReadonlyMap<string, Field | null>;
  readonly command: readonly Field[];
  /** A flag isn't known, or a word could shift the others, so the command could be another. */
  readonly isUnclear: boolean;
}

/** Finds the command in a wrapper's words. There is none if the wrapper is idle. */
export function unwrap(wrapper: Wrapper, words: readonly Field[]): Wrapped {
  const listed = wrapper.flags?.split(/\s+/) ?? [];
  const idle = [...(wrapper.idle?.split(" ") ?? []), "help", "version"];
  const flags = new Map<string, Field | null>();
  let isUnclear = false;
  let at = 1;
  /** Says whether the flag took the text that is attached. */
  const take = (name: string, attached: string | undefined): boolean => {
    const takesValue = listed.includes(`${name}=`);
    const takesAttached = attached !== undefined && (takesValue || listed.includes(`${name}?`));
    isUnclear ||=
      !takesValue && !listed.includes(name) && !listed.includes(`${name}?`) && !idle.includes(name);
    if (takesAttached)
      flags.set(name, { text: attached, known: "text", value: { texts: [attached], listings: [] } });
    else flags.set(name, (takesValue && words[at++]) || null);
    return takesAttached;
  };
  for (let word = words[at]; word?.known === "text" && /^-./s.test(word.text); word = words[at]) {
    const { text } = word;
    at++;
    if (text === "--") break;
    const [, name, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
    if (name !== undefined) take(name.length > 1 ? name : text, attached);
    else if (/^-\d+$/.test(text) && listed.includes("#")) take("#", undefined);
    else for (let i = 1; i < text.length && !take(text.charAt(i), text.slice(i + 1) || undefined); ) i++;
  }
  const operands = words.slice(at, at + (wrapper.operands ?? 0));
  at += operands.length;
  isUnclear ||= words.slice(1, at).some(({ many }) => many);
  isUnclear ||= operands.some(({ known, value }) => known === "nothing" && value.other !== "number");
  isUnclear ||= words[at]?.text.startsWith("-") ?? false;
  return { flags, command: idle.some((name) => flags.has(name)) ? [] : words.slice(at), isUnclear };
}
