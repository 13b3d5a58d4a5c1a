// For the other workspace packages. No entry point of the published package exposes this file.

export type { HostEntry, RemoteStart, Start, StdioStart } from "./hosts/config/entry.ts";
export { distinctFiles, findConfigs } from "./hosts/config/places.ts";
export { type HostConfig, readConfig } from "./hosts/config/read-config.ts";
export { shownLine, shownUrl } from "./hosts/config/secrets.ts";
export { unwrappedText } from "./hosts/edit/rewrite.ts";
export { save } from "./hosts/edit/save.ts";
export { mapSignedIn } from "./hosts/wrap/after-login.ts";
export { changesFor, planWrap } from "./hosts/wrap/plan.ts";
export type { Server } from "./hosts/wrap/servers.ts";
export { surveyAll } from "./hosts/wrap/survey.ts";
export {
  adviseOn,
  type DatabaseChoice,
  databaseOf,
  isPostgres,
  otherDatabaseHint,
  prefixOf,
  privateFolder,
  storeFor,
} from "./machine/database.ts";
export { ASK_EVERYTHING } from "./machine/default-rules.ts";
export { findCommand } from "./machine/find-command.ts";
export { expandHome } from "./machine/home.ts";
export { localUser } from "./machine/user.ts";
export { openBrowser } from "./sign-in/browser.ts";
export { type LoginOptions, login } from "./sign-in/login.ts";
export { logout } from "./sign-in/logout.ts";
export { openSecretLink } from "./sign-in/secret-link.ts";
export { type SignIn, signInFor } from "./sign-in/sign-in-for.ts";
