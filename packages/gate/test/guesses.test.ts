import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { draftPolicy } from "@autent/policy/internal";
import { describe, expect, test } from "vitest";
import { tempDir } from "../../dev/src/helpers.ts";
import { Gatekeeper } from "../src/gatekeeper/gatekeeper.ts";
import { guessed } from "./guessing.ts";

const [PASS, ASK, DENY] = ["allow", "grant_required", "deny"];
const text = { type: "string" };
const texts = { type: "array", items: text };
const HINT = { annotations: { readOnlyHint: true } };
const YES = { ask: () => "once" };
/** A name that ends in "?" is optional. */
const object = (shape) => ({
  type: "object",
  properties: Object.fromEntries(Object.entries(shape).map(([key, part]) => [key.replace("?", ""), part])),
  required: Object.keys(shape).filter((key) => !key.endsWith("?")),
});
const tool = (name, shape = {}, more = {}) => ({ name, inputSchema: object(shape), ...more });
const deny = (resource) => ({ rules: [{ id: "no", effect: "deny", resources: [resource] }] });

async function expectCodes({ call }, cases, how?) {
  const got = [];
  for (const [name, args] of cases) got.push([name, args, await call(name, args, how)]);
  expect(got).toEqual(cases);
}

describe("a guessed argument is forwarded as it came", () => {
  const read = tool("get_file", { file_path: text });
  test.each([
    ["path", [read], {}],
    ["remote-path", [tool("get_file", { file_path: text, "project_id?": text })], {}],
    ["remote-path", [read], { title: "obsidian" }],
    ["remote-path", [read], { url: "https://files.example/mcp" }],
    ["remote-path", [read], { command: "/usr/bin/docker", args: ["run", "-i", "files"] }],
    ["remote-path", [read], { command: "sudo", args: ["podman", "run", "files"] }],
  ])("a %s (%#)", async (type, tools, options) => {
    const made = await guessed(tools, options);
    expect(made.policy.servers.s.tools.get_file[0].resource.type).toBe(type);
    await expectCodes(made, [
      ...["README.md", "./docs//a.md", "", null, 7].map((file_path) => ["get_file", { file_path }, PASS]),
      ["get_file", { file_path: "docs/../.env" }, DENY],
      ["get_file", { file_path: ["a", ".env"] }, DENY],
      ["get_file", { file_path: "a, .env" }, DENY],
      ["get_file", { file_path: "a, final.md" }, PASS],
      ["get_file", { file_path: ".en*" }, ASK],
      ["get_file", { file_path: '[".env"]' }, ASK],
      ["get_file", { file_path: { name: ".env" } }, ASK],
    ]);
  });

  test("a path that climbs out through a link asks", async () => {
    const made = await guessed([read]);
    symlinkSync(join(tempDir({ "in/a": "", b: "" }), "in"), join(made.dir, "link"));
    await expectCodes(made, [
      ["get_file", { file_path: "link/a" }, ASK],
      ["get_file", { file_path: "link/../b" }, ASK],
    ]);
  });

  test("a URL, a command's folder and a folder that is left out", async () => {
    const tools = [
      tool("open", { url: text }),
      tool("run_shell", { command: text, "cwd?": text }),
      tool("list_files", { "dir?": text }),
    ];
    await expectCodes(
      await guessed(tools, deny({ type: "url", attributes: { host: "bad.example" } })),
      [
        ...["HTTP://Good.example", "/api/a?b", "good.example/a", ""].map((url) => ["open", { url }, PASS]),
        ...["bad.example/a", "//bad.example", "https://u:p@bad.example"].map((url) => [
          "open",
          { url },
          DENY,
        ]),
        ["run_shell", { command: "ls", cwd: "docs/.." }, PASS],
        ["list_files", {}, PASS],
      ],
      YES,
    );
  });
});

test("a deny on one project holds wherever a tool names it", async () => {
  const shapes = {
    get_tasks: [{ "projectId?": text }, (id) => ({ projectId: id })],
    get_file: [{ project_id: text, path: text }, (id) => ({ project_id: id, path: "a" })],
    find_tasks: [{ "filter?": object({ "project?": text }) }, (id) => ({ filter: { project: id } })],
    list_boards: [{ project_ids: texts }, (id) => ({ project_ids: ["1", id] })],
    list_users: [{ projects: { anyOf: [text, texts] } }, (id) => ({ projects: `1, ${id}` })],
    get_project: [{ id: { type: "number" } }, (id) => ({ id })],
    get_project_users: [{ id: text }, (id) => ({ id })],
    list_users_in_project: [{ id: text }, (id) => ({ id })],
    get_owner: [{ id: { ...text, description: "The ID of the project." } }, (id) => ({ id })],
    get_projects: [
      { items: { type: "array", items: object({ "name?": text }) } },
      (name) => ({ items: [{ name }] }),
    ],
    count_tasks: [
      { items: { type: "array", items: object({ "project?": object({ id: text }) }) } },
      (id) => ({ items: [{}, { project: { id } }] }),
    ],
    get_diff: [{ targetProjectKey: text }, (id) => ({ targetProjectKey: id })],
    get_stats: [{ "project_name?": { type: ["string", "null"] } }, (id) => ({ project_name: id })],
  };
  const tools = Object.entries(shapes).map(([name, [shape]]) => tool(name, shape));
  await expectCodes(await guessed(tools, deny({ type: "project", id: "42" })), [
    ...Object.entries(shapes).flatMap(([name, [, args]]) => [
      [name, args("42"), DENY],
      [name, args(42), DENY],
      [name, args("7"), PASS],
    ]),
    ["get_tasks", {}, PASS],
    ["get_tasks", { projectId: null }, PASS],
    ["get_tasks", { projectId: "4%32" }, DENY],
    ["list_boards", { project_ids: [] }, PASS],
    ["find_tasks", { filter: '{"project":"42"}' }, ASK],
  ]);
});

test("a repository has one id, with its owner or without", async () => {
  const tools = [
    tool("get_issue", { "owner?": text, "repo?": text }),
    tool("list_tags", { repository: text }),
  ];
  await expectCodes(await guessed(tools, deny({ type: "repo", id: "acme/vault" })), [
    ["get_issue", { owner: "Acme", repo: "Vault" }, DENY],
    ["get_issue", { repo: "acme/vault" }, DENY],
    ["list_tags", { repository: "acme/vault" }, DENY],
    ["get_issue", { owner: "acme", repo: "site" }, PASS],
    ["get_issue", {}, PASS],
  ]);
});

test("a search of files' contents asks where it could print a secret", async () => {
  const tools = [
    tool("search", { pattern: text, "path?": text }, HINT),
    tool("grep", { pattern: text }, HINT),
    tool("search_code", { "project_id?": text, query: text }, HINT),
    tool("read_files", { "dir?": text, glob: text }),
    tool("find_files", { "path?": text }, { description: "Finds files by name." }),
    tool("search_issues", { query: text }),
  ];
  await expectCodes(await guessed(tools), [
    ...["search", "grep", "search_code", "read_files"].map((name) => [name, {}, ASK]),
    ["search", { path: "docs" }, PASS],
    ["find_files", {}, PASS],
    ["search_issues", {}, PASS],
  ]);
});

test("a claim to only read counts for nothing beside a change", async () => {
  const tools = [
    tool("config", { operation: { enum: ["get", "list", "set", "frob"] } }, HINT),
    tool("manage_tags", { "action?": { enum: ["list", "add"], default: "list" }, "path?": text }),
    tool("request", { method: text }, HINT),
    tool("analyze_image", { path: text }, { ...HINT, description: "Uploads an image to be described." }),
    tool("get_page", { "output_path?": text }, HINT),
    tool("get_mail", { "markAsRead?": { type: "boolean" } }, HINT),
    tool("upload_file", {}, HINT),
    tool("log_time", {}, { description: "Log time on a task." }),
    tool("check_item", {}, { description: "Checks off an item." }),
    tool("snapshot", { "filename?": { ...text, description: "Where to save it." } }, HINT),
    tool("list_events", { "action?": { enum: ["created", "deleted"] } }),
    tool("save_query", { sql: text }),
  ];
  await expectCodes(await guessed(tools, { title: "postgres" }), [
    ["config", { operation: "get" }, PASS],
    ...["set", "frob", undefined, ["get", "set"]].map((operation) => ["config", { operation }, ASK]),
    ["manage_tags", {}, PASS],
    ["manage_tags", { action: "add" }, ASK],
    ["manage_tags", { action: "list", path: "/etc" }, ASK],
    ["request", { method: "DELETE" }, ASK],
    ["analyze_image", { path: "docs/a.md" }, ASK],
    ["analyze_image", { path: ".env" }, DENY],
    ["get_page", {}, PASS],
    ["get_page", { output_path: "a.html" }, ASK],
    ["get_mail", {}, PASS],
    ["get_mail", { markAsRead: true }, ASK],
    ...["upload_file", "log_time", "check_item"].map((name) => [name, {}, ASK]),
    ["snapshot", { filename: "a.png" }, ASK],
    ["list_events", { action: "deleted" }, PASS],
    ["save_query", { sql: "SELECT * FROM a" }, ASK],
  ]);
});

test("with no annotations, a name tells the action", async () => {
  const names = {
    read: "get_user listItems search-pages acme_get_post acme.issues.list get_merge_request list_updates",
    write: "get_or_create_user search_and_replace list_add_item mark_read dedupe_list get_and_frob frob",
    call: "get_secret list_api_keys getEnv",
    delete: "find_and_delete acme_remove_user",
    send: "send_note post_message",
    execute: "run_job",
  };
  const all = Object.entries(names).flatMap(([action, some]) =>
    some.split(" ").map((name) => [name, action]),
  );
  const tools = [
    ...all.map(([name]) => tool(name)),
    tool("get_ticket", {}, { description: "Creates a ticket." }),
  ];
  const made = await guessed(tools);
  expect(all.map(([name]) => [name, made.policy.servers.s.tools[name][0].action])).toEqual(all);
  await expectCodes(made, [
    ...all.map(([name, action]) => [name, {}, action === "read" ? PASS : ASK]),
    ["get_ticket", {}, ASK],
  ]);
});

test("an MCP App's page passes, and other resources ask", async () => {
  const { autent, policy, token } = await guessed([tool("show_chart")]);
  const gate = new Gatekeeper({ autent, policy });
  const code = async (uri) => (await gate.check({ token, uris: [uri] })).code;
  expect([await code("ui://chart/app.html"), await code("notes://all")]).toEqual([PASS, ASK]);
});

test("a policy or a database inside a container's mount gets a warning", () => {
  const [dir, other] = [tempDir(), tempDir()];
  const file = join(dir, "autent.yaml");
  const warned = (command, ...args) =>
    draftPolicy({
      file,
      database: join(other, "a.db"),
      command,
      args,
      tools: [],
      folders: [],
      schemaFile: file,
    }).warnings.map((warning) => warning.split(" ")[1]);
  expect(warned("docker", "run", "-v", `${dir}:/work:ro`, "image")).toEqual(["policy"]);
  expect(warned("podman", "run", `--mount=type=bind,src=${other},dst=/w`, "image")).toEqual(["database"]);
  expect(warned("sh", "-c", "docker run --volume /:/host image")).toEqual(["policy", "database"]);
  expect(warned("docker", "run", "-v", `${dir}/src:/work`, "-v", "data:/data", "image")).toEqual([]);
  expect(warned("node", "server.js", "-v", `${dir}:/work`)).toEqual([]);
});
