import { resolve } from "node:path";
import { quote } from "@autent/core/util";
import type { PolicyFile } from "@autent/gate";
import type { HostEntry, StdioStart } from "../hosts/config/entry.ts";
import { flagOf, type ProxyLine, proxyLineOf } from "../hosts/config/proxy-line.ts";
import type { HostConfig } from "../hosts/config/read-config.ts";
import { lacks, openPolicy } from "../hosts/wrap/policy.ts";
import { expandHome } from "../machine/home.ts";
import { approvalFindings } from "./approvals.ts";
import { commandFindings } from "./command.ts";
import { type Finding, problem, typed, warning } from "./finding.ts";
import { type Setting, settingOf } from "./habits.ts";
import { hiderFor, isVariableName } from "./hide.ts";
import { mismatchFindings } from "./mappings.ts";
import { policyFindings } from "./policy.ts";
import { type Probe, probesFor } from "./probe.ts";
import { type Trial, type TrialOptions, tryEntry } from "./trial.ts";

/** How one entry of a host's config fares. It holds no secret. */
export interface Checkup extends Trial {
  name: string;
  status: "ok" | "warning" | "problem" | "disabled";
}

/** Looks an entry over and, unless that shows that it can't start, starts it as its host would. */
export async function examine(config: HostConfig, entry: HostEntry, options: TrialOptions): Promise<Checkup> {
  const { name } = entry;
  if (entry.disabled) return { name, status: "disabled", findings: [] };
  const trial = await trialOf(config, entry, options);
  const hide = hiderFor(entry);
  const findings = trial.findings.map((each) =>
    // It holds only a name, which the hider would take for the value in whose place it stands.
    each.code === "variable" ? each : { ...each, message: hide(each.message), fix: hide(each.fix) },
  );
  const worst = (["problem", "warning"] as const).find((level) =>
    findings.some((each) => each.level === level),
  );
  return { name, status: worst ?? "ok", ...trial, tools: trial.tools?.map(hide), findings };
}

async function trialOf(config: HostConfig, entry: HostEntry, options: TrialOptions): Promise<Trial> {
  const { start, proxy, obstacle, unset } = entry;
  if (!start) {
    const fix = "Give the entry a command or a URL that the proxy can reach, or turn it off in the host.";
    return {
      findings: [problem("not_wrapped", `It isn't guarded, and can't be wrapped: ${obstacle}.`, fix)],
    };
  }
  const unguarded = proxy
    ? []
    : [
        problem(
          "not_wrapped",
          "It isn't wrapped, so no call to it is guarded.",
          `Run: autent wrap ${typed(config.file)}`,
        ),
      ];
  const blockers = unset.map(unsetFinding);
  // The host signs in to such a server by itself, so a trial from here would tell nothing.
  if ("url" in start) return { findings: [...unguarded, ...blockers] };

  const setting = settingOf(config, entry);
  const isKnown = ({ command, args, cwd }: StdioStart): boolean =>
    !unset.some((variable) => [command, args[0], cwd].some((word) => word?.includes(variable)));
  const upstream = proxy?.upstream;
  const findings = isKnown(start) ? commandFindings(start, setting, false) : [];
  if (findings.length === 0 && upstream && "command" in upstream && isKnown(upstream))
    findings.push(...commandFindings(upstream, setting, true));

  const line = proxy && proxyLineOf([start.command, ...start.args]);
  const file = line && flagOf(line, "--policy");
  const checked =
    file === undefined || unset.some((variable) => file.includes(variable))
      ? undefined
      : await policyFindings(resolve(start.cwd, expandHome(file)), proxy?.server, config.file);
  findings.push(...(checked?.findings ?? []), ...(line ? missingVariables(line, setting, entry) : []));
  if (line) findings.push(...approvalFindings(line, setting));
  const canStart = blockers.length === 0 && findings.every(({ level }) => level === "warning");

  const observes = line?.flags.some(({ name }) => name === "--observe");
  if (observes) {
    const fix =
      'Turn what it recorded into rules with "autent policy suggest", then take --observe out of the entry.';
    findings.push(problem("observe", "It is in observe mode, so calls run whatever the rules say.", fix));
  }
  const all = [...unguarded, ...blockers, ...findings];
  if (!canStart) return { findings: all };
  const probes = async (listed: readonly string[]): Promise<Probe[]> =>
    proxy && !observes ? probesFor(checked?.policy, proxy.server, listed) : [];
  const url = upstream && "url" in upstream ? upstream.url : undefined;
  const trial = await tryEntry({ start, setting, probesFor: probes, url }, options);
  if (trial.tools?.length && (await isStandIn(checked?.policy, proxy?.server))) {
    const fix = `Run: autent wrap ${typed(config.file)} --policy ${typed(checked?.policy?.file ?? "")}`;
    all.push(warning("unmapped", "The policy was written without its tools, so each call asks.", fix));
  } else if (trial.tools && checked?.policy)
    all.push(...(await mismatchFindings(checked.policy, proxy?.server, trial.tools)));
  return { ...trial, findings: [...all, ...trial.findings] };
}

/** Whether all that the policy has for a server is the line that `wrap` writes for one that doesn't start. */
async function isStandIn(policy: PolicyFile | undefined, server: string | undefined): Promise<boolean> {
  if (!policy || server === undefined || !Object.hasOwn(policy.servers, server)) return false;
  return lacks(await openPolicy(policy.file), server);
}

function unsetFinding(variable: string): Finding {
  if (/^\$\{(input|command|config):/.test(variable)) {
    const message = `Only the host can fill in ${quote(variable)}, so the entry wasn't started.`;
    return warning("variable", message, "Start it in the host, and look at its log there.");
  }
  const fix = "Set it where the host is started, and in this terminal.";
  return problem("variable", `The variable ${quote(variable)} has no value.`, fix);
}

/** Those that the proxy's flags tell it to read. */
function missingVariables({ flags }: ProxyLine, { env }: Setting, { written }: HostEntry): Finding[] {
  return flags
    .filter(({ name }) => name.endsWith("-from-env"))
    .map(({ name, value }) => ({ name, variable: value.slice(value.indexOf("=") + 1) }))
    .filter(({ variable }) => !env[variable])
    .map(({ name, variable }) => {
      const shown = isVariableName(variable, written) ? ` ${quote(variable)}` : "";
      const fix = "Set it in the entry's variables, or have the host pass it on.";
      return problem("variable", `The variable${shown} that ${name} names has no value.`, fix);
    });
}
