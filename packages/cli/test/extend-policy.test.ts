import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createGate } from "@autent/gate";
import { checkPolicy, loadPolicy } from "@autent/policy";
import { extendPolicy } from "@autent/policy/internal";
import { afterAll, describe, expect, it } from "vitest";
import { signedIn } from "../../dev/src/helpers.ts";
import { draft, LISTS, sample } from "../../gate/test/presets/support.ts";

const dir = realpathSync(mkdtempSync(join(tmpdir(), "autent-extend-")));
afterAll(() => rmSync(dir, { recursive: true }));

const tool = (name, readOnlyHint) => ({
  name,
  annotations: { readOnlyHint },
  inputSchema: {
    type: "object",
    properties: { path: { type: "string", description: "A file on the local disk" } },
    required: ["path"],
  },
});
const files = (name, folder) => ({
  name,
  tools: [tool("read_file", true), tool("write_file", false)],
  command: "files",
  args: ["--key", "hunter2", join(dir, folder)],
  folders: [join(dir, folder)],
});

async function extended(text, servers, name = "autent.yaml") {
  const file = join(dir, name);
  const result = extendPolicy({ file, text, servers });
  writeFileSync(file, result.text);
  const policy = await loadPolicy(file);
  const { autent, token } = await signedIn(policy.options);
  const decide = async (namespace, action, path) =>
    (await autent.authorize({ token, action, resource: { namespace, type: "path", id: join(dir, path) } }))
      .code;
  return { ...result, policy, decide, check: await checkPolicy(file) };
}

const CLEAN = { errors: [], warnings: [] };

function holdsInOrder(text, old) {
  let at = 0;
  for (const char of text) if (char === old[at]) at++;
  return at === old.length;
}

describe("a policy for many servers", () => {
  it("keeps each server's allows to itself, and has the shared rules once", async () => {
    const names = ["my files", "io.github/x.y", "*", "007"];
    const first = await extended(undefined, [files(names[0], "0"), files(names[1], "1")]);
    const { text, added, policy, decide, check } = await extended(
      first.text,
      names.map((name, at) => files(name, String(at))),
    );
    expect(added).toEqual(names.slice(2));
    expect(check).toEqual(CLEAN);
    expect(text).not.toContain("hunter2");
    expect(policy.rules.filter(({ id }) => /^(secrets|rest)/.test(id))).toHaveLength(2);
    for (const [at, name] of names.entries()) {
      expect(await decide(name, "read", `${at}/a`)).toBe("allow");
      expect(await decide(name, "read", `${(at + 1) % 4}/a`)).toBe("grant_required");
      expect(await decide(name, "write", `${at}/a`)).toBe("grant_required");
      expect(await decide(name, "read", `${at}/.env`)).toBe("deny");
    }
    expect(await extended(text, [files("*", "other")])).toMatchObject({ text, added: [], notes: [] });
  });

  it("judges each real server's calls as a policy of its own would", async () => {
    const servers = Object.entries(LISTS).map(([name, { title, tools }]) => ({
      name,
      title,
      tools,
      folders: [dir],
    }));
    async function verdicts(text, among) {
      const file = join(dir, "autent.yaml");
      writeFileSync(file, text);
      const policy = await loadPolicy(file);
      const { autent, token } = await signedIn(policy.options);
      const found = [];
      for (const { name: server, tools } of among) {
        const gate = createGate({ autent, policy, server });
        for (const { name: tool, inputSchema } of tools)
          found.push(
            `${server} ${tool} ${(await gate.check({ token, tool, args: sample(inputSchema) })).code}`,
          );
      }
      return found;
    }
    const alone = [];
    for (const each of servers)
      alone.push(...(await verdicts(draft(dir, { ...each, server: each.name }).text, [each])));

    const atOnce = await extended(undefined, servers);
    let oneByOne = await extended(undefined, []);
    for (const each of servers.toReversed()) oneByOne = await extended(oneByOne.text, [each]);
    for (const { text, check } of [atOnce, oneByOne]) {
      expect(check).toEqual(CLEAN);
      expect(text.match(/id: "?(secrets|rest)/g)).toHaveLength(2);
      expect(await verdicts(text, servers)).toEqual(alone);
    }
    expect(alone.filter((line) => line.endsWith(" allow")).length).toBeGreaterThan(50);
  });

  it("asks for everything on a server whose tools are unknown", async () => {
    const { decide, check, text } = await extended(undefined, [
      files("files", "a"),
      { name: "filesystem", url: "https://me:hunter2@example.com/?key=hunter2", folders: [] },
    ]);
    expect(check).toEqual(CLEAN);
    expect(text).not.toContain("hunter2");
    expect(await decide("filesystem", "read", "a/x")).toBe("grant_required");
  });

  const deny =
    '{ "id": "rest", "effect": "deny", "resources": [{ "type": "path", "id": "./a/private/**" }] }';
  const old = '{ "preset": "filesystem" }';
  it.each([
    [
      "a block",
      `version: 1 # é\nservers:\n  old:\n    preset: filesystem # mine\n\n# rules\nrules:\n  - ${deny}\n# end\n`,
    ],
    ["CRLF and a BOM", `\ufeffversion: 1\r\nservers:\r\n    old: ${old}\r\nrules:\r\n- ${deny}\r\n`],
    ["no last newline", `version: 1\nrules:\n  - ${deny}\nservers:\n  old: ${old}`],
    ["no servers", `---\nversion: 1\nrules:\n  - ${deny}\n...\n`],
    ["an empty key", `version: 1\nservers: # none\nrules:\n  - ${deny}\n`],
    ["flow style", `version: 1\nservers: {}\nrules: [\n  ${deny}, # mine\n]\n`],
    ["one line", `{ version: 1, rules: [${deny}] }`],
    ["anchors", `version: 1\nx-a: &a ${old}\nservers: &s\n  old: *a\nrules: &r\n  - &d ${deny}\n`],
    [
      "a text block",
      `version: 1\nrules:\n  - ${deny}\n  - id: x\n    effect: ask\n    actions: [call]\n    reason: |\n      Why\n`,
    ],
    [
      "JSON",
      `{\n\t"version": 1, // mine\n\t"servers": { "old": ${old} },\n\t"rules": [\n\t\t${deny},\n\t]\n}`,
      "a.json",
    ],
  ])("keeps every byte of a file with %s", async (_, before, name = undefined) => {
    const { text, decide, check } = await extended(before, [files("new", "a")], name);
    expect(holdsInOrder(text, before)).toBe(true);
    if (before.includes("\r")) expect(text).not.toMatch(/[^\r]\n/);
    expect(check).toEqual(CLEAN);
    expect(await decide("new", "read", "a/x")).toBe("allow");
    expect(await decide("new", "write", "a/x")).toBe("grant_required");
    expect(await decide("new", "read", "a/.env")).toBe("deny");
    expect(await decide("new", "read", "a/private/.env.example")).toBe("deny");
    expect(await decide("old", "write", "a/x")).toBe("deny");
  });

  it("makes what it asks no easier to answer than the file's last ask", async () => {
    const last = '{ id: last, effect: ask, priority: -1, actions: ["*"], approval: operator }';
    const { policy } = await extended(`version: 1\nrules: [${last}]\n`, [files("new", "a")]);
    const asks = policy.rules.filter(({ effect }) => effect === "ask");
    expect(asks.length).toBeGreaterThan(1);
    expect(asks.filter(({ approval }) => approval !== "operator")).toEqual([]);
  });

  it("writes plain JSON for a new .json file", async () => {
    const { text, check } = await extended(undefined, [files("new", "a")], "b.json");
    expect(Object.keys(JSON.parse(text).servers)).toEqual(["new"]);
    expect(check).toEqual(CLEAN);
  });

  it.each([
    ["deny", "deny"],
    ["ask", "grant_required"],
  ])("stays below the file's %s, however low", async (effect, expected) => {
    const rule = `{ id: low, effect: ${effect}, priority: -5, resources: [{ type: path, id: ./a/low/** }] }`;
    const { decide, check } = await extended(`version: 1\nrules:\n  - ${rule}\n`, [files("new", "a")]);
    expect(check).toEqual(CLEAN);
    expect(await decide("new", "read", "a/low/x")).toBe(expected);
    expect(await decide("new", "read", "a/x")).toBe("allow");
  });

  it("leaves out an allow that could never decide, and names an allow that reaches further", async () => {
    const rules =
      "[{ id: all, effect: ask, actions: [read] }, { id: wide, effect: allow, actions: [write] }]";
    const { notes, check } = await extended(`version: 1\nrules: ${rules}\n`, [files("new", "a")]);
    expect(check).toEqual(CLEAN);
    expect(notes.join("\n")).toMatch(/"new\/read" is left out.*new servers too: "wide"/s);
  });

  it.each([
    ["version: 1\nrules: [", /autent.yaml:2/],
    [`version: 1\nx-r: &r [${deny}]\nrules: *r\n`, /no alias/],
    [`version: 1\nx-r: &r { rules: [${deny}] }\n<<: *r\n`, /no alias/],
  ])("says why it can't add to %j", (text, cause) => {
    const file = join(dir, "autent.yaml");
    expect(() => extendPolicy({ file, text, servers: [files("new", "a")] })).toThrow(cause);
  });
});
