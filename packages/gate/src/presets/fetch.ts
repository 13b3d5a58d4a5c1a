import { on, type Preset, preset } from "./format.ts";

/** For the reference server `mcp-server-fetch`. */
export const fetchServer = (): Preset =>
  preset(
    { name: /(^|\s)(mcp-fetch|mcp[-_]server[-_]fetch|mcp\/fetch)(?![\w-])/i },
    { returns: ["outside"], tools: { fetch: [on("fetch", "url", "url")] } },
  );
