import type { HostEntry } from "../hosts/config/entry.ts";
import type { HostConfig } from "../hosts/config/read-config.ts";
import { textOf, type Value, valueAt } from "../hosts/syntax/tree.ts";

export type Variables = Record<string, string | undefined>;

/** How a host starts a server, where that differs from a terminal. Its own limit is for the start. */
interface Habits extends Patience {
  /** It passes on only the basic variables. */
  isSparing?: boolean;
  /** It is started from the desktop, so it may lack the shell's PATH. */
  hasShortPath?: boolean;
  /** How long it waits for a call that reports progress. */
  call?: Patience;
}

interface Patience {
  limitMs?: number;
  /** An entry's keys that set the limit, each with its unit in milliseconds. */
  limitKeys?: Readonly<Record<string, number>>;
  /** The host's variable that sets the limit, in milliseconds. */
  limitVariable?: string;
}

const HABITS: Readonly<Record<string, Habits>> = {
  "Claude Code": {
    limitMs: 30_000,
    limitVariable: "MCP_TIMEOUT",
    call: { limitMs: Infinity, limitVariable: "MCP_TOOL_TIMEOUT" },
  },
  "Claude Desktop": { isSparing: true, hasShortPath: true },
  Codex: {
    isSparing: true,
    limitMs: 10_000,
    limitKeys: { startup_timeout_sec: 1000, startup_timeout_ms: 1 },
    call: { limitMs: 300_000, limitKeys: { tool_timeout_sec: 1000 } },
  },
  "Gemini CLI": {
    limitMs: 600_000,
    limitKeys: { timeout: 1 },
    call: { limitMs: 600_000, limitKeys: { timeout: 1 } },
  },
  opencode: { limitKeys: { timeout: 1 }, call: { limitMs: Infinity } },
  "VS Code": { call: { limitMs: Infinity } },
};
/** What the MCP SDK gives any request. */
const USUAL_LIMIT_MS = 60_000;
const BASIC =
  /^(HOME|LOGNAME|PATH|PATHEXT|SHELL|TERM|USER|USERNAME|USERPROFILE|LANG|LC_ALL|TZ|TMPDIR|TE?MP|COMSPEC|SYSTEM(ROOT|DRIVE)|(LOCAL)?APPDATA|HOME(DRIVE|PATH)|PROGRAMFILES)$/i;

export interface Setting {
  /** All that the entry's process gets. A variable that the host keeps back is there, with no value. */
  env: Variables;
  /** What it gets even from a host that passes few variables. */
  assured: Variables;
  hasShortPath: boolean;
  /** How long the host waits for a start, and what sets that. */
  limit: { ms: number; setting?: string };
  /** The same for a call. */
  callLimit: Setting["limit"];
}

export function settingOf(config: HostConfig, { path, start }: HostEntry): Setting {
  const { isSparing, hasShortPath = false, call = {}, ...habits } = HABITS[config.host.name] ?? {};
  const { root } = config.syntax.parse(config.text, (_offset, cause) => {
    throw new Error(cause);
  });
  const entry = valueAt(root, ...path);
  const named = valueAt(entry, "env_vars")?.items?.map((item) => textOf(valueAt(item, "name") ?? item));
  const few = Object.entries(process.env).map(([name, value]) => [
    name,
    BASIC.test(name) || named?.includes(name) ? value : undefined,
  ]);
  const own = start && "env" in start ? start.env : {};
  const assured = { ...Object.fromEntries(few), ...own };
  const env = isSparing ? assured : { ...process.env, ...own };
  return { env, assured, hasShortPath, limit: limitOf(entry, habits), callLimit: limitOf(entry, call) };
}

function limitOf(entry: Value | undefined, habits: Patience): Setting["limit"] {
  const { limitMs = USUAL_LIMIT_MS, limitKeys = {}, limitVariable } = habits;
  const given = [
    ...Object.entries(limitKeys).map(([key, unit]) => ({
      ms: Number(valueAt(entry, key)?.scalar) * unit,
      setting: `the entry's ${key}`,
    })),
    ...(limitVariable
      ? [{ ms: Number(process.env[limitVariable]), setting: `${limitVariable} in the host's environment` }]
      : []),
  ];
  return given.find(({ ms }) => ms > 0) ?? { ms: limitMs, setting: given[0]?.setting };
}
