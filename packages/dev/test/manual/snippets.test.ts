import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { checkPolicy } from "@autent/policy";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { runCli, tempDir } from "../../src/helpers.ts";
import { commandTree, everyCommand } from "../../src/manual/command-tree.ts";
import { blocksOf, PAGES } from "../../src/manual/pages.ts";
import { typeErrors } from "../../src/manual/type-check.ts";

const blocks = PAGES.flatMap(blocksOf);

// A real shell splits the words. With an empty PATH it can start nothing, and autent only reports its arguments.
const DRY_SHELL = `PATH=/nonexistent
command_not_found_handle() { :; }
npx() { "$@"; }
autent() { printf '%s\\0' "$@" >&3; printf '\\1' >&3; }
`;

function parseCommand(args) {
  const program = commandTree();
  for (const command of everyCommand(program)) {
    command
      .enablePositionalOptions()
      .exitOverride()
      .configureOutput({ writeOut() {}, writeErr() {} });
    if (command.commands.length === 0) command.action(() => {});
  }
  program.parse(args, { from: "user" });
}

/** A block may leave out `version`, or be a bare list of rules. */
function asPolicy(code) {
  const value = parse(code);
  if (Array.isArray(value)) return `version: 1\nrules:\n${code}`;
  return value.version ? code : `version: 1\n${code}`;
}

const CHECKS = {
  async yaml({ page, line, code }) {
    if (!parse(code).cases) {
      const file = join(tempDir({ "autent.yaml": asPolicy(code) }), "autent.yaml");
      return expect(await checkPolicy(file)).toEqual({ errors: [], warnings: [] });
    }
    // Cases are for the policy above them.
    const policy = blocks.findLast((each) => each.page === page && each.kind === "yaml" && each.line < line);
    const cwd = tempDir({ "autent.yaml": asPolicy(policy.code), "autent.test.yaml": code });
    const { status, stdout, stderr } = await runCli(["policy", "test"], { cwd });
    expect(status, stdout + stderr).toBe(0);
  },
  json({ code }) {
    for (const { command, args } of Object.values(JSON.parse(code).mcpServers ?? {}))
      if (command.endsWith("autent")) parseCommand(args);
  },
  sh({ code }) {
    const { stderr, output } = spawnSync("bash", ["-c", DRY_SHELL + code], {
      cwd: tempDir(),
      stdio: ["ignore", "ignore", "pipe", "pipe"],
      encoding: "utf8",
    });
    expect(stderr).toBe("");
    const commands = output[3].split("\x01").slice(0, -1);
    expect(commands.length).toBeGreaterThanOrEqual(code.match(/^(npx )?autent /gm)?.length ?? 0);
    for (const command of commands) parseCommand(command.split("\0").slice(0, -1));
  },
};

test("each block is of a known kind", () => {
  // `text` is for output and diagrams.
  const known = ["ts", "text", ...Object.keys(CHECKS)];
  expect(blocks.filter(({ kind }) => !known.includes(kind))).toEqual([]);
});

test.each(
  blocks.filter(({ kind }) => kind in CHECKS).map((block) => [block.kind, block.page, block.line, block]),
)("the %s block at %s:%i holds", (kind, _page, _line, block) => CHECKS[kind](block));

test("the ts blocks compile under strict", { timeout: 240_000 }, () => {
  // This one must fail, or the package's types were not found, or not applied.
  const wrong = { page: "wrong", line: 1, code: "await autent.sessions.issue({ principal: 1 });" };
  const errors = typeErrors([...blocks.filter(({ kind }) => kind === "ts"), wrong]);
  expect(errors).toEqual([expect.stringMatching(/^wrong:1: /)]);
});

test("a wrong flag, command or policy fails its check", async () => {
  for (const code of ["autent grant list --stat pending", "true && npx autent grants", "autent login"])
    expect(() => CHECKS.sh({ code }), code).toThrow();
  const code = "- { id: a, effect: deny, resources: [{ type: url, id: example.com }] }";
  await expect(CHECKS.yaml({ code })).rejects.toThrow();
});
