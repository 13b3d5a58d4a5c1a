import { setFlagsFromString } from "node:v8";
import { ASK_EVERYTHING, adviseOn, localUser } from "@autent/local/internal";
import { runProxy } from "@autent/local/proxy";
import { loadPolicy } from "@autent/policy";
import { type Command, Option } from "commander";
import { examples, withAutent } from "../flags/common.ts";
import { type UpstreamFlags, upstreamOf, withUpstreamOptions } from "../flags/upstream.ts";
import { waitingTime } from "../flags/values.ts";
import { type DatabaseFlags, withDatabaseOptions } from "../instance/database.ts";
import { serviceUrl } from "../instance/service.ts";

interface ProxyFlags extends DatabaseFlags, UpstreamFlags {
  policy?: string;
  server?: string;
  root?: string;
  observe?: boolean;
  wait?: string;
  approval?: "client" | "operator";
}

export function addProxyCommand(program: Command): void {
  withUpstreamOptions(withDatabaseOptions(program.command("proxy")))
    .description("guard the calls to an MCP server, stdio or remote")
    .option("--policy <file>", "the policy file (default: none, and every call asks)")
    .option("--server <name>", "which of the policy file's servers this is, if it has several")
    .option("--root <folder>", "what relative paths in calls start from (default: the policy's root)")
    .option("--observe", "enforce no rule, and record what would have been decided")
    .option(
      "--wait <duration>",
      "hold a call that no prompt settles this long, such as 50s, for approval elsewhere",
      waitingTime,
    )
    .addOption(
      new Option("--approval <who>", "with operator, never send the host a form").choices([
        "client",
        "operator",
      ]),
    )
    .passThroughOptions()
    .addHelpText(
      "after",
      "\nIt acts as AUTENT_TOKEN if that is set, else under a session of its own for you.",
    )
    .addHelpText(
      "after",
      examples(
        "autent proxy --policy autent.yaml -- npx -y @modelcontextprotocol/server-filesystem .",
        "autent proxy --policy autent.yaml --upstream https://mcp.example.com/mcp",
      ),
    )
    .action(async (command: string | undefined, args: string[], flags: ProxyFlags) => {
      const upstream = upstreamOf(command, args, flags);
      // A host runs one proxy for each server, and V8 would let each heap grow to several times its need.
      setFlagsFromString("--semi-space-growth-factor=1");
      setFlagsFromString("--heap-growing-percent=30");
      const policy = flags.policy === undefined ? undefined : await loadPolicy(flags.policy);
      // A service has a policy of its own.
      const options = policy?.options ?? { rules: serviceUrl(flags) === undefined ? ASK_EVERYTHING : [] };
      // An empty AUTENT_TOKEN counts as set: a subagent that lost its token must not get the user's rights.
      const proxy = {
        policy,
        server: flags.server,
        root: flags.root,
        upstream,
        token: process.env.AUTENT_TOKEN,
        user: localUser(),
        observe: flags.observe,
        wait: flags.wait,
        approval: flags.approval,
      };
      // The host may hold stdin open, which would keep this process alive.
      process.exit(
        await runProxy({
          ...proxy,
          withAutent: (work) => withAutent(flags, (autent) => work(adviseOn(autent, flags)), options),
        }),
      );
    });
}
