import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { CLI, ROOT, runNode, tempDir } from "../src/helpers.ts";

const CONSUMER = join(ROOT, "packages/dev/scripts/consumer");
const PARSERS = ["email-addresses", "libpg-query", "unbash"];

/** Notes each file that is imported or required. */
const RECORDER = {
  "hooks.mjs": `import { appendFileSync } from "node:fs";
    export function load(url, context, next) {
      appendFileSync("loaded.log", url + "\\n");
      return next(url, context);
    }`,
  "record.mjs": `import { appendFileSync } from "node:fs";
    import { createRequire, register } from "node:module";
    register("./hooks.mjs", import.meta.url);
    process.on("exit", () => appendFileSync("loaded.log", Object.keys(createRequire(import.meta.url).cache).join("\\n")));`,
};

/** An app with the built package, and all of its dependencies but `missing`. */
function appWithout(missing = []) {
  const cwd = tempDir(RECORDER);
  const installed = join(cwd, "node_modules");
  mkdirSync(installed);
  for (const file of ["readers.mjs", "readers.yaml"]) cpSync(join(CONSUMER, file), join(cwd, file));
  if (missing.length === 0) symlinkSync(ROOT, join(installed, "autent"), "junction");
  else
    for (const part of ["dist", "package.json"])
      cpSync(join(ROOT, part), join(installed, "autent", part), { recursive: true });
  for (const name of readdirSync(join(ROOT, "node_modules")).filter(
    (it) => !/^\./.test(it) && !missing.includes(it),
  ))
    symlinkSync(join(ROOT, "node_modules", name), join(installed, name), "junction");
  return cwd;
}

const PROGRAMS = {
  library: (tool, text) => ["readers.mjs", `${tool}=${text}`],
  command: (tool, text) => [
    CLI,
    "policy",
    "explain",
    "--policy=readers.yaml",
    `--tool=${tool}`,
    `--args=${JSON.stringify({ text })}`,
  ],
};

test.for(
  Object.keys(PROGRAMS).flatMap((program) => [
    [program, "file", "notes.txt", []],
    [program, "postgres", "table orders", ["libpg-query"]],
    [program, "shell", "ls | wc -l", ["unbash"]],
    [program, "email", "ann@example.com", ["email-addresses"]],
  ]),
)("the %s loads only the parser that a call of %s needs", async ([program, tool, text, needed]) => {
  const cwd = appWithout();
  const args = ["--import", pathToFileURL(join(cwd, "record.mjs")).href, ...PROGRAMS[program](tool, text)];
  const { status, stdout, stderr } = await runNode(args, { cwd, env: { XDG_STATE_HOME: cwd } });
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/allow/);
  const loaded = readFileSync(join(cwd, "loaded.log"), "utf8").replaceAll("\\", "/");
  expect(PARSERS.filter((name) => loaded.includes(`/node_modules/${name}/`))).toEqual(needed);
});

test("a parser that can't load refuses its calls with the fix, and no others", async () => {
  const calls = ["email=ann@example.com", "postgres=table orders", "shell=ls", "file=notes.txt"];
  const { stdout } = await runNode(["readers.mjs", ...calls], {
    cwd: appWithout(PARSERS),
    env: { NODE_PATH: "" },
  });
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const fixes = PARSERS.map((name) =>
    expect.stringMatching(`^invalid: .*npm install ${name}@${dependencies[name]}`),
  );
  expect(stdout.trim().split("\n")).toEqual([...fixes, "allow"]);
});

test("no reader leads to zod, which an app's bundle would then start too late for the MCP SDK", () => {
  const importsOf = (file, pattern) =>
    [...readFileSync(join(ROOT, "dist", file), "utf8").matchAll(pattern)].map(([, name]) => name);
  const within = (files) => {
    const reached = new Set(files);
    for (const file of reached)
      if (file.startsWith("./"))
        for (const name of importsOf(file, /^import .*?"(.+)";$/gm)) reached.add(name);
    return [...reached];
  };
  const chunks = within(["./gate.js"]).filter((file) => file.startsWith("./"));
  const lazy = within(chunks.flatMap((file) => importsOf(file, /import\("(\.\/.+?)"\)/g)));
  expect(lazy).toContain("unbash");
  expect(lazy).not.toContain("zod");
});
