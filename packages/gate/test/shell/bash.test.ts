import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, realpathSync, rmSync, statSync, symlinkSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { createAutent, memoryStore } from "@autent/core";
import { wordsOf } from "@autent/core/internal";
import { afterEach, describe, expect, test, vi } from "vitest";
import { tempDir } from "../../../dev/src/helpers.ts";
import { runs, seed } from "../../../dev/test/proof/settings.ts";
import { read } from "../../src/readers/shell/index.ts";
import { HIDDEN, mangled, scrapsOf, scriptOf, seeded } from "./scripts.ts";

const { limits } = await createAutent({ store: memoryStore() });
const REAL = ["bash", "sh", "env", "timeout", "nice", "nohup", "stdbuf", "setsid", "xargs", "find"];
const LOG = `#!/bin/sh\ncd -P .\nprintf '%s\\0' "$PWD" "\${0##*/}" "$@" '<end>' >&9\n`;
const STUBS = {
  pass: LOG,
  cat: `${LOG}[ $# != 0 ] || while IFS= read -r line; do printf '%s\\n' "$line"; done`,
  hidden: LOG,
  fail: `${LOG}exit 1`,
  say: `${LOG}echo 'r[$(hidden)]'`,
};
const FILES = [
  "a.txt",
  "b.txt",
  "c.md",
  ".hidden",
  "two words",
  "sub/a.txt",
  "sub/c.md",
  "sub/deep/b.txt",
  "sub/deep/a.txt",
];

afterEach(() => vi.unstubAllEnvs());

/** A project in which the only programs are stubs that log their words, and wrappers that really wrap. */
function scratch() {
  const dir = tempDir({
    ...Object.fromEntries(Object.entries(STUBS).map(([name, text]) => [`bin/${name}`, text])),
    ...Object.fromEntries(FILES.map((name) => [`home/${name}`, "b.txt\n"])),
  });
  const cwd = join(dir, "home");
  for (const name of Object.keys(STUBS)) chmodSync(join(dir, "bin", name), 0o755);
  for (const name of REAL) {
    const path = process.env.PATH?.split(delimiter)
      .map((folder) => join(folder, name))
      .find(existsSync);
    symlinkSync(path as string, join(dir, "bin", name));
  }
  symlinkSync("sub/deep", join(cwd, "link"));
  vi.stubEnv("HOME", cwd);
  const all = () =>
    readdirSync(cwd, { recursive: true }).map((name) => realpathSync(join(cwd, name as string)));
  const before = new Set(all());
  // Each search finds all below its folder, so filters are left to the tests of searches.
  const search = async ({ folder, cwd: from }) => {
    const start = realpathSync(isAbsolute(folder) ? folder : join(from, folder));
    const below = [...before].filter((id) => id.startsWith(start));
    return { also: below.map((id) => ({ action: "read", resource: { type: "path", id } })) };
  };
  const place = { namespace: "box", cwd, limits, search };

  function run(script: string) {
    const stdio = ["ignore", "ignore", "ignore", ...Array(6).fill("ignore"), "pipe"];
    const env = { PATH: join(dir, "bin"), HOME: cwd, LC_ALL: "C" };
    const { output } = spawnSync(join(dir, "bin/bash"), ["--norc", "-c", script], {
      cwd,
      env,
      stdio,
      timeout: 20_000,
    });
    const started = String(output[9])
      .split("\0<end>\0")
      .slice(0, -1)
      .map((line) => line.split("\0"));
    const written = [...new Set(all())].filter((path) => !before.has(path));
    const opened = started.flatMap(([folder, name, ...words]) =>
      (name === "cat" ? words : [])
        .map((word) => (isAbsolute(word) ? word : `${folder}/${word}`))
        .filter(
          (path) =>
            path.length < 200 && !path.startsWith("/dev/") && existsSync(path) && statSync(path).isFile(),
        )
        .map((path) => realpathSync.native(path))
        .filter((path) => before.has(path)),
    );
    for (const path of written) rmSync(path);
    return { started: started.map((words) => words.slice(1)), written, opened };
  }
  return { place, run };
}

/** Whether the words that a program got are among those that an id stands for. */
function fits(judged, words: string[]): boolean {
  const [first, ...rest] = judged;
  if (!first) return words.length === 0;
  if (first.known === "text") {
    const isSame = words[0]?.replace(/^\/dev\/fd\/\d+/, "/dev/fd/63") === first.text;
    return isSame && fits(rest, words.slice(1));
  }
  const couldBeNext = words.length > 0 && (first.known === "nothing" || !words[0]?.startsWith("-"));
  return fits(rest, words) || (couldBeNext && fits(judged, words.slice(1)));
}

/** What bash did that the requests don't account for. */
function unjudged(requests, { started, written, opened }): string[] {
  const commands = requests.filter(({ resource }) => resource.type === "command");
  const judged = commands.map(({ resource }) => wordsOf(resource.id));
  const named = commands.flatMap(({ also = [] }) => also.map(({ resource }) => resource.id));
  const readsAny = commands.some(({ opaque }) => opaque?.some(({ action }) => action === "read"));
  const writes = requests.filter(({ action }) => action === "write").map(({ resource }) => resource.id);
  return [
    ...started
      .filter((words) => !judged.some((each) => fits(each, words)))
      .map((words) => `ran ${JSON.stringify(words)}`),
    ...written.filter((path) => !writes.includes(path)).map((path) => `wrote ${path}`),
    ...opened.filter((path) => !readsAny && !named.includes(path)).map((path) => `read ${path}`),
  ];
}

async function compare(make, count: number, reader = read) {
  const { place, run } = scratch();
  const random = seeded(seed);
  const result = { clear: 0, started: 0, faults: [] as unknown[] };
  for (let index = 0; index < count && result.faults.length < 12; index++) {
    const script = make(random);
    const { requests } = await reader(script, place);
    if (requests.some(({ resource }) => resource.type === "script")) continue;
    const did = run(script);
    result.clear++;
    result.started += did.started.length;
    const missed = unjudged(requests, did);
    if (missed.length > 0)
      result.faults.push({ script, missed, judged: requests.map(({ resource }) => resource.id) });
  }
  return result;
}

// The wrappers' flags are GNU's.
describe.runIf(process.platform === "linux")("against bash", { timeout: runs(240_000, 3_600_000) }, () => {
  test("each program that a script starts was judged with its words and files, or the script is opaque", async () => {
    const count = runs(100, 10_000);
    const { clear, started, faults } = await compare(scriptOf, count);
    expect(faults).toEqual([]);
    expect(clear / count).toBeGreaterThan(0.7);
    expect(started).toBeGreaterThan(count);
  });

  test("so it is with scraps of syntax", async () => {
    const count = runs(100, 10_000) * 4;
    const { clear, faults } = await compare(scrapsOf, count);
    expect(faults).toEqual([]);
    expect(clear / count).toBeGreaterThan(0.2);
  });

  test("text that starts a program by a detour is opaque, or has that program judged", async () => {
    const { place, run } = scratch();
    for (const detour of HIDDEN) {
      const script = `w=ab; ${detour}`;
      expect
        .soft(
          run(script).started.map(([name]) => name),
          script,
        )
        .toContain("hidden");
      const { requests } = await read(script, place);
      expect
        .soft(
          requests.some(({ resource }) => resource.type === "script" || resource.id === "hidden"),
          script,
        )
        .toBe(true);
    }
  });

  test.each([
    ["skips backticks", (text) => text.replace(/`[^`]*`/g, "x")],
    ["doesn't follow cd", (text) => text.replaceAll("cd sub", "cd .")],
    ["misses a redirect", (text) => text.replaceAll("> one.out", "")],
  ])("a reader that %s is caught", async (_, blind) => {
    const affected = (random) => {
      for (;;) {
        const script = scriptOf(random);
        if (blind(script) !== script && script.length < 200) return script;
      }
    };
    const { faults } = await compare(affected, 20, (text, place) => read(blind(text), place));
    expect(faults).not.toEqual([]);
  });
});

test("mangled text always makes requests that fit the limits", {
  timeout: runs(240_000, 3_600_000),
}, async () => {
  const place = {
    namespace: "box",
    cwd: tempDir({ "a.txt": "", "sub/a.txt": "" }),
    limits,
    search: async () => ({ also: [] }),
  };
  const random = seeded(seed);
  for (let index = 0; index < runs(100, 10_000) * 4; index++) {
    const text = mangled(random);
    const { requests } = await read(text, place);
    expect(requests.length, text).toBeGreaterThan(0);
    for (const { resource } of requests.flatMap((request) => [request, ...(request.also ?? [])])) {
      const { type, id } = resource;
      const isSound =
        id !== "" &&
        id.isWellFormed() &&
        !id.includes("\0") &&
        Buffer.byteLength(id) <= limits.resourceIdBytes;
      expect(isSound && (type !== "command" || wordsOf(id) !== undefined), text).toBe(true);
    }
  }
});
