// Runs the proofs at their long sizes. A script, since shells differ in how they set a variable.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const folder = new URL("../", import.meta.url);
const vitest = fileURLToPath(new URL("node_modules/vitest/vitest.mjs", folder));
const filters =
  process.argv.length > 2 ? process.argv.slice(2) : ["test/proof/", "gate/test/sql/", "gate/test/shell/"];

const { status } = spawnSync(process.execPath, [vitest, "run", ...filters], {
  cwd: fileURLToPath(folder),
  env: { ...process.env, PROOF_LONG: "1" },
  stdio: "inherit",
});
process.exitCode = status ?? 1;
