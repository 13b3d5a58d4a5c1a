import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { AutentError } from "@autent/core";
import { quote } from "@autent/core/util";
import { decode, type Encoding } from "../syntax/encoding.ts";
import { json } from "../syntax/json.ts";
import { loadToml } from "../syntax/toml.ts";
import { type Fail, type Syntax, type Value, valueAt } from "../syntax/tree.ts";
import { entryOf, type HostEntry } from "./entry.ts";
import { HOSTS, type Host } from "./hosts.ts";
import { here, placeOf, type Surroundings } from "./places.ts";
import { entryPaths } from "./shape.ts";

/** A host's config file. */
export interface HostConfig {
  file: string;
  host: Host;
  /** The folder of the project that shares the file. A user's own config has none. */
  project?: string;
  entries: HostEntry[];
  text: string;
  encoding: Encoding;
  syntax: Syntax;
}

/** Reads a config, and knows its host by its place or else by its shape. An error names the line at fault. */
export async function readConfig(path: string, around: Surroundings = here()): Promise<HostConfig> {
  const file = resolve(around.cwd, path);
  const { text, encoding, flawAt } = decode(bytesOf(file));
  const fail = failIn(file, text);
  if (flawAt !== undefined)
    fail(flawAt, "this is neither UTF-8 nor UTF-16, so the file must be saved as UTF-8");
  const place = placeOf(file, around);
  const isToml = place
    ? place.host.syntax === "toml"
    : /\.toml$/i.test(file) || (!/\.jsonc?$/i.test(file) && /^\s*[[#\w]/.test(text));
  const syntax = isToml ? await loadToml() : json;
  let root: Value;
  try {
    root = syntax.parse(text, fail).root;
  } catch (error) {
    if (error instanceof RangeError) fail(0, "its values are nested too deeply");
    throw error;
  }
  if (root.items || root.scalar !== undefined) fail(root.start, "a host's config must be an object");
  const host = place?.host ?? hostByShape(root, text);
  if (!host) {
    const keys = [...new Set(HOSTS.map(({ tables }) => tables[0]?.[0]))].join(", ");
    throw new AutentError(
      "invalid_input",
      `${quote(file)} has no MCP servers under any of these keys: ${keys}.`,
    );
  }
  const entries = entryPaths(root, host).map(({ path, project = place?.project }) =>
    entryOf(valueAt(root, ...path) as Value, path, {
      ...around,
      host,
      file,
      workspace: project ?? around.cwd,
    }),
  );
  return { file, host, project: place?.project, entries, text, encoding, syntax };
}

export function failIn(file: string, text: string): Fail {
  return (offset, cause) => {
    const line = text.slice(0, offset).split(/\r\n?|\n/).length;
    throw new AutentError("invalid_input", `${file}:${line}: ${cause}. Mend that line, and try again.`);
  };
}

/** Four hosts use `mcpServers`, and differ in their variables and in the key of a URL. */
function hostByShape(root: Value, text: string): Host | undefined {
  const fitting = HOSTS.filter((host) => entryPaths(root, host).length > 0);
  const signs = ({ variable, httpUrl, workspace }: Host): number =>
    Number(variable !== undefined && text.search(variable) >= 0) +
    2 * Number(httpUrl !== undefined && /"httpUrl"|"--transport",\s*"http"/.test(text)) +
    Number(workspace !== undefined && /\$\{(env:|workspaceFolder|userHome)/.test(text));
  return (
    fitting.sort((a, b) => signs(b) - signs(a))[0] ??
    HOSTS.find(({ tables }) => valueAt(root, ...(tables[0] ?? [])))
  );
}

function bytesOf(file: string): Buffer {
  let cause: string | undefined = "it is not a file";
  try {
    if (statSync(file).isFile()) return readFileSync(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    cause = code === "ENOENT" ? "it doesn't exist" : code;
  }
  throw new AutentError("invalid_input", `${quote(file)} can't be read (${cause}).`);
}
