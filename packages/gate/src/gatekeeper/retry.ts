import { withoutIgnored } from "@autent/core/internal";
import { isRecord } from "@autent/core/util";
import type { ServerMap } from "./server-map.ts";

/** What a retry's arguments must have in common with those that were asked about. */
export async function boundArguments(server: ServerMap, tool: unknown, args: unknown): Promise<unknown> {
  const given = args === undefined ? {} : args;
  if (typeof tool !== "string" || !isRecord(given)) return args;
  // A mapping that fails here fails again when the call is judged, which refuses it.
  const ignore = await server.ignoredIn(tool, given).catch(() => []);
  return ignore.length === 0 ? args : [ignore, withoutIgnored(given, ignore) ?? {}];
}
