import { accessSync, constants } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { couldBeFile } from "./disk.ts";
import { ended, foldersOf, giveUp, type Outcome, type Shell } from "./shell.ts";
import { variable, withVariable } from "./state.ts";
import { ANYTHING, EMPTY, either, type Field, isKnown, oneOf, type Value } from "./values.ts";

const MOST_FOLDERS = 32;
/** No script can name this variable. It holds each folder that `pushd` has left. */
const STACK = " stack";

/** The folders that a change of folder could lead to. The shell's own `cd` takes `..` as text first. */
export function moved(shell: Shell, from: Value, to: Value, isLogical = false): Value {
  const paths = new Set<string>();
  let isLost = !isKnown(to);
  for (const text of to.texts) {
    isLost ||= !isAbsolute(text) && !isKnown(from);
    for (const folder of isAbsolute(text) ? ["/"] : from.texts) {
      shell.spend(1);
      if (text !== "" && !couldBeFile(text)) continue;
      const logical = resolve(folder, text);
      if (isLogical) paths.add(logical);
      if (isLogical && !text.includes("..")) continue;
      const entry = shell.disk.entry(text, folder);
      if (!entry) isLost = true;
      else if (!isLogical || entry.path !== shell.disk.entry(logical, "/")?.path) paths.add(entry.path);
    }
  }
  const texts = [...paths].slice(0, MOST_FOLDERS);
  return isLost || texts.length !== paths.size || texts.length === 0 ? { ...ANYTHING, texts } : oneOf(texts);
}

/** `cd`, `pushd` and `popd`. */
export function changeFolder(shell: Shell, [name, ...words]: readonly Field[]): Outcome {
  const before = shell.state;
  const from = foldersOf(shell);
  const flags = words.findIndex(({ text, known }) => known !== "text" || !/^-(?:[LPe]+|-)$/.test(text));
  const [target, ...others] = flags < 0 ? [] : words.slice(flags);
  const stack = before.variables.get(STACK);
  let to = target?.value ?? variable(before, "HOME");
  if (name?.text === "popd") to = target ? ANYTHING : (stack ?? ANYTHING);
  else if (target?.text === "-") to = variable(before, "OLDPWD");
  else if (others.length > 0 || to.texts.some((text) => /^[-+]/.test(text))) to = either(to, ANYTHING);
  else if (target?.many || (name?.text === "pushd" && !target)) to = either(to, ANYTHING);
  if (name?.text !== "cd" && words.some(({ text }) => text === "-n")) giveUp(shell);

  const folders = moved(shell, from, to, !words.some(({ text }) => /^-\w*P/.test(text)));
  let ok = withVariable(withVariable(before, "OLDPWD", from), "PWD", folders);
  if (name?.text === "pushd") ok = withVariable(ok, STACK, either(stack ?? EMPTY, from));
  // The stack may be deeper than this script made it.
  if (name?.text === "popd") ok = withVariable(ok, STACK, either(stack ?? EMPTY, ANYTHING));
  // `cd gone/..` fails, though where it leads is there.
  const isDirect = !to.texts.some((text) => /[^./]\/+\.\./.test(text));
  const isSure =
    name?.text !== "popd" &&
    isDirect &&
    !shell.hasChanged &&
    isKnown(folders) &&
    folders.texts.every(canEnter);
  const isQuiet = name?.text === "cd" && target?.text !== "-";
  return {
    ...ended(shell, isQuiet ? EMPTY : ANYTHING),
    ok,
    failed: { ...before, isPastExit: before.isPastExit || isSure },
  };
}

function canEnter(folder: string): boolean {
  try {
    accessSync(`${folder}/.`, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
