import { commandId } from "@autent/core/internal";
import { type BuiltInReader, opaqueRequest } from "../reader.ts";
import { read as readShell } from "../shell/index.ts";

// What is known to mean nothing to PowerShell, since a list of its special characters could miss one.
const PLAIN = /^[\w ./\\:=+-]+$/;
/** These run their words as code, or change what later words mean. */
const RUNS_TEXT =
  /^(?:\.|iex|invoke-(?:expression|command)|icm|start|saps|start-(?:process|job)|sal|nal|(?:set|new)-alias|wsl)$/i;

/** Reads PowerShell: plain words are a command, and all else is a script. */
export const read: BuiltInReader = async (text, place) => {
  const script = opaqueRequest("script", text, place, [{ action: "execute", type: "command" }]);
  const words = text.split(/[\s;&|<>(){}`'",]+/).filter(Boolean);
  const [name = ""] = words;
  const isPlain = PLAIN.test(text) && /^[^=]+$/.test(name) && !RUNS_TEXT.test(name);
  // Quoted, plain words mean the same to bash, whose reader knows the wrappers and the files.
  const quoted = commandId(words.map((word) => ({ text: word.replaceAll("\\", "/"), known: "text" })));
  const { requests, touches } = await readShell(isPlain ? quoted : `"$_" ${quoted}`, place);
  if (!isPlain) return { requests: [script], touches };
  return {
    requests: requests.map((request) => {
      if (request.resource.type === "script") return { ...request, resource: script.resource };
      // Names have no case, and a rule may spell one either way.
      return { ...request, looseId: true };
    }),
    touches,
  };
};
