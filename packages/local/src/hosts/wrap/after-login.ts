import { findConfigs } from "../config/places.ts";
import { readConfig } from "../config/read-config.ts";
import { save } from "../edit/save.ts";
import { lacks, openPolicy, withServers } from "./policy.ts";
import { serversOf } from "./servers.ts";
import { type SurveyTerms, surveyAll } from "./survey.ts";

const plain = (url: string): string => new URL(url).href.replace(/#.*/, "").replace(/\/(?=\?|$)/, "");

/**
 * Maps the tools of the wrapped entries that `wrap` couldn't list for want of this sign-in. It starts no command, and
 * changes no config. Resolves with a sentence on each.
 */
export async function mapSignedIn(url: string, terms: SurveyTerms): Promise<string[]> {
  const configs = await Promise.all(findConfigs().map((file) => readConfig(file).catch(() => [])));
  const uses = configs.flat().flatMap((config) => config.entries.map((entry) => ({ config, entry })));
  const told: string[] = [];
  for (const use of uses) {
    const { proxy, disabled } = use.entry;
    const start = proxy?.upstream;
    if (disabled || !proxy?.policy || !proxy.server || !start || !("url" in start)) continue;
    if (!URL.canParse(start.url) || plain(start.url) !== plain(url)) continue;
    const policy = await openPolicy(proxy.policy);
    // Only the line that `wrap` left for it is replaced.
    if (!Object.hasOwn(policy.loaded?.servers ?? {}, proxy.server) || !lacks(policy, proxy.server)) continue;
    const [server] = serversOf([use], () => ({ args: [], folders: [] }));
    if (!server) continue;
    told.push(...(await surveyAll([server], terms)));
    if (!server.survey) continue;
    const { text, notes } = withServers(policy, new Map([[server, proxy.server]]));
    save(policy, text);
    told.push(
      `Added the tools of ${proxy.server} to ${policy.file}. Read what was guessed of them.`,
      ...notes,
    );
  }
  return told;
}
