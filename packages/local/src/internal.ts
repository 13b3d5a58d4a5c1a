// For the other workspace packages. No entry point of the published package exposes this file.

export type { HostEntry, RemoteStart, Start, StdioStart } from "./hosts/config/entry.ts";
export { findConfigs } from "./hosts/config/places.ts";
export { type HostConfig, readConfig } from "./hosts/config/read-config.ts";
export {
  adviseOn,
  type DatabaseChoice,
  databaseOf,
  isPostgres,
  prefixOf,
  privateFolder,
  storeFor,
} from "./machine/database.ts";
export { ASK_EVERYTHING } from "./machine/default-rules.ts";
export { expandHome } from "./machine/home.ts";
export { localUser } from "./machine/user.ts";
