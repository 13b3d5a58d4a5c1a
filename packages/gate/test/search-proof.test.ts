// Each file that real grep or ripgrep opens must be one that we said it could. Ripgrep is tried if RG names it, or it is on PATH.
import { spawnSync } from "node:child_process";
import { realpathSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { defaultLimits } from "@autent/core/util";
import { expect, test } from "vitest";
import { tempDir } from "../../dev/src/helpers.ts";
import { searcherFor } from "../src/paths/search.ts";

const RG = process.env.RG ?? "rg";
const ROUNDS = Number(process.env.SEARCH_ROUNDS ?? 6);
const FOLDERS = ["", "src/", "src/deep/", "lib/", "lib/src/", ".cache/"];
const NAMES = [".env", ".env.local", "a.ts", "b.js", "é.md", "Makefile", "{x}.ts", "run.sh"];
const GLOBS =
  `*.ts *.{ts,js} .env .env* *env* * ** **/* src src/ /src src/** src/* src/*.ts **/src/** **/deep deep/ lib/src
  /.env **/.env {.env,a.ts} *.[jt]s [!a]* [a-c].* ?.md ??.md ?.ts \\.env {x}.ts .* .cache */a.ts src/**/a.ts s**c/a.ts
  {src,lib}/* {src/a.ts,b.js} .env{,.local} ./src/* *.TS deep/*`.split(/\s+/);

function chance(seed: number) {
  let state = seed * 7919 + 1;
  function below(n: number) {
    state = (state * 48271) % 2147483647;
    return state % n;
  }
  const pick = (list) => list[below(list.length)];
  return { below, pick, some: (list, most) => Array.from({ length: below(most + 1) }, () => pick(list)) };
}

function tree({ below, pick, some }) {
  const files = Object.fromEntries(
    FOLDERS.flatMap((folder) => NAMES.map((name) => [folder + name, "needle\n"])),
  );
  for (const name of some([".gitignore", ".gitignore", ".ignore", ".rgignore"], 5))
    files[pick(["", "", "src/", "lib/"]) + name] = some(GLOBS, 4)
      .map((glob) => (below(3) ? glob : `!${glob}`))
      .join("\n");
  for (const folder of some(["", "", "src/"], 2)) files[`${folder}.git/HEAD`] = "";
  const dir = tempDir(files);
  symlinkSync("../src/deep", join(dir, "lib/link"));
  symlinkSync("../.env", join(dir, "src/plain.ts"));
  return dir;
}

async function compare(dir, program, flags, search) {
  const { stdout } = spawnSync(program, [...flags, "-l", "needle", search.folder], {
    cwd: dir,
    encoding: "utf8",
    env: { PATH: process.env.PATH, HOME: join(dir, "home") },
  });
  const opened = stdout
    .split("\n")
    .filter(Boolean)
    .map((name) => realpathSync(resolve(dir, name)));
  const restricted = FOLDERS.flatMap((folder) => NAMES.map((name) => ({ exact: join(dir, folder, name) })));
  const patterns = async () => ({ restricted, allowed: [] });
  const { also, opaque } = await searcherFor({
    namespace: "n",
    root: dir,
    guarded: [],
    limits: defaultLimits,
    patterns,
  })({ ...search, cwd: dir });
  const said = new Set(also.map(({ resource }) => resource.id));
  const missed = opened.filter((file) => !said.has(file));
  expect({ opaque, missed }, [program, ...flags, search.folder].join(" ")).toEqual({ missed: [] });
  return said.size === new Set(opened).size;
}

const folderOf = ({ pick }, dir) =>
  pick([".", ".", "src", "./src/", "lib", "lib/link", "lib/../src", dir, join(dir, "src")]);

async function run(attempt) {
  const exact = [];
  for (let seed = 1; seed <= ROUNDS; seed++) {
    const random = chance(seed);
    const dir = tree(random);
    for (let n = 0; n < 20; n++) exact.push(await attempt(random, dir));
  }
  if (process.env.SEARCH_ROUNDS) console.log(`${exact.filter(Boolean).length} of ${exact.length} exact`);
  expect(exact.filter(Boolean).length).toBeGreaterThan(exact.length / 2);
}

test("grep opens no file that we left out", { timeout: 600_000 }, () =>
  run((random, dir) => {
    const [only, except, exceptFolders] = [2, 1, 1].map((most) => random.some(GLOBS, most));
    const followsLinks = random.below(3) === 0;
    const flags = Object.entries({ include: only, exclude: except, "exclude-dir": exceptFolders }).flatMap(
      ([flag, globs]) => globs.map((glob) => `--${flag}=${glob}`),
    );
    const search = { folder: folderOf(random, dir), only, except, exceptFolders, followsLinks };
    return compare(dir, "grep", [followsLinks ? "-R" : "-r", ...flags], search);
  }),
);

test.runIf(spawnSync(RG, ["--version"]).status === 0)(
  "ripgrep opens no file that we left out",
  { timeout: 600_000 },
  () =>
    run((random, dir) => {
      const globs = random.some(GLOBS, 2).map((glob) => (random.below(2) ? glob : `!${glob}`));
      const types = random.below(4) ? [] : [random.pick(["ts", "js", "sh", "make", "md", "all"])];
      const [skipsHidden, obeysIgnoreFiles, followsLinks] = [
        random.below(2) > 0,
        random.below(4) > 0,
        random.below(4) === 0,
      ];
      const flags = [
        ...globs.map((glob) => `--glob=${glob}`),
        ...types.map((type) => `--type=${type}`),
        ...[
          !skipsHidden && "--hidden",
          !obeysIgnoreFiles && "--no-ignore",
          followsLinks && "--follow",
        ].filter(Boolean),
      ];
      return compare(dir, RG, flags, {
        folder: folderOf(random, dir),
        globs,
        types,
        skipsHidden,
        obeysIgnoreFiles,
        followsLinks,
      });
    }),
);
