import { messageOf, visible } from "@autent/core/util";
import { type BuiltInReader, unreadable } from "./reader.ts";

/** What is known of a reader without loading it. */
export interface ReaderKind {
  /** The type of resource that it is mainly about. */
  type: string;
  /** The actions on each type, for a reader that finds them in the text. Any other takes its mapping's. */
  finds?: Readonly<Record<string, readonly string[]>>;
  /** The attributes that it gives its main type. */
  attributes?: readonly string[];
  /** Its requests are independent of one another, so a wide yes covers each by itself. */
  separate?: boolean;
  /** The package that it needs, as npm would install it. */
  parser?: string;
  /** Parsers are large, so each is imported at its first use. */
  load(): Promise<{ read: BuiltInReader }>;
}

const SHELL = { command: ["execute"], script: ["execute"] };
const SQL = {
  type: "table",
  finds: {
    table: ["read", "write", "delete", "drop", "alter"],
    function: ["execute"],
    statement: ["execute", "drop"],
  },
  attributes: ["schema"],
  separate: true,
};

export const READER_NAMES = [
  "shell",
  "powershell",
  "postgres",
  "mysql",
  "sqlite",
  "email",
  "remote-path",
] as const;
export type ReaderName = (typeof READER_NAMES)[number];

export const READERS: Readonly<Record<ReaderName, ReaderKind>> = {
  shell: {
    type: "command",
    attributes: ["cwd"],
    finds: { ...SHELL, path: ["read", "write", "delete"] },
    separate: true,
    parser: "unbash@6.0.6",
    load: () => import("./shell/index.ts"),
  },
  powershell: { type: "command", finds: SHELL, separate: true, load: () => import("./powershell/index.ts") },
  email: {
    type: "email",
    attributes: ["domain"],
    separate: true,
    parser: "email-addresses@5.0.0",
    load: () => import("./email/index.ts"),
  },
  "remote-path": { type: "remote-path", load: () => import("./remote-path/index.ts") },
  postgres: {
    ...SQL,
    parser: "libpg-query@18.2.4",
    load: async () => (await import("./postgres/index.ts")).load(),
  },
  mysql: { ...SQL, load: () => import("./mysql/index.ts") },
  sqlite: { ...SQL, load: () => import("./sqlite/index.ts") },
};

const loaded = new Map<ReaderName, BuiltInReader>();

/** Synchronous once it is loaded, as `import()` costs more than most readings do. */
export function readerNamed(name: ReaderName): BuiltInReader {
  return (
    loaded.get(name) ??
    (async (text, place) => {
      const { read } = await READERS[name].load().catch((cause) => cantLoad(name, cause));
      loaded.set(name, read);
      return read(text, place);
    })
  );
}

function cantLoad(name: ReaderName, cause: unknown): never {
  const { parser } = READERS[name];
  if (!parser) throw cause;
  // What follows is a list of this machine's paths.
  const reason = visible(messageOf(cause).split(/\n| imported from /)[0] ?? "", 200);
  throw unreadable(
    `The ${name} reader can't load its parser (${reason}). Install it beside this program, and start that again: npm install ${parser}`,
  );
}
