// For the command. No entry point of the published package exposes this file.

export { hasApprover } from "./console/approvers.ts";
export { type SignInLink, startLocalConsole } from "./console/local.ts";
