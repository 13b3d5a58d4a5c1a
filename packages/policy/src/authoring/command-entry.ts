import { commandId, commandMatcher, entryProblem, invocationOf, useOf, wordsOf } from "@autent/core/internal";
import { runsUnseenCode } from "@autent/gate/internal";

const READ_ONLY = commandMatcher(["read-only"], false);
const SUBCOMMAND = /^[a-z][a-z\d:_-]*$/i;
/** With these, another flag or operand may destroy what the observed one didn't, as `push --force` does. */
const RISKY =
  /^(push|reset|clean|checkout|restore|branch|tag|rebase|stash|publish|apply|deploy|delete|remove|rm|rmi|destroy|drop|prune|down|kill)$/;

/** How to let an observed command through: by an entry of `commands`, by its whole id, or by asking each time. */
export function coverFor(id: string): { entry: string } | "exact" | "ask" {
  if (READ_ONLY.test(id)) return { entry: "read-only" };
  const words = wordsOf(id);
  const [program, second] = words ?? [];
  if (!words || !program || program.known !== "text" || runsUnseenCode(id)) return "ask";
  // A file of the project can be rewritten by the next call.
  if (/^[^/].*\//.test(program.text)) return "ask";

  const { path, operands } = invocationOf(words);
  const changesFiles = useOf(words).files.some(({ action }) => action === "write" || action === "delete");
  // A program alone would pass all its uses, so it needs a subcommand, or a word that looks like one.
  let named =
    path.length > 0 || changesFiles ? path : operands.slice(0, 1).filter(({ text }) => text === second?.text);
  if (/^run(-script)?$/.test(path.at(-1)?.text ?? "")) named = [...path, ...operands.slice(0, 1)];
  const entry = commandId([program, ...named]);
  const fits = named.length > 0 && named.every(({ text }) => SUBCOMMAND.test(text)) && !entryProblem(entry);
  if (fits && !named.some(({ text }) => RISKY.test(text)) && commandMatcher([entry], false).test(id))
    return { entry };
  return words.every(({ known }) => known === "text") ? "exact" : "ask";
}
