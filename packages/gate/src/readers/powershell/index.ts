import { commandId } from "@autent/core/internal";
import { type BuiltInReader, opaqueRequest } from "../reader.ts";
import { read as readShell } from "../shell/index.ts";

// What is known to mean nothing to PowerShell, since a list of its special characters could miss one.
const PLAIN = /^[\w ./\\:=+-]+$/;
/** These run their words as code, or change what later words mean. */
const RUNS_TEXT =
  /^(?:\.|iex|invoke-(?:expression|command)|icm|start|saps|start-(?:process|job)|sal|nal|(?:set|new)-alias|wsl)$/i;

/** A drive of variables or functions, which no rule on paths could name. */
const PROVIDER = /(?:^|[ :])(?:env|variable|function|alias):/i;
const NOT_PLAIN = "Of PowerShell, only one command in plain words is read.";

/** Reads PowerShell: plain words are a command, and all else is a script. */
export const read: BuiltInReader = async (text, place) => {
  const script = opaqueRequest("script", text, place, [{ action: "execute", type: "command" }]);
  const words = text
    .replaceAll("\\", "/")
    .split(/[\s;&|<>(){}`'",]+/)
    .filter(Boolean);
  const [name = ""] = words;
  // Its programs aren't those of the same name elsewhere (`type` prints a file), so any word may be a file that is read.
  const named = words.map((word) => word.replace(/^-\w+:/, "")).filter((word) => !word.startsWith("-"));
  const guess = await readShell(`"$_" ${quoted(named)}`, place);
  const also = guess.requests
    .flatMap((request) => request.also ?? [])
    .filter(({ action }) => action === "read");
  if (!PLAIN.test(text) || !/^[^=]+$/.test(name) || RUNS_TEXT.test(name) || PROVIDER.test(text))
    return { requests: [{ ...script, also }], touches: guess.touches, unclear: NOT_PLAIN };

  // Quoted, plain words mean the same to bash, whose reader knows the wrappers.
  const { requests, touches = [], unclear } = await readShell(quoted(words), place);
  const reads = guess.touches?.map((touch) => ({ ...touch, action: "read" })) ?? [];
  return {
    requests: requests.map((request) => ({
      ...request,
      resource: request.resource.type === "script" ? script.resource : request.resource,
      also: [...(request.also ?? []), ...also],
      // Names have no case, and a rule may spell one either way.
      looseId: true,
    })),
    touches: [...touches, ...reads],
    unclear,
  };
};

function quoted(words: readonly string[]): string {
  return commandId(words.map((text) => ({ text, known: "text" })));
}
