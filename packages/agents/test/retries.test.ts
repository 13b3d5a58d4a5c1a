import { createHooks } from "@autent/agents";
import { expect, test } from "vitest";
import { signedIn } from "../../dev/src/helpers.ts";
import { host } from "./claude-support.ts";

const send = { action: "send", resource: { as: "email", arg: "to[]" }, ignore: ["description"] };
const ask = { id: "mail", effect: "ask", actions: ["send"] };
const mail = (to, more = {}) => ({ tool: "send", id: "call-1", args: { to, ...more } });

async function world(rule) {
  const { autent, token } = await signedIn({ rules: [rule] });
  const hooksOf = (own) => createHooks({ autent, token: own, server: "s", tools: { send } });
  const resumed = async () =>
    hooksOf((await autent.sessions.issue({ principal: "user-1", client: "cli-1" })).token);
  return { autent, hooks: hooksOf(token), resumed };
}

test("an answer holds for a call that rewords an ignored field, and for no other", async () => {
  const { autent, hooks } = await world({ ...ask, remember: "never" });
  const { message, choices, grantId } = await hooks.needsApproval(
    mail(["a@b.example"], { description: "One" }),
  );
  expect(message).toMatch(/^Approve: send email a@b.example\n/);
  expect(choices.map(({ answer }) => answer)).toEqual(["deny", "once"]);
  const answered = async (more) =>
    (await hooks.authorize({ ...mail(["a@b.example"], more), answer: "always" })).allowed;
  expect([await answered({ body: "x" }), await answered({ description: "Two" }), await answered()]).toEqual([
    false,
    true,
    false,
  ]);
  expect(await autent.grants.get(grantId)).toMatchObject({ widen: null, uses: 1 });
});

test("a wide answer in a new session doesn't take in a part that the prompt didn't ask for", async () => {
  const { hooks, resumed } = await world(ask);
  const first = { ...mail(["a@b.example"]), id: "call-0" };
  await hooks.needsApproval(first);
  await hooks.authorize({ ...first, answer: "session" });
  const both = mail(["a@b.example", "c@b.example"]);
  expect((await hooks.needsApproval(both)).message).toMatch(/^Approve: send email c@b.example\n/);
  const later = await resumed();
  expect((await later.authorize({ ...both, answer: "always" })).allowed).toBe(true);
  expect((await later.authorize(mail(["a@b.example"]))).allowed).toBe(false);
});

test("the Claude guard takes an answer for input whose ignored field was reworded", async () => {
  const policy = {
    servers: { claude: { preset: "claude" }, mail: { tools: { send } } },
    rules: [ask],
    subagents: {},
  };
  const offered = [];
  const { pre, permit } = await host({ policy, ask: ({ choices }) => offered.push(choices.length) > 0 });
  const to = ["a@b.example"];
  const { permissionDecisionReason } = await pre("mcp__mail__send", { to, description: "One" });
  expect(permissionDecisionReason).toMatch(/^Approve: send email a@b.example\n/);
  expect([(await permit("mcp__mail__send", { to, description: "Two" })).behavior, offered]).toEqual([
    "allow",
    [4],
  ]);
});
