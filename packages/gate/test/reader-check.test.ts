import { join } from "node:path";
import { checkPolicy, createGate, loadPolicy } from "@autent/gate";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { signedIn, tempDir } from "../../dev/src/helpers.ts";
import { READERS, REFUNDS } from "./reader-policy.ts";

const save = (text) => join(tempDir({ "p.yaml": text }), "p.yaml");
const server = (mapping) => `version: 1\nservers: { s: { tools: { t: ${mapping} } } }\n`;
const reader = (name) => server(`{ resource: { as: ${name}, arg: text } }`);
const [SHELL, POSTGRES] = [reader("shell"), reader("postgres")];
const MAIL = server("{ action: send, resource: { as: email, arg: to } }");
const WEB = server("{ action: fetch, resource: { as: url, arg: url } }");
const REPO = server("{ action: write, resource: { type: repo, arg: [owner, repo] } }");
const REMOTE = server("{ action: write, resource: { as: remote-path, arg: path } }");
const withRules = (head, rules) =>
  save(`${head}rules:\n${rules.map((rule, n) => `- { id: r${n}, effect: ${rule} }`).join("\n")}`);

async function warnings(file, options?) {
  const result = await checkPolicy(file, options);
  expect(result.errors).toEqual([]);
  return result.warnings.map(({ code, message }) => `${code} ${message}`);
}

describe("the file", () => {
  test("takes each reader, and a rule with a condition, hours and a budget, with no warning", async () => {
    const file = save(READERS + REFUNDS.replace(/^(?=.)/gm, "  "));
    expect(await warnings(file)).toEqual([]);
    expect(await warnings(save(`version: 1\nrules:\n${REFUNDS}`))).toEqual([]);
    const { rules, servers } = await loadPolicy(file);
    expect(rules[0].commands).toEqual(["read-only", "npm test", "npm run"]);
    expect(rules.at(-1)).toEqual({
      id: "refunds",
      effect: "allow",
      tools: ["refund", "credit"],
      when: { "args.items[].sku": { not: { contains: "gift" } } },
      during: { days: ["mon", "tue", "wed", "thu", "fri"], hours: "09:00-18:00", zone: "Europe/Berlin" },
      limit: { sum: "args.amount", max: 500, per: "1d", over: "ask" },
    });
    expect(servers.hub.tools.put[0].resource).toEqual({
      type: "repo",
      arg: ["owner", "repo"],
      ignoreCase: true,
    });
  });

  const rule = (line) => save(`version: 1\nrules:\n- id: a\n  effect: ask\n  tools: t\n  ${line}\n`);
  const budget = (max) => `limit: { sum: args.n, max: ${max}, per: 1 day }`;

  test.each([
    ["commands: [true, 7z]", { commands: ["true", "7z"] }],
    ["commands: git push --force", { commands: ["git push --force"] }],
    ["during: { hours: 09:00-18:00, zone: UTC }", { during: { hours: "09:00-18:00" } }],
    ["during: { days: Mon-Fri, zone: ' UTC ' }", { during: { days: ["Mon-Fri"], zone: "UTC" } }],
    ["remember: Never", { remember: "never" }],
    ["when: { args.a: { contains: 007 } }", { when: { "args.a": { contains: "007" } } }],
    [
      "when: { args.a: { not: { contains: ' rm ' } } }",
      { when: { "args.a": { not: { contains: " rm " } } } },
    ],
    [budget("0.10"), { limit: { max: 0.1 } }],
    [budget("1_000"), { limit: { max: 1000 } }],
    [budget("'500'"), { limit: { max: 500 } }],
  ])("reads %s", async (line, expected) => {
    expect((await loadPolicy(rule(line))).rules[0]).toMatchObject(expected);
  });

  test.each([
    ["commands: git push, npm install", /looks like a list/],
    ["commands: [git *]", /write `git`/],
    ["commands: [ls && rm]", /shell syntax/],
    ["commands: [null]", /in quotes/],
    ["during: { hours: 9-17, zone: UTC }", /24-hour clock/],
    ["during: { days: mon tue, zone: UTC }", /looks like a list/],
    ["during: { days: mon, zone: Berlin }", /Europe\/Berlin/],
    ["remember: no", /never, session, always/],
    [budget("1,000"), /comma/],
    [budget("1.000"), /thousand/],
    [budget("0500"), /several ways/],
    [budget("$500"), /must be a number/],
    [budget(".inf"), /must be a number/],
    [budget("0.1234567890123456789"), /more digits/],
  ])("refuses %s, with its line", async (line, message) => {
    const { errors } = await checkPolicy(rule(line));
    expect(errors[0]).toMatchObject({ line: 6, message: expect.stringMatching(message) });
  });

  test("takes a reader's name in any case, and an argument's name with a space", async () => {
    const { servers } = await loadPolicy(
      save(server("{ resource: { as: Shell, arg: the command }, ignore: why }")),
    );
    expect(servers.s.tools.t).toMatchObject([
      { resource: { as: "shell", arg: "the command" }, ignore: ["why"] },
    ]);
    await expect(loadPolicy(save(reader("postgresql")))).rejects.toThrow(/:2:.*Did you mean "postgres"/);
  });
});

const OFFICE = "during: { days: mon-fri, hours: 09:00-18:00, zone: UTC }";

test.each([
  [POSTGRES, ["deny, commands: [rm]"], /^unmatched .*no tool is mapped to the shell reader/],
  ["version: 1\n", ["allow, commands: [ls]"], /^unmatched .*no tool is mapped to the shell reader/],
  [POSTGRES, ["deny, resources: { type: tables }"], /^unmatched .*Did you mean "table"/],
  [POSTGRES, ["deny, actions: update, resources: { type: table }"], /^unmatched .*the action "update"/],
  [POSTGRES, ["deny, actions: execute, resources: { type: table }"], /^unmatched .*together/],
  [POSTGRES, ["deny, resources: { type: table, id: Users }"], /^pattern .*Write "users"/],
  [POSTGRES, ["deny, resources: { type: table, id: '\"Users\"' }"], /^pattern .*exact: "Users"/],
  [POSTGRES, ["deny, resources: { type: table, id: public.users }"], /^pattern .*leaves out the schema/],
  [POSTGRES, ["allow, resources: { type: table, id: public.users }"], /^pattern .*schema: "public"/],
  [POSTGRES, ["allow, resources: { type: table, attributes: { shema: a } }"], /^unmatched .*"schema"/],
  [SHELL, ["deny, resources: { type: command, id: rm -rf * }"], /^pattern .*commands: \[rm -rf\]/],
  [SHELL, ["allow, commands: [python3]", "deny, commands: [rm]"], /^pattern .*any code.*"r1"/],
  [SHELL, ["allow, commands: [node -e]", "deny, commands: [rm]"], /^pattern .*any code/],
  [SHELL, ["allow, commands: [npx]", "deny, commands: [rm]"], /^pattern .*any code/],
  [SHELL, ["allow, commands: [bash]", "deny, commands: [rm]"], /^pattern .*any code/],
  [SHELL, ["allow, commands: [bash -c]"], /^pattern .*judged in its place/],
  [SHELL, ["allow, commands: [xargs]"], /^pattern .*xargs needs no allow/],
  [SHELL, ["allow, commands: [timeout 60 npm test]"], /^pattern .*Write "npm test"/],
  [SHELL, ["allow, commands: [sudo]"], /^pattern .*every command that is allowed/],
  [SHELL, ["allow, commands: [sudo apt update]"], /^pattern .*Add "apt update"/],
  [SHELL, ["allow, commands: [git status]", "ask, commands: [git]"], /^shadowed the rule "r0"/],
  [SHELL, ["allow, commands: [read-only]", "ask, actions: execute"], /^shadowed the rule "r0"/],
  [SHELL, ["allow, priority: 1, commands: [git push]", "deny, commands: [git push -f]"], /^outranks_deny/],
  [SHELL, ["allow, priority: 1, commands: [read-only]", "deny, commands: [cat]"], /^outranks_deny/],
  [SHELL, [`allow, tools: t, ${OFFICE}`, `deny, tools: t, ${OFFICE}`], /^shadowed the rule "r0"/],
  [
    SHELL,
    [`allow, priority: 1, tools: t, ${OFFICE}`, "deny, tools: t, during: { hours: 17:00-08:00, zone: UTC }"],
    /^outranks_deny/,
  ],
  [MAIL, ["allow, resources: { type: email, id: example.com }"], /^pattern .*domain: …/],
  [
    MAIL,
    ["deny, resources: { type: email, attributes: { domain: '@a.test' } }"],
    /^pattern .*Write "a.test"/,
  ],
  [
    MAIL,
    ["deny, resources: { type: email, attributes: { domain: bü.test } }"],
    /^pattern .*"xn--b-eha.test"/,
  ],
  [REPO, ["deny, resources: { type: repo, id: shop }"], /^pattern .*"owner\/repo"/],
  [REMOTE, ["deny, resources: { type: path, id: ./secrets/** }"], /^pattern .*type: remote-path/],
  [REMOTE, ["deny, resources: { type: remote-path, id: ./secrets/ }"], /^pattern .*"secrets\/\*\*"/],
  [MAIL, ["allow, tools: t, limit: { sum: amount, max: 5, per: 1d }"], /^condition .*"args.amount"/],
  [
    server("{ resource: { as: shell, arg: text }, ignore: [text] }"),
    ["ask, tools: t"],
    /^ignored .*"text" and ignores it too/,
  ],
])("warns of %#: %s%j", async (head, rules, warning) => {
  expect(await warnings(withRules(head, rules))).toEqual([expect.stringMatching(warning)]);
});

test.each([
  [SHELL, ["allow, commands: [git]", "ask, commands: [git push]", "deny, commands: [git push --force]"]],
  [SHELL, ["allow, actions: execute", "deny, commands: [rm -rf]", "ask, commands: [read-only]"]],
  [SHELL, ["allow, priority: 1, commands: [read-only, git add]", "deny, commands: [rm -rf, git push]"]],
  [SHELL, ["allow, priority: 1, commands: [ls]", "deny, resources: { type: command, id: 'rm **' }"]],
  [SHELL, ["allow, commands: [python3 -m pytest, npx tsc, node --version]", "deny, commands: [rm]"]],
  [
    SHELL,
    ["deny, actions: [delete], resources: { type: path, id: '**/.env' }", "ask, resources: { type: script }"],
  ],
  [SHELL, ["allow, actions: [write], resources: { type: path, id: ./** }"]],
  [
    SHELL,
    [
      "allow, commands: [sudo apt update, apt update, command -v, env, bash build.sh]",
      "deny, commands: [xargs]",
    ],
  ],
  [SHELL, ["allow, tools: t", `deny, tools: t, ${OFFICE}`]],
  [
    SHELL,
    [`allow, priority: 1, tools: t, ${OFFICE}`, "deny, tools: t, during: { hours: 18:00-09:00, zone: UTC }"],
  ],
  [
    SHELL,
    [
      "allow, priority: 1, tools: t, when: { args.a: { not: { contains: b } } }",
      "deny, tools: t, when: { args.a: { contains: b } }",
    ],
  ],
  [
    POSTGRES,
    ["deny, resources: { type: table, id: { exact: User } }", "allow, resources: { type: function, id: f }"],
  ],
  [
    POSTGRES,
    ["deny, actions: [drop, alter]", "allow, resources: { type: table, attributes: { schema: app } }"],
  ],
  [reader("mysql"), ["deny, resources: { type: table, id: Users }", "ask, resources: { type: statement }"]],
  [MAIL, ["deny, resources: { type: email, id: '*@Example.com' }"]],
  [WEB, ["allow, resources: { type: url, attributes: { host: a.test } }"]],
  [REPO, ["allow, resources: [{ type: repo, id: acme/* }, { type: repo, id: '**' }]"]],
  [REMOTE, ["deny, resources: { type: path, id: '**/.env' }"]],
])("has nothing against %#: %s%j", async (head, rules) => {
  expect(await warnings(withRules(head, rules))).toEqual([]);
});

test("checks a sum, a folder and ignored arguments against the server's tools", async () => {
  const takes = (name, ...keys) => ({
    name,
    inputSchema: { type: "object", properties: Object.fromEntries(keys.map((key) => [key, {}])) },
  });
  const head = server("{ resource: { as: shell, arg: text, cwd: dir }, ignore: [descripton] }");
  const file = withRules(head, [
    "allow, tools: [refund, credit], limit: { sum: args.amount, max: 5, per: 1d }",
  ]);
  const tools = [
    takes("t", "text", "cwd", "description"),
    takes("refund", "amount"),
    takes("credit", "amounts"),
  ];
  expect(await warnings(file, { tools })).toEqual([
    expect.stringMatching(/^unknown_argument .*reads the argument "dir"/),
    expect.stringMatching(/^unknown_argument .*ignores the argument "descripton".*"description"/),
    expect.stringMatching(/^condition .*"credit" doesn't take.*"amounts"/),
  ]);
});

test("start-up warns of a deny that a reader would miss, and of nothing in a sound policy", async () => {
  const stderr = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => stderr.mockRestore());
  async function start(file) {
    const policy = await loadPolicy(file);
    const { autent, token } = await signedIn(policy.options);
    for (const name of Object.keys(policy.servers))
      await createGate({ autent, policy, server: name }).check({ token, tool: "other" });
    return stderr.mock.calls.map(([text]) => text);
  }
  expect(await start(save(READERS))).toEqual([]);
  expect(await start(withRules(POSTGRES, ["deny, resources: { type: table, id: USERS }"]))).toEqual([
    expect.stringMatching(/p.yaml:4: warning: .*Write "users"/),
  ]);
});
