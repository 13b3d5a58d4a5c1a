import { isPlain } from "../util/index.ts";

/**
 * The arguments that a grant is bound to: all but those that the dotted paths name. An object that
 * holds nothing else counts as absent, since a retry may drop it whole.
 */
export function withoutIgnored(args: unknown, ignore: readonly string[] = []): unknown {
  return ignore.reduce((rest, path) => without(rest, path.split(".")), args);
}

function without(value: unknown, [step, ...below]: readonly string[]): unknown {
  if (step === undefined) return undefined;
  if (!isPlain(value)) return value;
  const kept = Object.entries(value)
    .map(([key, item]) => [key, key === step ? without(item, below) : item] as const)
    .filter(([, item]) => item !== undefined);
  return kept.length === 0 ? undefined : Object.fromEntries(kept);
}
