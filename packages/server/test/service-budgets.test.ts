import { expect, test } from "vitest";
import { call, connectTo, served } from "./service-support.ts";

const budget = (max, over) => ({
  ...{ id: "budget", effect: "allow", actions: ["read"] },
  limit: { sum: "args.amount", max, per: "1d", over },
});

test.each([
  ["the service's rule", [budget(0.3, "ask")], undefined],
  ["a client's local rule", [{ id: "read", effect: "allow", actions: ["read"] }], [budget(0.3, "ask")]],
  ["both, which share one sum", [budget(5, "deny")], [budget(0.3, "ask")]],
])("a budget asks past its end, once for each call, under %s", async (_name, rules, local) => {
  const { autent, url, token } = await served({ rules });
  const remote = await connectTo(url, token, { rules: local });
  const spend = (amount) => call(token, "read", "docs", { context: { args: { amount } } });
  const code = async (amount) => (await remote.authorize(spend(amount))).code;
  expect([await code(0.1), await code(0.2), await code(2n), await code("1")]).toEqual([
    ...["allow", "allow"],
    ...["grant_required", "deny"],
  ]);
  const grant = await remote.grants.request(spend(2n));
  expect(grant).toMatchObject({ ruleIds: ["budget"], remember: "never" });
  await autent.grants.approve(grant.id, { actor: "boss" });
  expect([await code(2n), await code(2n)]).toEqual(["allow", "grant_required"]);
});
