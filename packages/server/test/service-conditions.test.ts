import { expect, test } from "vitest";
import { call, connectTo, ending, served } from "./service-support.ts";

const during = { hours: "22:00-06:00", zone: "Europe/Berlin" };
const clock = () => new Date("2030-01-07T23:00:00Z");

test("a client's own rules are judged by the service's clock, and over lists", async () => {
  const { url, token } = await served({ clock });
  const when = { "args.items[].sku": { not: { contains: "book" } } };
  const rules = [{ id: "night", effect: "deny", actions: ["read"], when, during }];
  const remote = await connectTo(url, token, { rules });
  const decide = (...skus) =>
    remote.authorize(
      call(token, "read", "docs", { context: { args: { items: skus.map((sku) => ({ sku })) } } }),
    );
  expect((await decide("BOOK-1")).code).toBe("allow");
  expect(await decide("BOOK-1", "pen")).toMatchObject({ code: "deny", ruleIds: ["night"] });
  expect((await decide(null)).reason).toContain('"args.items[].sku" has the wrong type');
});

test("a service explains a stored rule at a time that its client names", async () => {
  const { as, token } = await served({ clock });
  const { remote } = await as("boss");
  await remote.policy.put({ id: "night", effect: "deny", actions: ["read"], during });
  const explain = (at) => remote.explain(call(token, "read", "docs", { at }));
  expect((await explain(undefined)).code).toBe("deny");
  for (const at of ["2030-01-07T12:00:00+01:00", new Date("2030-01-07T11:00:00Z")])
    expect((await explain(at)).code).toBe("allow");
  expect(await ending(explain("noon"))).toBe("invalid_input");
});
