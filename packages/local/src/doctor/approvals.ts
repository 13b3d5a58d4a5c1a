import { isAbsolute, join, resolve } from "node:path";
import { durationSchema, quote } from "@autent/core/util";
import { flagOf, type ProxyLine } from "../hosts/config/proxy-line.ts";
import { defaultDatabase, usualDatabase } from "../machine/database.ts";
import { expandHome } from "../machine/home.ts";
import { type Finding, seconds, typed, warning } from "./finding.ts";
import type { Setting } from "./habits.ts";

/** What would keep a person's answer from reaching a call. */
export function approvalFindings(line: ProxyLine, setting: Setting): Finding[] {
  return [...databaseFindings(line, setting), ...waitFindings(line, setting)];
}

function databaseFindings(line: ProxyLine, { assured }: Setting): Finding[] {
  // Such a proxy's refusals say where their grants are.
  if (flagOf(line, "--db") || flagOf(line, "--url") || assured.AUTENT_DB || assured.AUTENT_URL) return [];
  const { XDG_STATE_HOME: state = "" } = assured;
  const theirs = isAbsolute(state) ? join(state, "autent", "autent.db") : usualDatabase();
  const given = process.env.AUTENT_DB?.trim();
  const ours = given ? expandHome(given) : defaultDatabase();
  if (ours === theirs) return [];
  const isFile = !ours.includes("://");
  const message = `This terminal uses ${isFile ? quote(ours) : "the database in AUTENT_DB"}. From a host that passes few variables, the proxy uses ${quote(theirs)}, and its grants aren't found here.`;
  const toEntry = isFile ? `Add --db ${typed(resolve(ours))} to the proxy's flags` : "Set AUTENT_DB";
  const fix = `${toEntry} in the entry, or give your commands --db ${typed(theirs)}`;
  return [warning("database", message, fix)];
}

function waitFindings(line: ProxyLine, { callLimit: { ms, setting } }: Setting): Finding[] {
  const { data: waitMs = 0 } = durationSchema.safeParse(flagOf(line, "--wait"));
  if (waitMs < ms) return [];
  const message = `Its --wait is ${seconds(waitMs)}, and the host may give up on a call after ${seconds(ms)}.`;
  return [warning("wait", message, `Shorten --wait${setting ? `, or raise ${setting}` : ""}.`)];
}
