import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { describe, expect, test } from "vitest";
import { accept, codeOf, connect, referenceServer } from "../../../mcp/test/support.ts";
import { CLI, cleanEnv, homeEnv, ROOT, tempDir } from "../../src/helpers.ts";
import { blocksOf, read } from "../../src/manual/pages.ts";

const INSTALLED = join(ROOT, "packages/dev/node_modules");

/** A new user's project. Nothing is fetched: it gets autent, and links to just the packages that a page installs. */
function project() {
  const dir = tempDir({ "package.json": "{}", ".env": "KEY=1" });
  const tools = tempDir();
  const env = cleanEnv({
    ...homeEnv(),
    XDG_STATE_HOME: "",
    PATH: `${tools}:${process.env.PATH}`,
    NO_COLOR: "1",
    FORCE_COLOR: "0",
  });
  function script(file, text) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `#!/bin/sh\n${text}\n`);
    chmodSync(file, 0o755);
  }
  const bin = (name, file) => script(join(dir, "node_modules/.bin", name), `exec node "${file}" "$@"`);
  function install(name, from = join(INSTALLED, name)) {
    mkdirSync(dirname(join(dir, "node_modules", name)), { recursive: true });
    symlinkSync(from, join(dir, "node_modules", name));
    if (name === "tsx") bin("tsx", join(from, "dist/cli.mjs"));
  }
  install("autent", ROOT);
  bin("autent", CLI);
  script(join(tools, "npm"), ":");
  script(
    join(tools, "npx"),
    `[ "$1 $2" = "-y @modelcontextprotocol/server-filesystem" ] && shift 2 && exec node "${referenceServer("filesystem")}" "$@"
name=$1; shift; exec "${dir}/node_modules/.bin/$name" "$@"`,
  );

  const user = {
    dir,
    printed: "",
    config: undefined,
    run(code) {
      for (const name of /^npm install (.*)/m.exec(code)?.[1].split(" ") ?? []) install(name);
      const line = code.replace("GRANT_ID", /grt_\w+/.exec(user.printed)?.[0]);
      const { status, stdout, stderr } = spawnSync("sh", ["-ec", line], { cwd: dir, env, encoding: "utf8" });
      expect([status, stderr]).toEqual([0, ""]);
      user.printed = stdout;
      return stdout;
    },
    /** Saves each file, runs each command, and compares what it prints with the page, where … is any text. */
    follow(blocks) {
      for (const { kind, code } of blocks) {
        if (kind === "sh") user.run(code);
        else if (kind === "json") user.config = JSON.parse(code.replaceAll("/my/project", dir));
        else if (kind !== "text") writeFileSync(join(dir, /^(?:\/\/|#) (\S+)\n/.exec(code)[1]), code);
        else {
          const parts = code.split("…").map((part) => part.trim().replace(/[^\w\s]/g, "\\$&"));
          expect(user.printed).toMatch(new RegExp(parts.join(".*"), "s"));
        }
      }
    },
    /** A host starts the server from a folder of its own, unless the config is the project's. */
    host(answer?, cwd = tools) {
      const [entry] = Object.values(user.config.mcpServers);
      return connect(new StdioClientTransport({ ...entry, env, cwd, stderr: "ignore" }), answer);
    },
  };
  return user;
}

function section(page, heading) {
  const lines = read(page).split("\n");
  const from = lines.indexOf(`## ${heading}`);
  const to = lines.findIndex((line, at) => at > from && line.startsWith("## "));
  expect(from).toBeGreaterThan(0);
  return blocksOf(page).filter(({ line }) => line > from && (line < to || to < 0));
}

const readmeSection = (heading) => section("README.md", heading);

/** Follows the steps from wrap to unwrap, and uses the host once doctor has passed. */
async function wrapAndUnwrap(blocks) {
  const user = project();
  const file = join(user.dir, ".mcp.json");
  const files = { command: "npx", args: ["-y", "@modelcontextprotocol/server-filesystem", "."] };
  const original = JSON.stringify({ mcpServers: { files } });
  writeFileSync(file, original);
  const steps = blocks
    .flatMap(({ kind, code }) =>
      (kind === "sh" ? code.trim().split("\n") : [code]).map((code) => ({ kind, code })),
    )
    // These two need a browser, and have tests of their own. And there is no terminal to say yes in.
    .filter(({ code }) => !/autent (login|console)/.test(code))
    .map(({ kind, code }) => ({ kind, code: code.replace("autent wrap", "$& --yes") }));
  const afterUse = steps.findIndex(({ code }) => /autent (audit|unwrap)/.test(code));
  user.follow(steps.slice(0, afterUse));
  expect(user.printed).toContain("1 server, no problems.");
  user.config = JSON.parse(readFileSync(file, "utf8"));
  await useFiles(user, user.dir);
  user.follow(steps.slice(afterUse));
  expect(readFileSync(file, "utf8")).toBe(original);
  return user;
}

async function useFiles(user, cwd?) {
  const { call, prompts } = await user.host(() => accept("once"), cwd);
  expect(codeOf(await call("read_text_file", { path: "package.json" }))).toBe("ran");
  expect(codeOf(await call("read_text_file", { path: ".env" }))).toBe("deny");
  expect(prompts).toHaveLength(0);
  expect(codeOf(await call("write_file", { path: "notes.md", content: "x" }))).toBe("ran");
  expect(prompts).toHaveLength(1);
}

describe.skipIf(process.platform === "win32")("followed word for word", () => {
  test("the README guards a host", async () => {
    const user = await wrapAndUnwrap(readmeSection("Guard a host"));
    expect(user.run("npx autent audit list --newest")).toContain("write_file");
  });

  test("the README guards one server", async () => {
    const user = project();
    user.follow(readmeSection("Guard one server"));
    user.config = JSON.parse(/^\{.*^\}/ms.exec(user.printed)[0]);
    await useFiles(user);

    const { call } = await user.host();
    const write = () => call("write_file", { path: "later.md", content: "x" });
    const [command] = /autent grant approve grt_\w+/.exec((await write()).content[0].text);
    expect(existsSync(join(user.dir, "later.md"))).toBe(false);
    user.run(`npx ${command}`);
    expect(codeOf(await write())).toBe("ran");
    expect(user.run("npx autent audit list --newest")).toContain("write_file");
  });

  test("the README guards your server", async () => {
    const user = project();
    user.follow(readmeSection("Guard your server"));
    const { call, prompts } = await user.host(() => accept("once"));
    const refund = async (amount) => (await call("refund", { amount })).content[0].text;
    expect([await refund(20), prompts.length]).toEqual(["Refunded 20.", 0]);
    expect([await refund(300), prompts.length]).toEqual(["Refunded 300.", 1]);
    expect(await refund(-5)).toContain("(deny)");
  });

  test("the README confines subagents", () => {
    const user = project();
    user.follow(readmeSection("Confine subagents"));
    expect(user.printed.match(/Published/g)).toHaveLength(1);
  });

  test("the tutorial guards a host", async () => {
    const [byHand] = section("docs/start-host.md", "One server, by hand");
    await wrapAndUnwrap(blocksOf("docs/start-host.md").filter(({ line }) => line < byHand.line));
  });

  test("the tutorial guards one server by hand", async () => {
    const user = project();
    user.follow(section("docs/start-host.md", "One server, by hand"));
    await useFiles(user);
    expect(user.run("npx autent audit list --type decision")).toMatch(/allow.*deny.*grant_required.*allow/s);
  });

  test("the tutorial guards your server, for one use", () => {
    const user = project();
    user.follow(blocksOf("docs/start-server.md"));
    expect(user.run("npx tsx client.mts")).toContain("grant_required");
  });

  test("the tutorial confines subagents", () => {
    const user = project();
    user.follow(blocksOf("docs/start-subagents.md"));
    expect(user.printed).not.toContain("active");
  });
});
