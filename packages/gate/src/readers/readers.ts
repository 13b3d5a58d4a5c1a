import type { BuiltInReader } from "./reader.ts";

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
    finds: { ...SHELL, path: ["read", "write"] },
    separate: true,
    load: () => import("./shell/index.ts"),
  },
  powershell: { type: "command", finds: SHELL, separate: true, load: () => import("./powershell/index.ts") },
  email: { type: "email", attributes: ["domain"], separate: true, load: () => import("./email/index.ts") },
  "remote-path": { type: "remote-path", load: () => import("./remote-path/index.ts") },
  postgres: { ...SQL, load: () => import("./postgres/index.ts") },
  mysql: { ...SQL, load: () => import("./mysql/index.ts") },
  sqlite: { ...SQL, load: () => import("./sqlite/index.ts") },
};

const loaded = new Map<ReaderName, BuiltInReader>();

/** Synchronous once it is loaded, as `import()` costs more than most readings do. */
export function readerNamed(name: ReaderName): BuiltInReader {
  return (
    loaded.get(name) ??
    (async (text, place) => {
      const { read } = await READERS[name].load();
      loaded.set(name, read);
      return read(text, place);
    })
  );
}
