import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { type Autent, AutentError, type Grant } from "@autent/core";
import { everyItem } from "@autent/core/internal";
import { isRecord } from "@autent/core/util";
import { ANSWERS, choicesFor, describeRequest, showCommand } from "@autent/gate/internal";
import { localUser } from "@autent/local/internal";
import type { Command } from "commander";
import { type CommonFlags, withAutent } from "../flags/common.ts";
import { printLines } from "../output/print.ts";
import { define } from "./define.ts";

const SHORT: Record<string, string> = {
  y: "once",
  yes: "once",
  o: "once",
  s: "session",
  a: "always",
  n: "deny",
  no: "deny",
  d: "deny",
};

export function addWatch(group: Command): void {
  define(group, "watch", "approve or deny pending grants as they arrive, until Ctrl-D")
    .option("--actor <name>", "who answers (default: the local user)")
    .action((flags: CommonFlags & { actor?: string }) =>
      withAutent(flags, (autent) => watch(autent, flags.actor ?? localUser())),
    );
}

async function watch(autent: Autent, actor: string): Promise<void> {
  const input = createInterface({ input: process.stdin });
  const typed: string[] = [];
  let isOpen = true;
  input
    .on("line", (line) => typed.push(line.trim().toLowerCase()))
    .on("close", () => {
      isOpen = false;
    });
  const skipped = new Set<string>();

  /** Undefined when the input ends, or someone else answers first. */
  async function answerTo(grant: Grant): Promise<string | undefined> {
    const { args, tool, ...rest } = grant.context;
    const kept = { ...rest, ...(isRecord(args) ? args : args === undefined ? {} : { args }) };
    const shown = describeRequest(grant, kept, showCommand(autent, grant.id, true));
    const choices = choicesFor(grant);
    const offered: string[] = [...choices.slice(1).map(({ answer }) => answer), "deny"];
    // What was typed before this was on the screen is no answer to it. A pipe has no screen.
    if (process.stdin.isTTY) typed.length = 0;
    printLines([
      "",
      ...shown.split("\n"),
      ...(grant.reason ? [`Reason: ${grant.reason}`] : []),
      `Grant: ${grant.id}`,
      ...choices.slice(1).map(({ answer, label }) => `${answer}: ${label}.`),
    ]);
    for (;;) {
      process.stdout.write(`${offered.join(", ")} or skip? `);
      while (typed.length === 0) {
        if (!isOpen) return undefined;
        await sleep(100);
        if ((await autent.grants.get(grant.id))?.state !== "pending") {
          printLines(["", "It was settled elsewhere."]);
          // Someone may be about to answer it, and that must not land on the next one.
          await sleep(1000);
          return undefined;
        }
      }
      const word = typed.shift() ?? "";
      const answer = Object.hasOwn(SHORT, word) ? SHORT[word] : word;
      if (answer === "skip" || offered.some((known) => known === answer)) return answer;
      if (ANSWERS.some((known) => known === answer))
        printLines([`A rule that asks for it has "remember: ${grant.remember}".`]);
    }
  }

  async function settle({ id }: Grant, answer: string): Promise<void> {
    try {
      const widen = answer === "session" || answer === "always" ? answer : undefined;
      const { state } = await (answer === "deny"
        ? autent.grants.deny(id, { actor })
        : autent.grants.approve(id, { actor, widen }));
      printLines([`${id} is ${state}.`]);
    } catch (error) {
      if (!(error instanceof AutentError && (error.code === "invalid_state" || error.context.remember)))
        throw error;
      printLines([error.message]);
      // A rule was capped after it asked, so the grant waits for a narrower answer.
      if (error.context.remember) skipped.delete(id);
    }
  }

  printLines(["Waiting for pending grants. Ctrl-D stops."]);
  try {
    do {
      let found = false;
      for await (const grant of everyItem((page) => autent.grants.list({ state: "pending", ...page }))) {
        if (skipped.has(grant.id) || (!isOpen && typed.length === 0)) continue;
        found = true;
        skipped.add(grant.id);
        const answer = await answerTo(grant);
        if (answer && answer !== "skip") await settle(grant, answer);
      }
      if (!found) await sleep(200);
    } while (isOpen);
  } finally {
    input.close();
  }
}
