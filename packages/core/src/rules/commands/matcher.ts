import type { Matcher } from "../pattern.ts";
import { entryProblem, READ_ONLY } from "./entry.ts";
import { invocationOf } from "./invocation.ts";
import { permits } from "./permits.ts";
import type { Invocation } from "./program.ts";
import { isReadOnly } from "./read-only.ts";
import { MAYBE, resembles, YES } from "./resembles.ts";
import { wordsOf } from "./words.ts";

const CACHED_IDS = 256;
const CACHED_LENGTH = 4096;
const calls = new Map<string, Invocation | undefined>();

/** Each rule asks about the same id in turn. */
function callOf(id: string): Invocation | undefined {
  if (calls.has(id)) return calls.get(id);
  const words = wordsOf(id);
  // To a shell, `X=1 rm` is `rm`.
  const call = words && !/^\w+\+?=/.test(id.trimStart()) ? invocationOf(words) : undefined;
  if (calls.size >= CACHED_IDS || id.length > CACHED_LENGTH) calls.clear();
  calls.set(id, call);
  return call;
}

/**
 * Tests the ids of commands against the entries of `commands`. One that `restricts` (a deny or ask) also matches
 * what might be such a command, unless `surely` is set. An id that can't be read matches it either way.
 */
export function commandMatcher(entries: readonly string[], restricts: boolean, surely = false): Matcher {
  const tests = entries.map((entry): ((call: Invocation) => boolean) => {
    if (entry === READ_ONLY) return isReadOnly;
    const words = entryProblem(entry) ? undefined : wordsOf(entry);
    if (!words) return () => restricts;
    const wanted = invocationOf(words);
    if (!restricts) return (call) => permits(wanted, call);
    return (call) => resembles(wanted, call) >= (surely ? YES : MAYBE);
  });
  const mode = !restricts ? "allowed" : surely ? "surely" : "possibly";
  return {
    kind: "some",
    prefix: "",
    source: `commands ${mode} ${JSON.stringify(entries)}`,
    test(id: string): boolean {
      const call = callOf(id);
      return call ? tests.some((test) => test(call)) : restricts;
    },
  };
}
