import { setTimeout as sleep } from "node:timers/promises";
import { AutentError } from "@autent/core";
import { quote, visible } from "@autent/core/util";
import type { ListedTool } from "@autent/gate";
import { startServer } from "../process/server-process.ts";
import { CAPABILITIES_KEY, FIRST_MODERN, VERSION_KEY } from "../wire/era.ts";
import { type Fields, fieldsOf, METHOD_NOT_FOUND } from "../wire/json-rpc.ts";
import { type Answer, Peer } from "./peer.ts";

export type Ask = (method: string, params: Fields) => Promise<Answer>;

export interface SurveyOptions {
  command: string;
  args: readonly string[];
  /** Added to this process's own. One with no value is taken out. */
  env?: Readonly<Record<string, string | undefined>>;
  cwd?: string;
  /** For the whole exchange. */
  timeoutMs: number;
  /** Resolves when the user gives up. */
  interrupted: Promise<unknown>;
  client: { name: string; version: string };
  /** For further requests, once the tools are listed and before the server is stopped. */
  afterwards?(ask: Ask): Promise<void>;
}

export interface Survey {
  /** What the server calls itself. */
  title?: string;
  tools: ListedTool[];
}

const LAST_LEGACY = "2025-11-25";
const MOST_PAGES = 1000;
const STDERR_KEPT = 2000;

/** Starts a stdio server, lists its tools and stops it. It calls none of them. */
export async function listTools(options: SurveyOptions): Promise<Survey> {
  const { command, args, env, cwd, timeoutMs, interrupted } = options;
  const server = await startServer(command, args, env, "pipe", cwd);
  let stderr = "";
  server.process.stderr?.setEncoding("utf8").on("data", (text: string) => {
    stderr = `${stderr}${text}`.slice(-STDERR_KEPT);
  });
  const failure = (code: AutentError["code"], what: string): never => {
    const lines = stderr.split(/\r?\n/).slice(stderr.length === STDERR_KEPT && stderr.includes("\n") ? 1 : 0);
    const shown = lines.filter(Boolean).map((line) => `\n  | ${visible(line)}`);
    const tail = shown.length > 0 ? `\nIts last output:${shown.slice(-15).join("")}` : "";
    throw new AutentError(code, `The server ${quote(command)} ${what}${tail}`);
  };

  const peer = new Peer(server);
  const done = new AbortController();
  const pause = (ms: number): Promise<void> =>
    sleep(Math.min(ms, 2 ** 31 - 1), undefined, { signal: done.signal });
  const stopped = Promise.race([peer.ended, server.exited]).then(async (cause) => {
    // Its last answer, its last words and its exit code arrive in any order.
    await pause(300);
    const status = server.process.exitCode ?? server.process.signalCode;
    const how = typeof status === "number" ? `exit code ${status}` : status;
    const what = how === null || String(cause).startsWith("sent") ? cause : `stopped (${how})`;
    return failure(
      "invalid_input",
      `${what} before it had listed its tools. Check that the command runs a stdio MCP server.`,
    );
  });
  const advice = "Check that it speaks MCP on stdio, or give it longer with --timeout.";
  try {
    return await Promise.race([
      survey(peer, options, (what) => failure("invalid_input", what)),
      stopped,
      pause(timeoutMs).then(() =>
        failure("timeout", `didn't list its tools within ${timeoutMs / 1000} s. ${advice}`),
      ),
      interrupted.then(() => failure("aborted", "was stopped before it had listed its tools.")),
    ]);
  } finally {
    done.abort();
    await server.stop(sleep(300, undefined, { ref: false }));
    // A process that escaped the tree could hold the pipes open, and with them this one.
    for (const stream of server.process.stdio) stream?.destroy();
  }
}

async function survey(
  peer: Peer,
  { client: clientInfo, afterwards }: SurveyOptions,
  fail: (what: string) => never,
): Promise<Survey> {
  // The handshake goes first: a modern server refuses it cleanly, while a legacy one may hang on anything else.
  let hello = await peer.ask("initialize", { protocolVersion: LAST_LEGACY, capabilities: {}, clientInfo });
  let base: Fields = {};
  if (hello.error === undefined) peer.tell("notifications/initialized");
  else {
    const refusal = hello.error;
    const _meta = {
      [VERSION_KEY]: FIRST_MODERN,
      [CAPABILITIES_KEY]: {},
      "io.modelcontextprotocol/clientInfo": clientInfo,
    };
    base = { _meta };
    hello = await peer.ask("server/discover", base);
    if (hello.error !== undefined)
      return fail(`refused both protocol eras: ${quote(refusal)}, and ${quote(hello.error)}.`);
  }
  const { serverInfo, _meta, capabilities } = hello.result;
  const { name } = fieldsOf(serverInfo ?? fieldsOf(_meta)["io.modelcontextprotocol/serverInfo"]);
  const title = typeof name === "string" ? name : undefined;

  const tools: ListedTool[] = [];
  const finish = async (): Promise<Survey> => {
    await afterwards?.((method, params) =>
      peer.ask(method, { ...params, _meta: { ...fieldsOf(base._meta), ...fieldsOf(params._meta) } }),
    );
    return { title, tools };
  };
  let cursor: unknown;
  for (let page = 0; page < MOST_PAGES; page++) {
    const answer = await peer.ask("tools/list", { ...base, cursor });
    if (answer.error !== undefined) {
      if (answer.code === METHOD_NOT_FOUND && !fieldsOf(capabilities).tools) return finish();
      return fail(`refused to list its tools: ${quote(answer.error)}.`);
    }
    const { tools: listed, nextCursor } = answer.result;
    if (!Array.isArray(listed)) return fail("answered tools/list without a list of tools.");
    for (const { name: tool, description, inputSchema, annotations } of listed.map(fieldsOf)) {
      if (typeof tool === "string") tools.push({ name: tool, description, inputSchema, annotations });
    }
    if (typeof nextCursor !== "string" || nextCursor === "") return finish();
    cursor = nextCursor;
  }
  return fail(`lists its tools without end: there were more than ${MOST_PAGES} pages.`);
}
