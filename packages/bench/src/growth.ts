import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { type Autent, createAutent, type Rule } from "autent";
import { sqliteStore } from "autent/sqlite";
import {
  allowedCall,
  type Batch,
  CLI,
  figure,
  heading,
  RULES,
  race,
  ratioRow,
  repeat,
  row,
  scratch,
} from "./measure.ts";

interface Grown {
  autent: Autent;
  file: string;
  call(n: number): Promise<void>;
  /** A time shortly before the newest events and sessions. */
  recent: string;
  /** One shortly after the oldest. */
  early: string;
  sessionId: string;
}

const ASK: Rule = { id: "ask", effect: "ask", actions: ["write"] };

/** Sessions come first and are revoked, and a tenth have a grant, as in a long-lived database. A few hundred at the end are live. */
async function grow(events: number, sessions: number): Promise<Grown> {
  const file = join(scratch(), "a.db");
  const autent = await createAutent({ store: sqliteStore(file), rules: [...RULES, ASK] });
  const call = await allowedCall(autent);
  const scope = [{ actions: ["read", "write"] }];
  let asked = 0;
  const askFor = (token: string, tool: string): Promise<unknown> =>
    autent.grants.request({
      token,
      action: "write",
      resource: { namespace: "files", type: "path", id: `/work/${asked++}` },
      context: { tool },
    });
  let early = "";
  for (let made = 0; made < sessions - 300; made += 100) {
    const { token, session } = await autent.sessions.issue({ principal: "u", client: "c" });
    await repeat(99, async (n) => {
      const child = await autent.sessions.delegate({ token, name: "worker", scope });
      if (n < 10) await askFor(child.token, "write_file");
    })();
    await autent.sessions.revoke(session.id);
    if (made === 200) early = new Date().toISOString();
  }
  await repeat(events - ((await autent.audit.heads())[0]?.seq ?? 0) - 900, call, 256)();
  const recent = new Date().toISOString();
  await repeat(300, async () =>
    askFor((await autent.sessions.issue({ principal: "u", client: "c" })).token, "late"),
  )();
  await repeat(300, call)();
  const sessionId = (await autent.audit.list({ order: "desc", limit: 1 })).items[0]?.sessionId ?? "";
  return { autent, file, call, recent, early, sessionId };
}

const LISTS: Record<string, (grown: Grown) => Promise<unknown>> = {
  "Audit, newest first": ({ autent }) => autent.audit.list({ order: "desc" }),
  "Audit of one session": ({ autent, sessionId }) => autent.audit.list({ sessionId }),
  "Audit since a recent time": ({ autent, recent }) => autent.audit.list({ since: recent }),
  "Audit by a code that no event has": ({ autent }) => autent.audit.list({ code: "deny" }),
  "Audit by a tool that no event has": ({ autent }) => autent.audit.list({ tool: "none" }),
  "Audit before an early time, newest first": ({ autent, early }) =>
    autent.audit.list({ until: early, order: "desc" }),
  "Audit of a tool since a recent time": ({ autent, recent }) =>
    autent.audit.list({ tool: "read_text_file", since: recent }),
  "Audit by a subagent and a type that share no event": ({ autent }) =>
    autent.audit.list({ subagent: "reader", type: "session.revoked" }),
  "Grants of a tool that only the newest have": ({ autent }) => autent.grants.list({ tool: "late" }),
  "Grants since a recent time": ({ autent, recent }) => autent.grants.list({ since: recent }),
  "Pending grants": ({ autent }) => autent.grants.list({ state: "pending" }),
  "Canceled grants": ({ autent }) => autent.grants.list({ state: "canceled" }),
  "Revoked sessions": ({ autent }) => autent.sessions.list({ state: "revoked" }),
  "Expired sessions, of which there are none": ({ autent }) => autent.sessions.list({ state: "expired" }),
  "Trees of active sessions": ({ autent }) => autent.sessions.tree({ state: "active" }),
  "Sessions of one principal": ({ autent }) => autent.sessions.list({ principal: "u" }),
  "Active sessions of one principal": ({ autent }) =>
    autent.sessions.list({ principal: "u", state: "active" }),
  "Active sessions": ({ autent }) => autent.sessions.list({ state: "active" }),
  "Sessions since a recent time": ({ autent, recent }) => autent.sessions.list({ since: recent }),
};

/** Seconds and peak megabytes of one run of the command. */
function run(file: string, ...command: string[]): { seconds: number; megabytes: number } {
  const report = `data:text/javascript,import{writeSync as w}from"fs";process.on("exit",()=>w(2,"\\n"+process.resourceUsage().maxRSS))`;
  const start = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--import", report, CLI, ...command, "--db", file],
    { stdio: ["ignore", "ignore", "pipe"], encoding: "utf8" },
  );
  if (status !== 0) throw new Error(stderr);
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(stderr.split("\n").at(-1)) / 1024 };
}

export async function benchGrowth(): Promise<void> {
  heading("Growth: 1,000,000 events and 100,000 sessions, against a tenth of each");
  const [small, large] = [await grow(100_000, 10_000), await grow(1_000_000, 100_000)];
  async function compare(what: string, batchOf: (grown: Grown) => Batch): Promise<void> {
    const times = await race({ small: batchOf(small), large: batchOf(large) });
    ratioRow(what, times.large, times.small, 1.3);
  }
  for (const [name, list] of Object.entries(LISTS))
    await compare(`A page: ${name}`, (grown) => repeat(3, () => list(grown)));
  for (const command of ["verify", "export"]) {
    const [a, b] = [run(small.file, "audit", command), run(large.file, "audit", command)];
    const measured = `${figure(b.seconds)} s and ${figure(b.megabytes)} MB, against ${figure(a.seconds)} s and ${figure(a.megabytes)} MB`;
    row(
      `\`audit ${command}\``,
      measured,
      "linear time, flat memory",
      b.seconds <= 13 * a.seconds && b.megabytes <= 1.3 * a.megabytes,
    );
  }
  await compare("`authorize`", ({ call }) => repeat(2000, call));
  await Promise.all([small, large].map(({ autent }) => autent.close()));
}
