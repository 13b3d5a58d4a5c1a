import { existsSync } from "node:fs";
import { messageOf, quote } from "@autent/core/util";
import type { PolicyFile } from "@autent/gate";
import { chooseServer, describeFinding } from "@autent/gate/internal";
import { checkPolicy, loadPolicy } from "@autent/policy";
import { type Finding, problem, typed, warning } from "./finding.ts";

const MOST_SHOWN = 5;

/** What is wrong with an entry's policy and its name there. The policy is given only if a proxy could start on it. */
export async function policyFindings(
  file: string,
  server: string | undefined,
  config: string,
): Promise<{ findings: Finding[]; policy?: PolicyFile }> {
  if (!existsSync(file)) {
    const again = `autent unwrap ${typed(config)} && autent wrap ${typed(config)}`;
    const fix = `Restore it, mend the entry's --policy, or write a new one with: ${again}`;
    return { findings: [problem("policy", `The policy ${quote(file)} doesn't exist.`, fix)] };
  }
  const { errors, warnings } = await checkPolicy(file);
  const fix = `Edit the policy until this passes: autent policy check --strict ${typed(file)}`;
  const listed = (level: "error" | "warning", all: typeof errors): string =>
    all
      .slice(0, MOST_SHOWN)
      .map((each) => `\n${describeFinding(file, level, each)}`)
      .join("");
  if (errors.length > 0)
    return { findings: [problem("policy", `The policy has errors:${listed("error", errors)}`, fix)] };

  const policy = await loadPolicy(file);
  try {
    chooseServer(policy, server);
  } catch (error) {
    const mend = `Give the entry's --server a name from ${quote(file)}, or add the server there.`;
    return { findings: [problem("server_name", messageOf(error), mend)] };
  }
  const message = `The policy has warnings:${listed("warning", warnings)}`;
  return { findings: warnings.length > 0 ? [warning("policy", message, fix)] : [], policy };
}
