import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkPolicy, createGate, loadPolicy } from "@autent/gate";
import { extendPolicy } from "@autent/policy/internal";
import { describe, expect, test } from "vitest";
import { signedIn, tempDir } from "../../../dev/src/helpers.ts";
import { schemasAt } from "../../src/mapping/input-schema.ts";
import { checkMappings } from "../../src/mapping/mapping.ts";
import { PRESETS } from "../../src/presets/presets.ts";
import { draft, guarded, LISTS, sample } from "./support.ts";

/** The tools that pass unasked when they are given only what they require. All others ask. */
const HARMLESS = {
  github:
    /^(?!.*secret_scanning|search_code|mark_)(get_|list_|search_|ui_get|github_support|.*_(read|get|list)$)/,
  "github-reference": /^(get|list|search)_/,
  git: /^git_(status|log|blame|show|diff|reflog|changelog_analyze|wrapup_instructions|branch|tag|remote|worktree|(set|clear)_working_dir)$/,
  postgres: /^query$/,
  slack: /^slack_(get|list)_/,
  fetch: /^$/,
  playwright:
    /^browser_(snapshot|take_screenshot|find|console_messages|network_requests|wait_for|generate_locator|verify_.*|tabs|route_list)$/,
  "desktop-commander": /^(read_|list_|get_(?!recent)|st(art|op)_search)/,
  gmail: /^(read|search|list|get(?!_or))_/,
  kubernetes: /^(kubectl_(get|describe|logs|context|rollout)|explain_resource|list_api_resources|ping)$/,
  notion: /^API-(get|retrieve|list|query|post-search)/,
  stripe: /^(list|retrieve|search)_/,
  supabase: /^(list_|get_(?!publishable)|generate_|query_logs|confirm_cost)/,
};

describe.each(Object.keys(LISTS))("%s", (name) => {
  const { preset, title, tools } = LISTS[name];
  const mappings = PRESETS[preset].tools;

  test("has every tool mapped, in the six actions", () => {
    expect(tools.map((tool) => tool.name).filter((tool) => !mappings[tool])).toEqual([]);
    for (const { action, resource, ignore } of Object.values(mappings).flat()) {
      expect(["read", "write", "delete", "execute", "fetch", "send"]).toContain(action);
      expect(checkMappings({ action, resource, ignore }, "mapping")).toHaveLength(1);
    }
    expect(PRESETS[preset].outsideText.length).toBeGreaterThan(0);
  });

  test("takes each argument that is read, with a fitting type", () => {
    const problems = tools.flatMap((tool) =>
      mappings[tool.name].flatMap(({ resource, when = {}, unless = [], take, mayBeAbsent }) => {
        if (mayBeAbsent && name === "supabase-scoped") return [];
        const ids = [resource.arg ?? [], take?.from ?? []].flat();
        const tested = [...[when, ...unless].flatMap(Object.keys), ...(take?.with ?? [])];
        const isId = ({ type }) => take?.find || ["string", "number", "integer"].includes(type);
        return [
          ...ids.filter((path) => !schemasAt(tool, path).some(isId)),
          // Tools that share a list of requests may each lack an argument that only adds one.
          ...tested.filter((path) => !tools.some((other) => schemasAt(other, path).length > 0)),
        ].map((path) => `${tool.name}: ${path}`);
      }),
    );
    expect(problems).toEqual([]);
  });

  test("is recognised, and gets a policy with no guess and no warning", async () => {
    expect(draft(tempDir(), { title, tools })).toMatchObject({ preset, proposed: [] });
    if (tools.length > 1) expect(draft(tempDir(), { tools }).preset).toBe(preset);
    const { file } = await guarded(name);
    expect((await checkPolicy(file, { tools })).warnings).toEqual([]);
    expect((await checkPolicy(file)).warnings).toEqual([]);
  });

  test("passes its harmless reads, and asks for all else, a new tool included", async () => {
    const added = { name: "get_news", inputSchema: { type: "object" }, annotations: { readOnlyHint: true } };
    const { verdict } = await guarded(name, [], [...tools, added]);
    const wrong = [];
    for (const tool of tools) {
      const args = preset === "postgres" ? { sql: "SELECT 1" } : sample(tool.inputSchema);
      // Three of GitHub's tools need these, though their schemas don't say so.
      const got = await verdict(
        tool.name,
        /label/.test(tool.name) ? { owner: "a", repo: "b", ...args } : args,
      );
      if (got !== (HARMLESS[preset].test(tool.name) ? "allow" : "ask")) wrong.push(`${tool.name}: ${got}`);
    }
    expect(wrong).toEqual([]);
    expect(await verdict("get_news", {})).toBe("ask");
  });
});

test("all the servers share one policy, with no warning and the same reads", async () => {
  const dir = tempDir();
  const file = join(dir, "autent.yaml");
  const servers = Object.entries(LISTS).map(([name, { title, tools }]) => ({
    name,
    title,
    tools,
    folders: [dir],
  }));
  writeFileSync(file, (await extendPolicy({ file, text: undefined, servers })).text);
  expect((await checkPolicy(file)).warnings).toEqual([]);
  const policy = await loadPolicy(file);
  const { autent, token } = await signedIn(policy.options);
  const wrong = [];
  for (const [server, { preset, tools }] of Object.entries(LISTS)) {
    const gate = createGate({ autent, policy, server });
    for (const { name: tool, inputSchema } of tools.filter(({ name }) => HARMLESS[preset].test(name))) {
      const args = { owner: "a", repo: "b", sql: "SELECT 1", ...sample(inputSchema) };
      const { code } = (await gate.authorize({ token, tool, args })).decision;
      if (code !== "allow") wrong.push(`${server}, ${tool}: ${code}`);
    }
  }
  expect(wrong).toEqual([]);
});

describe("recognition", () => {
  const tool = (name, ...args) => ({
    name,
    inputSchema: {
      type: "object",
      properties: Object.fromEntries(args.map((arg) => [arg, { type: "string" }])),
    },
  });

  test("a server with like names and other arguments gets no preset", () => {
    const tools = ["status", "log", "diff", "add", "commit", "show"].map((each) =>
      tool(`git_${each}`, "repo_path"),
    );
    expect(draft(tempDir(), { title: "mcp-git", tools }).preset).toBeUndefined();
    expect(draft(tempDir(), { title: "mysql", tools: [tool("query", "sql")] }).preset).toBeUndefined();
  });

  test("a server in a container gets no preset that would rewrite its paths", () => {
    const inDocker = (name) =>
      draft(tempDir(), { ...LISTS[name], command: "docker", args: ["run", "-i", "image"] });
    expect(inDocker("desktop-commander").preset).toBeUndefined();
    expect(inDocker("github").preset).toBe("github");
  });

  test("a server that lists a few of its tools is known by its name", () => {
    const tools = LISTS.kubernetes.tools.filter(({ name }) => /get|logs/.test(name));
    expect(draft(tempDir(), { command: "npx", args: ["mcp-server-kubernetes"], tools }).preset).toBe(
      "kubernetes",
    );
  });
});
