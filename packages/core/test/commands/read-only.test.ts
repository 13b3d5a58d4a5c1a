import { execFileSync, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { commandMatcher } from "../../src/rules/commands/matcher.ts";
import { commandId } from "../../src/rules/commands/words.ts";
import { LOCAL, NOT_READ_ONLY, OTHERS, WRITING } from "./samples.ts";
import { allows, words } from "./support.ts";

test("common ways to look are read-only", () => {
  expect([...LOCAL, ...OTHERS].filter((line) => !allows("read-only", line))).toEqual([]);
});

test("what writes, runs other code or prints a secret is not", () => {
  expect([...WRITING, ...NOT_READ_ONLY].filter((line) => allows("read-only", line))).toEqual([]);
});

// The samples use GNU's flags.
describe.runIf(process.platform === "linux")("against the real programs", () => {
  const RUNS = Number(process.env.AUTENT_COMMAND_RUNS ?? 60);
  const base = join(tmpdir(), `autent-programs-${randomUUID()}`);
  const folder = join(base, "work");
  const env = { PATH: process.env.PATH, HOME: folder, GIT_CONFIG_NOSYSTEM: "1" };
  let before = "";

  /** Git refreshes its index when it looks. */
  const contents = () =>
    readdirSync(folder, { recursive: true })
      .filter((name) => name !== ".git/index")
      .sort()
      .map((name) => [name, statSync(join(folder, name)).isFile() && readFileSync(join(folder, name), "hex")])
      .join("\n");

  function run([program, ...args]) {
    const { status, error } = spawnSync(program, args, { cwd: folder, env, input: "", timeout: 20_000 });
    const changed = contents() !== before;
    if (changed) {
      rmSync(folder, { recursive: true });
      cpSync(join(base, "first"), folder, { recursive: true });
    }
    return { missing: error?.code === "ENOENT", status, changed };
  }
  const runLine = (line) => run(words(line).map(({ text }) => text));

  beforeAll(() => {
    mkdirSync(join(folder, "src"), { recursive: true });
    const files = { "a.txt": "one:1\ntwo:2\n", "b.txt": "b\n", "p.json": "{}", "src/x.ts": "x\n" };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const script = `tar czf x.tgz a.txt; git init -q --template=; git add .
      git -c user.name=t -c user.email=t@example.com commit -qm first; echo c >> b.txt; echo u > untracked
      git config user.name t; git config user.email t@example.com`;
    execFileSync("sh", ["-ec", script], { cwd: folder, env });
    cpSync(folder, join(base, "first"), { recursive: true });
    before = contents();
  });
  afterAll(() => rmSync(base, { recursive: true }));

  test("each read-only sample succeeds and changes nothing", { timeout: 120_000 }, () => {
    const results = LOCAL.map((line) => ({ line, ...runLine(line) })).filter(({ missing }) => !missing);
    expect(results.length).toBeGreaterThan(LOCAL.length / 2);
    expect(results.filter(({ status, changed }) => status !== 0 || changed)).toEqual([]);
  });

  test("each writing sample changes something", { timeout: 120_000 }, () => {
    const results = WRITING.map((line) => ({ line, ...runLine(line) }));
    expect(results.filter(({ missing, changed }) => !missing && !changed)).toEqual([]);
  });

  const joined = (pieces, glue) =>
    fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 7 }).map((list) => list.join(glue));
  const SED =
    String.raw`s/o/0/ s/ s, / , [ ] [/] [^/] \ \\ ; { } p g 1 $ ! # :a a i\ y/o/0/ /o/ w e x q`.split(" ");
  const AWK = String.raw`print printf $1 x 1 ( ) / /o/ /"/ " "x" # ; , > ++ if(1) length } { [ ] \ ~ =`.split(
    " ",
  );
  const FLAGS =
    "-l -v -a -d -f -n -m -i -- --list --sort --sort=refname --format --contains --merged --color new HEAD";
  const GENERATED = {
    sed: fc
      .tuple(
        joined([...SED, "\n", " "], ""),
        fc.constantFrom("w out", ";w out", "\nw out", "/w out"),
        joined(["", ...SED], ""),
      )
      .map((parts) => ["sed", parts.join(""), "a.txt"]),
    awk: fc
      .tuple(
        joined([...AWK, "\n"], " "),
        fc.constantFrom('> "out"', '; print > "out";'),
        joined(["", "", ...AWK], " "),
      )
      .map((parts) => ["awk", `{${parts.join(" ")}}`, "a.txt"]),
    git: fc
      .tuple(
        fc.constantFrom("branch", "tag", "config", "remote", "stash", "reflog", "clean"),
        joined(FLAGS.split(" "), " "),
      )
      .map(([name, rest]) => ["git", name, ...rest.split(" ")]),
  };

  test.each(Object.keys(GENERATED))(
    "generated uses of %s that pass change nothing",
    { timeout: 600_000 },
    (name) => {
      const matcher = commandMatcher(["read-only"], false);
      const passes = (texts) => matcher.test(commandId(texts.map((text) => ({ text, known: "text" }))));
      const samples = fc.sample(GENERATED[name].filter(passes), { seed: 14, numRuns: RUNS });
      expect(samples.filter((texts) => run(texts).changed)).toEqual([]);
    },
  );
});
