import { homedir } from "node:os";
import { dirname, relative } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { ResourcePattern, Rule } from "@autent/core";
import { quote } from "@autent/core/util";
import type { PolicyFile } from "@autent/gate";
import { isInside, pathId, ruleWarnings } from "@autent/gate/internal";
import { load, write } from "./extend.ts";

interface Config {
  file: string;
  /** The folder of the project that shares it. */
  project?: string;
}

const ID = "host-configs";
const COMMENT = "# A host's config may hold keys, and a change to it could take the guard away.";

/** Adds a rule that asks for any access to those of the hosts' configs that have no such rule yet. */
export function askForConfigs(
  file: string,
  text: string,
  configs: readonly Config[],
): { text: string; policy: PolicyFile; notes: string[] } {
  const before = load(file, text);
  const own = ([before.data.rules ?? []].flat() as Rule[]).filter(({ id }) => id?.startsWith(ID));
  const named = own.flatMap(({ resources = [] }) => resources);
  const resources = [...new Set(configs.map((config) => pathTo(config, dirname(file))))]
    .sort()
    .map((path): ResourcePattern => ({ type: "path", id: /[*?[\]{}\\]/.test(path) ? { exact: path } : path }))
    .filter((resource) => !named.some((other) => isDeepStrictEqual(other, resource)));
  if (resources.length === 0) return { text, policy: before, notes: [] };

  let id = ID;
  for (let count = 2; before.rules.some((rule) => rule.id === id); count++) id = `${ID}-${count}`;
  // With a priority, it would open what the file denies. A yes to one call must not stand for the next.
  const rule: Rule = { id, effect: "ask", remember: "never", resources };
  const after = write(text, before, [], [{ rule, comments: [COMMENT], servers: [] }]);
  // It has nothing to decide where no server maps paths, or where another rule wins.
  const isIdle = ruleWarnings(after.policy).some(
    ({ code, ruleId }) => ["shadowed", "unmatched"].includes(code) && ruleId === id,
  );
  const notes = before.rules
    .filter(({ effect, priority = 0 }) => effect === "allow" && priority > 0)
    .filter(
      ({ resources }) => resources?.some(({ type = "path" }) => type === "path" || type === "*") ?? true,
    )
    .map(
      (allow) =>
        `The allow ${quote(allow.id)} has a priority, so where it covers a host's config, nobody is asked.`,
    );
  return isIdle ? { text, policy: before, notes } : { ...after, notes };
}

/** In a form that holds on another machine too, where there is one. */
function pathTo({ file, project }: Config, home: string): string {
  if (project !== undefined && (isInside(home, project) || isInside(file, home)))
    return `./${pathId(relative(home, file))}`.replace(/^\.\/(?=\.\.\/)/, "");
  return isInside(file, homedir()) ? `~/${pathId(relative(homedir(), file))}` : pathId(file);
}
