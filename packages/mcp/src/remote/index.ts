// This loads the MCP SDK, so import it only when a remote server is used.

export { openRemote, type RemoteStreams } from "./streams.ts";
export { type RemoteOptions, Target } from "./target.ts";
