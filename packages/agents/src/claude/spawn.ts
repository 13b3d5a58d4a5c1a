import { isRecord, messageOf } from "@autent/core/util";
import type { Profile } from "@autent/gate";
import { findProfile } from "@autent/gate/internal";
import type { ToolEvent } from "./payload.ts";

type Profiles = Readonly<Record<string, Profile>>;

/** "Task" is the Agent tool's earlier name. */
export const SPAWN_TOOLS: ReadonlySet<string> = new Set(["Agent", "Task"]);

/** Why a call may not start a subagent, if it may not. */
export function spawnProblem(event: ToolEvent, profiles: Profiles): string | undefined {
  const { tool_name: tool, tool_input: input } = event;
  if (!SPAWN_TOOLS.has(tool)) return undefined;
  if (!isRecord(input)) return "The arguments must be an object.";
  if (input.isolation === "remote") return "A remote subagent's calls would not pass through these hooks.";
  return profileProblem(profiles, profileOf(event));
}

export function profileOf({ tool_input: input }: ToolEvent): unknown {
  return Object(input).subagent_type ?? "general-purpose";
}

export function profileProblem(profiles: Profiles, name: unknown): string | undefined {
  try {
    findProfile(profiles, name);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
