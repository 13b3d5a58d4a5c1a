import { existsSync, readFileSync } from "node:fs";
import type { PolicyFile } from "@autent/gate";
import { loadPolicy } from "@autent/policy";
import { extendPolicy } from "@autent/policy/internal";
import type { Saved } from "../edit/save.ts";
import { decode } from "../syntax/encoding.ts";
import type { Server } from "./servers.ts";

export interface OpenPolicy extends Saved {
  loaded?: PolicyFile;
}

export async function openPolicy(file: string): Promise<OpenPolicy> {
  if (!existsSync(file)) return { file, text: undefined, encoding: { name: "utf8", mark: "" } };
  const isBlank = (): boolean => decode(readFileSync(file)).text.trim() === "";
  const loaded = await loadPolicy(file).catch((error) => {
    if (error?.code !== "invalid_policy" || !isBlank()) throw error;
    return undefined;
  });
  return { file, ...decode(readFileSync(file)), loaded };
}

/** Whether the policy lacks the server, or has only the line for one that couldn't be started. */
export function lacks({ loaded, text = "" }: OpenPolicy, name: string): boolean {
  return !Object.hasOwn(loaded?.servers ?? {}, name) || withoutStandIn(text, name) !== text;
}

export function withServers(
  policy: OpenPolicy,
  names: ReadonlyMap<Server, string>,
): ReturnType<typeof extendPolicy> {
  let { text } = policy;
  for (const [{ survey }, name] of names) if (survey && text) text = withoutStandIn(text, name);
  const servers = [...names].map(([{ start, survey, folders }, name]) =>
    "url" in start
      ? { name, ...survey, url: start.url, folders }
      : {
          name,
          ...survey,
          command: start.command,
          args: start.args,
          folders: folders.length > 0 ? folders : [start.cwd],
        },
  );
  return extendPolicy({ file: policy.file, text, servers });
}

function withoutStandIn(text: string, name: string): string {
  return text.replace(/^ +"?([^\s"]+)"?: \{\} # Its tools couldn't be listed.*\r?\n/gm, (line, key) =>
    key === name ? "" : line,
  );
}
