// For the other workspace packages. No entry point of the published package exposes this file.

export { replayPolicy } from "./authoring/replay.ts";
export { suggestPolicy } from "./authoring/suggest.ts";
export { type Draft, draftPolicy } from "./draft/draft-policy.ts";
export { type Extended, extendPolicy, type NewServer } from "./draft/extend.ts";
export { askForConfigs } from "./draft/host-configs.ts";
export { reloadOnEdit } from "./file/reload.ts";
