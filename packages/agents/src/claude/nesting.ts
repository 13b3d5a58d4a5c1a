import type { Autent, Rule } from "@autent/core";
import { isRemote, storedRules } from "@autent/gate/internal";
import type { ToolEvent } from "./payload.ts";
import { SPAWN_TOOLS } from "./spawn.ts";

/** These have other uses, but can start or resume a subagent too. */
const INDIRECT: ReadonlySet<string> = new Set(["Skill", "SendMessage"]);

/**
 * The host doesn't say whose child a subagent is, so a nested one gets its rights from the root. That
 * would be a way out of its parent's scope, budget and rules.
 */
export async function nestingProblem(
  { tool_name: tool, agent_id }: ToolEvent,
  autent: Autent,
  token: string,
  fileRules: readonly Rule[],
): Promise<string | undefined> {
  if (agent_id === undefined) return undefined;
  if (SPAWN_TOOLS.has(tool) || tool === "Workflow")
    return "A subagent may not use a tool that can start or resume another.";
  if (!INDIRECT.has(tool) || (await hasAllRights(autent, token, fileRules))) return undefined;
  return "A subagent with fewer rights than the main agent may not use a tool that can start or resume another.";
}

async function hasAllRights(autent: Autent, token: string, fileRules: readonly Rule[]): Promise<boolean> {
  const caller = await autent.sessions.validate(token);
  // A service's rules can't be seen from here.
  if (!caller.valid || isRemote(autent)) return false;
  const { scope, maxCalls, maxDepth } = caller.session;
  const isOpen = scope?.some((entry) => Object.keys(entry).length === 1 && entry.actions?.includes("*"));
  if (!isOpen || maxCalls !== null || maxDepth === 0) return false;
  const rules = [...fileRules, ...autent.policy.own(), ...(await storedRules(autent))];
  return !rules.some(({ subagents }) => subagents);
}
