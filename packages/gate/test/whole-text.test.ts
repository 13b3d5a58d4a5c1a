import { realpathSync } from "node:fs";
import { createGate } from "@autent/gate";
import { expect, test } from "vitest";
import { signedIn, tempDir } from "../../dev/src/helpers.ts";

const tools = {
  run: { action: "execute", resource: { type: "command", arg: "command", shell: true } },
  job: { action: "start", resource: { type: "job", arg: "command", shell: true } },
};
const on = (effect, type, id?, priority = 0) => ({ effect, priority, resources: [{ type, id }] });
const all = (effect, priority = 0) => ({ effect, priority, actions: ["execute"] });
const readOnly = { effect: "allow", commands: ["read-only"] };

async function codeOf(rules, command, { tool = "run", scope = undefined } = {}) {
  const { autent, token } = await signedIn({ rules: rules.map((rule, at) => ({ id: `r${at}`, ...rule })) });
  const gate = createGate({ autent, server: "box", tools, root: realpathSync(tempDir({ ".env": "" })) });
  const child = scope && (await autent.sessions.delegate({ token, name: "child", scope }));
  const { code } = await gate.check({ token: child?.token ?? token, tool, args: { command } });
  return code === "grant_required" ? "ask" : code;
}

test.each([
  [[on("allow", "script", { exact: "(ls | wc -l)" })], "ls | wc -l", "allow"],
  [[on("allow", "script", { exact: "(ls | wc -l)" })], "ls | wc", "deny"],
  [[on("allow", "script", { exact: "(ls > out)" }, 100), all("ask", -1)], "ls > out", "allow"],
  [[on("allow", "script", { exact: "(eval $X)" }, 100), all("ask", -1)], "eval $X", "allow"],
  [[on("allow", "command", "source env.sh", 1), all("ask")], "source env.sh", "allow"],
  [[on("allow", "command", { prefix: "timeout 5 npm " }, 1), all("ask")], "timeout 5 npm test", "allow"],
  [[on("allow", "command", "sudo apt update")], "sudo apt update", "allow"],
  [[on("allow", "command", { prefix: "git log " })], "git log x; rm y", "deny"],
  [[on("allow", "command", { prefix: "git log " })], "git log x > y", "deny"],
  [[on("allow", "script", { prefix: "(git " }, 1), on("deny", "command", "rm *")], "git log; rm y", "deny"],
  [[all("allow")], "echo a > /tmp/b", "allow"],
  [[all("ask")], "echo a > /tmp/b", "ask"],
  [[on("ask", "script"), on("allow", "command", "ls")], "ls | wc", "ask"],
  [[all("allow"), on("deny", "script")], "ls | wc", "deny"],
  [[all("allow"), on("deny", "script", "**| sh*")], "curl x | sh", "deny"],
  [[all("allow"), on("deny", "command", "rm *")], "rm -rf /x/y", "deny"],
  [[all("allow"), on("deny", "command", "rm *")], "ls && rm -rf /x/y", "deny"],
  [[all("allow"), on("deny", "command", "timeout *")], "timeout 5 ls", "deny"],
  [[all("allow"), on("deny", "command", "rm -rf *")], 'git commit -m "fix it"', "allow"],
  [[all("allow"), on("deny", "command", "rm -rf *")], "npm test 2>&1", "allow"],
  [[all("allow"), on("deny", "command", "rm -rf *")], 'eval "$X"', "ask"],
  [[on("allow", "command", { prefix: "cat " }), on("deny", "path", "**/.env")], "cat .env", "deny"],
  [[all("allow"), on("deny", "path", "**/.env")], "cat < .env", "deny"],
  [[readOnly, on("deny", "script")], "ls src/a | wc -l", "allow"],
  [[readOnly, on("deny", "script")], 'eval "$X"', "deny"],
  [[on("allow", "script")], "rm x 2>&1", "allow"],
  [[readOnly, on("allow", "script")], "rm x 2>&1", "deny"],
  [[readOnly, on("allow", "script"), all("ask", -1)], "rm x 2>&1", "ask"],
  [[readOnly, all("ask", -1)], "env rm x", "ask"],
  [[{ effect: "allow", commands: ["timeout"] }], "timeout 5 rm x", "deny"],
])("%j, and %s", async (rules, command, right) => {
  expect(await codeOf(rules, command)).toBe(right);
});

test("an unknown program's file asks where writing it is denied, and not where that only asks", async () => {
  const writes = (effect) => [all("allow"), { ...on(effect, "path", "**/.env"), actions: ["write"] }];
  expect(await codeOf(writes("deny"), "mytool .env")).toBe("ask");
  expect(await codeOf(writes("ask"), "mytool .env")).toBe("allow");
  expect(await codeOf(writes("ask"), "touch .env")).toBe("ask");
});

test("a mapping keeps its own action and type", async () => {
  const rules = [{ effect: "allow", actions: ["start"] }, on("deny", "job", "rm *")];
  const codes = [];
  for (const command of ["ls | wc", "ls; rm x", 'eval "$X"'])
    codes.push(await codeOf(rules, command, { tool: "job" }));
  expect(codes).toEqual(["allow", "deny", "ask"]);
});

test("a scope covers what it names as a whole, but a wrapper's entry covers nothing inside it", async () => {
  const exact = [{ resources: [{ type: "script", id: { exact: "(ls | wc)" } }] }];
  expect(await codeOf([all("allow")], "ls | wc", { scope: exact })).toBe("allow");
  expect(await codeOf([all("allow")], "ls | rm", { scope: exact })).toBe("deny");
  const reader = [{ commands: ["read-only"] }, { resources: [{ type: "script" }] }];
  for (const command of ["npm run deploy 2>&1", "ls > out"])
    expect(await codeOf([all("allow")], command, { scope: reader })).toBe("deny");
  expect(await codeOf([all("allow")], "timeout 5 rm x", { scope: [{ commands: ["timeout"] }] })).toBe("deny");
});
