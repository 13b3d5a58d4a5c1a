// Checks autent as its users get it: from a tarball and, unless --pack-only is given, from git.
// With --matrix, it checks the install under each package manager and Node instead.
import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { add, installByReadme, newApp, offerBinding } from "./package/app.mjs";
import { ADAPTERS, checkFrameworks } from "./package/frameworks.mjs";
import { checkProxy } from "./package/guarding.mjs";
import { checkMatrix } from "./package/matrix.mjs";
import { checkBundledReaders, checkReaders } from "./package/readers.mjs";
import { manifest, ROOT, run, step } from "./package/run.mjs";
import { checkBundle, checkJest, checkWorker, RUNTIME_TOOLS } from "./package/runtimes.mjs";

const REPOSITORY = { cwd: ROOT };
const TOOLS = join(ROOT, "packages/dev/node_modules/.bin");
const entryPoints = Object.keys(manifest.exports)
  .filter((path) => !path.endsWith(".json"))
  .map((path) => `autent${path.slice(1)}`)
  .filter((name) => !ADAPTERS.includes(name));

/** The packages that an entry point may load besides zod, which core needs. */
const MAY_LOAD = {
  "autent/sqlite": ["kysely"],
  "autent/postgres": ["kysely"],
  "autent/local": ["kysely"],
  "autent/mcp": ["eventsource-parser"],
  "autent/server": ["eventsource-parser", "hono", "@hono/node-server", "jose"],
};

function pack(folder) {
  run(REPOSITORY, "npm", "pack", "--loglevel=error", "--pack-destination", folder);
  const tarball = readdirSync(folder).find((name) => name.endsWith(".tgz"));
  return join(folder, tarball);
}

function checkCommand(app) {
  const autent = (line) =>
    run(app, join(app.cwd, "node_modules/.bin/autent"), ...line.split(" "), "--db", "cli.db");
  assert.equal(autent("--version").trim(), manifest.version);
  autent("principal create --id user-1 --type user");
  autent("client create --id cli-1 --type cli");
  autent("policy load autent.yaml");
  const issued = JSON.parse(autent("session issue --principal user-1 --client cli-1 --json"));
  const session = `--session ${issued.session_id} --secret ${issued.session_secret}`;
  const request = "--action read --namespace app --resource-type task --resource-id task-1";
  assert.equal(JSON.parse(autent(`authz check ${session} ${request} --json`)).code, "allow");
}

function checkImport(app, name) {
  const { exports, packages } = JSON.parse(run(app, "node", "import.mjs", name));
  assert.notEqual(exports.length, 0, `${name} exports nothing.`);
  assert.ok(packages.includes("autent"), "The record of imports missed autent itself.");
  const allowed = ["autent", "zod", ...(MAY_LOAD[name] ?? [])];
  const extra = packages.filter((loaded) => !allowed.includes(loaded));
  assert.equal(extra.length, 0, `Importing ${name} loads ${extra.join(", ")}, which MAY_LOAD doesn't list.`);
}

function checkTypes(app) {
  const imports = entryPoints.map((name, at) => `export * as entry${at} from "${name}";\n`);
  writeFileSync(join(app.cwd, "entry-points.ts"), imports.join(""));
  const options = "--strict --skipLibCheck false --module nodenext --target es2022 --lib es2022 --types node";
  run(app, join(app.cwd, "node_modules/.bin/tsc"), ...options.split(" "), "app.ts", "entry-points.ts");
  assert.equal(run(app, "node", "app.js").trim(), "allow");
}

async function checkInstall(folder, tarball) {
  const app = newApp(folder);
  step(`Install ${tarball ? "the tarball" : "the last commit from git"}, by the README`, () =>
    installByReadme(app, "npm", tarball),
  );
  step("  the autent command", () => checkCommand(app));
  await step("  the proxy before a real server", () => checkProxy(app));
  step("  the readers, in the library and the command", () => checkReaders(app));
  for (const name of entryPoints) step(`  import ${name}`, () => checkImport(app, name));
  return app;
}

async function checkTarball(folder, tarball) {
  step("  publint", () => run(REPOSITORY, join(TOOLS, "publint"), "run", tarball, "--strict"));
  step("  attw", () =>
    run(REPOSITORY, join(TOOLS, "attw"), tarball, "--profile=esm-only", "--no-definitely-typed"),
  );
  const app = await checkInstall(folder, tarball);
  const typeTools = ["typescript", "@types/node"].map((name) => `${name}@${manifest.devDependencies[name]}`);
  add(app, ...typeTools, ...RUNTIME_TOOLS);
  step("  a strict TypeScript app", () => checkTypes(app));
  for (const format of ["esm", "cjs"]) {
    await step(`  a server, bundled as ${format}`, () => checkBundle(app, format));
    step(`  the readers, bundled as ${format}`, () => checkBundledReaders(app, format));
  }
  step("  a subagent on workerd", () => checkWorker(app));
  step("  the store contract under Jest", () => checkJest(app));
  step("Install beside old frameworks, and do as each adapter says", () => checkFrameworks(folder, tarball));
}

const folder = mkdtempSync(join(tmpdir(), "autent-package-"));
try {
  const { values } = parseArgs({
    options: { "pack-only": { type: "boolean" }, matrix: { type: "boolean" } },
  });
  const tarball = step("npm pack", () => pack(folder));
  offerBinding(REPOSITORY);
  await (values.matrix ? checkMatrix : checkTarball)(folder, tarball);
  if (!values.matrix && !values["pack-only"]) await checkInstall(folder);
  console.log("The package passed every check.");
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
