// Which preset a server fits, and what a first policy needs to know of it.

import type { ListedTool, RequestMapping } from "@autent/gate";
import { missingArguments, PRESET_NAMES, PRESETS, type PresetName } from "@autent/gate/internal";
import { flow } from "./flow.ts";

export interface Fit {
  preset?: PresetName;
  /** The preset's requests, less the reads of secrets. */
  requests: RequestMapping[];
  /** The tools whose mappings must be guessed. */
  others: ListedTool[];
  /** The tools that the preset doesn't know. They get no mapping, and so ask. */
  unknown: ListedTool[];
  /** Lines for the list of rules. */
  rules: string[];
}

/** Fewer tools than this could be alike by chance. */
const ENOUGH_TOOLS = 5;

/** `names` are what the server calls itself, its address and the words of its command line. */
export function fitPreset(
  tools: readonly ListedTool[],
  names: readonly (string | undefined)[],
  isElsewhere: boolean,
): Fit {
  const [best] = PRESET_NAMES.filter(
    (preset) => preset !== "claude" && !(isElsewhere && rewritesPaths(preset)),
  )
    .map((preset) => match(preset, tools, names))
    .filter(({ fits }) => fits)
    .sort((one, other) => other.fitting.length - one.fitting.length);
  if (!best) return { requests: [], others: [...tools], unknown: [], rules: [] };

  const { preset, known, fitting } = best;
  const { tools: mappings, name, secrets = [], harmlessResources: id } = PRESETS[preset];
  const all = Object.values(mappings).flat();
  const types = new Set(all.map(({ resource }) => resource.type));
  const asked = [...(types.has("secret") ? [{ type: "secret" }] : []), ...secrets];
  // Many servers are built on the two presets that have no name, and add tools of their own.
  const unknown = name ? tools.filter((tool) => !known.includes(tool)) : [];
  return {
    preset,
    requests: [
      ...all.filter(({ resource }) => resource.type !== "secret"),
      ...(id === undefined ? [] : [{ action: "read", resource: { type: "resource", id } }]),
    ],
    others: tools.filter((tool) => !fitting.includes(tool) && !unknown.includes(tool)),
    unknown,
    rules:
      asked.length === 0
        ? []
        : [
            "  # Keys, tokens and passwords ask, even to be read.",
            `  - ${flow({ id: "credentials", effect: "ask", resources: asked })}`,
          ],
  };
}

/** It would give a server in a container the paths of this machine. */
function rewritesPaths(preset: PresetName): boolean {
  const { name, tools } = PRESETS[preset];
  const all = Object.values(tools).flat();
  return (
    name !== undefined && all.some(({ resource, take }) => resource.type === "path" && resource.arg && !take)
  );
}

interface Match {
  preset: PresetName;
  known: ListedTool[];
  /** Those that take each argument that the preset reads. */
  fitting: ListedTool[];
  fits: boolean;
}

function match(
  preset: PresetName,
  listed: readonly ListedTool[],
  names: readonly (string | undefined)[],
): Match {
  const { tools, name } = PRESETS[preset];
  const known = listed.filter((tool) => Object.hasOwn(tools, tool.name));
  const fitting = known.filter((tool) => missingArguments(tool, tools[tool.name] ?? []).length === 0);
  const count = fitting.length;
  const allFit = count === known.length;
  // A server's settings may hide most of its tools, so a named preset goes by the share of those that it lists.
  const fits = !name
    ? allFit && count * 2 > Object.keys(tools).length
    : names.some((each) => each !== undefined && name.test(each))
      ? count * 2 > known.length && count * 3 >= listed.length
      : allFit && count >= ENOUGH_TOOLS && count * 5 >= listed.length * 4;
  return { preset, known, fitting, fits };
}
