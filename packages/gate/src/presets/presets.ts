import type { RequestMapping } from "../mapping/mapping.ts";
import { CLAUDE_TEXT_TOOLS, claude } from "./claude.ts";
import { filesystem } from "./filesystem.ts";
import { memory } from "./memory.ts";

export const PRESET_NAMES = ["filesystem", "memory", "claude"] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

export interface Preset {
  tools: Readonly<Record<string, RequestMapping[]>>;
  /** The type of resource that the server's own resources hold all of. */
  resourcesInclude?: string;
  /** The tools that open no file, whatever their arguments say. */
  textTools?: readonly string[];
}

export const PRESETS: Readonly<Record<PresetName, Preset>> = {
  filesystem: { tools: filesystem },
  memory: { tools: memory, resourcesInclude: "entity" },
  claude: { tools: claude, textTools: CLAUDE_TEXT_TOOLS },
};
