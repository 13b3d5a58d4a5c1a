import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export type Place =
  "stderr" | "child stderr" | "command output" | "upstream" | "error" | "audit event" | "file";

// A quarter of a secret counts, since a cut may have taken the rest. The "a" that ends a \u escape starts none.
const SECRET = /(?<!\\u[0-9a-f]{3})aus_[0-9a-f]{16,}/g;
const LONGEST_MISS = 32;

let findings: { place: Place; excerpt: string }[] = [];
let expected = new Set<Place>();

export function scan(place: Place, text: string, name = ""): void {
  const at = text.includes("aus_") ? text.search(SECRET) : -1;
  if (at < 0) return;
  const before = text.slice(Math.max(0, at - 200), at).replace(/[0-9a-f]{16,}|[^ -~]+/g, "…");
  findings.push({ place, excerpt: `${name} ${JSON.stringify(`${before}<the secret>`)}`.trim() });
}

/** Every key and text in a value, which may be too deep for a recursion, or hold itself. */
export function scanValue(place: Place, value: unknown): void {
  const seen = new Set([value]);
  for (const item of seen) {
    if (typeof item === "string") scan(place, item);
    if (typeof item !== "object" || item === null) continue;
    for (const [key, inner] of Object.entries(item)) seen.add(key).add(inner);
  }
}

/** For a stream, whose chunks may end inside a secret. */
export function scanner(place: Place): (chunk: unknown) => void {
  let tail = "";
  return (chunk) => {
    if (typeof chunk !== "string" && !(chunk instanceof Uint8Array)) return;
    const text = tail + (typeof chunk === "string" ? chunk : Buffer.from(chunk).toString("latin1"));
    scan(place, text);
    tail = text.replace(SECRET, "").slice(-LONGEST_MISS);
  };
}

/** Reads raw bytes, so a database's free pages and write-ahead log count too. Links are not followed. */
export function scanFolder(dir: string): void {
  for (const entry of unlessUnreadable(() => readdirSync(dir, { withFileTypes: true })) ?? []) {
    const path = join(dir, entry.name);
    if (entry.isDirectory()) scanFolder(path);
    const bytes = entry.isFile() ? unlessUnreadable(() => readFileSync(path)) : undefined;
    if (bytes?.includes("aus_")) scan("file", bytes.toString("latin1"), entry.name);
  }
}

/** Some tests take permissions away, and a process that is ending may remove its files. */
function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (["EACCES", "ENOENT"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}

/** The opt-out, for a test whose point is that a secret shows there. The test fails if none does. */
export function expectSecretIn(place: Place): void {
  expected.add(place);
}

/** Throws if a secret has shown since the last call. */
export function failOnSecrets(): void {
  const leaks = findings.filter(({ place }) => !expected.has(place));
  const absent = [...expected].filter((place) => !findings.some((finding) => finding.place === place));
  [findings, expected] = [[], new Set()];
  const lines = [
    ...leaks.slice(0, 20).map(({ place, excerpt }) => `A session secret leaked (${place}): ${excerpt}`),
    ...absent.map((place) => `expectSecretIn("${place}") was called, but no secret showed there.`),
  ];
  if (lines.length > 0) throw new Error(lines.join("\n"));
}
