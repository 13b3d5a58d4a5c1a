import { isRecord } from "@autent/core/util";
import { type Fields, fieldsOf } from "./json-rpc.ts";

/** In an error's `data`, it marks a failure on the way to a remote server. */
export const UPSTREAM_KEY = "autent/upstream";

/** The HTTP `status` and `mayHaveRun`, if a JSON-RPC error tells of such a failure. */
export function troubleIn(error: unknown): Fields | undefined {
  const mark = fieldsOf(fieldsOf(error).data)[UPSTREAM_KEY];
  return isRecord(mark) ? mark : undefined;
}
