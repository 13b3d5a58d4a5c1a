import { acceptPin, listPins } from "@autent/gate";
import { observeTools } from "@autent/gate/internal";
import { expect, test } from "vitest";
import { signedIn } from "../../dev/src/helpers.ts";

const place = { server: "s", project: "shop" };
const [text, number] = [{ type: "string" }, { type: "number" }];
const reversed = (list) => list.toReversed();
const asGiven = (list) => list;

async function isHeldAfterReordering(schemaOf, part = "inputSchema") {
  const { autent } = await signedIn({ rules: [] });
  await observeTools(autent, place, [{ name: "t", [part]: schemaOf(asGiven) }]);
  return (await observeTools(autent, place, [{ name: "t", [part]: schemaOf(reversed) }])).held.has("t");
}

test.each([
  ["required", (order) => ({ required: order(["a", "b"]) })],
  ["a nested required", (order) => ({ $defs: { default: { items: { required: order(["a", "b"]) } } } })],
  ["enum", (order) => ({ properties: { enum: { enum: order(["a", 1, null]) } } })],
  ["type", (order) => ({ properties: { a: { type: order(["string", "null"]) } } })],
  ["anyOf", (order) => ({ anyOf: order([text, { required: order(["a", "b"]) }]) })],
  ["dependentRequired", (order) => ({ dependentRequired: { a: order(["b", "c"]) } })],
])("%s in another order is no change", async (_, schemaOf) => {
  for (const part of ["inputSchema", "outputSchema"])
    expect(await isHeldAfterReordering(schemaOf, part)).toBe(false);
});

test.each([
  ["a tuple", (order) => ({ prefixItems: order([text, number]) })],
  ["a tuple of an earlier draft", (order) => ({ items: order([text, number]) })],
  ["a default", (order) => ({ default: { required: order(["a", "b"]) } })],
  ["a list that is one of an enum's values", (order) => ({ enum: [order(["a", "b"])] })],
  ["an enum with labels", (order) => ({ enum: order(["keep", "drop"]), enumNames: ["Keep", "Drop"] })],
  [
    "a list that a reference counts into",
    (order) => ({ anyOf: order([text, number]), not: { $ref: "#/anyOf/0" } }),
  ],
])("%s in another order is a change", async (_, schemaOf) => {
  expect(await isHeldAfterReordering(schemaOf)).toBe(true);
});

test("a stored pin from before projects stays valid, and one that was held for its order is let go", async () => {
  const { autent } = await signedIn({ rules: [] });
  const [pinned, changed] = [
    { inputSchema: { required: ["b", "a"] } },
    { inputSchema: { required: ["a", "b"] } },
  ];
  await autent.state.write([
    { kind: "pin", key: '["s","old"]', value: { server: "s", tool: "old", pinned } },
    { kind: "pin", key: '["s","held","shop"]', value: { ...place, tool: "held", pinned, changed } },
  ]);
  const seen = await observeTools(
    autent,
    place,
    ["old", "held"].map((name) => ({ name, ...changed })),
  );
  expect([...seen.held]).toEqual([]);
  expect((await listPins(autent)).items).toMatchObject(Array(2).fill({ state: "pinned", project: "shop" }));
});

test("a real change is shown alone, and can be accepted while the order goes on changing", async () => {
  const { autent } = await signedIn({ rules: [] });
  const offer = (description, required) =>
    observeTools(autent, place, [{ name: "t", description, inputSchema: { required } }]);
  await offer("old", ["a", "b"]);
  await offer("new", ["b", "a"]);
  const [{ digest, differences }] = (await listPins(autent)).items;
  expect(differences).toEqual([{ path: "description", before: "old", after: "new" }]);
  expect((await offer("new", ["a", "b"])).newlyHeld).toEqual([]);
  await acceptPin(autent, { server: "s", tool: "t", digest });
  expect((await offer("new", ["a", "b"])).held.size).toBe(0);
  expect((await offer("new", ["a"])).held.size).toBe(1);
});
