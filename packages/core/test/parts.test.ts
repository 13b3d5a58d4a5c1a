import { join } from "node:path";
import { memoryStore } from "@autent/core";
import { sqliteStore } from "@autent/sql/sqlite";
import { describe, expect, test } from "vitest";
import { tempDir } from "../../dev/src/helpers.ts";
import { access, failure, setUp } from "./support.ts";

const on = (action, type, id, more = {}) => ({ action, resource: { namespace: "box", type, id }, ...more });
const command = (id, more = {}) => on("execute", "command", id, { separate: true, ...more });
const call = (requests, args = {}) => ({ requests, context: { tool: "run", args } });
const run = (text, args = {}) =>
  call(
    text.split(" && ").map((id) => command(id)),
    { command: text, ...args },
  );
const SAFE = { id: "safe", effect: "allow", resources: [{ id: "ls" }, { id: "npm test" }] };
const REST = { id: "rest", effect: "ask", priority: -1, actions: ["*"] };
const ALWAYS = { widen: "always" };
const [ALLOW, ASK] = ["allow", "grant_required"];

async function world(rules = [SAFE, REST], store = memoryStore()) {
  const it = await setUp({ rules: [], store });
  await it.autent.policy.replace(rules);
  const codes = async (...calls) => {
    const found = [];
    for (const one of calls) found.push(await it.code(typeof one === "string" ? run(one) : one));
    return found;
  };
  return { ...it, codes, request: (one) => it.autent.grants.request({ token: it.token, ...one }) };
}

/** It has a column for each field of the first release's grants, and no others. */
function fixedColumns() {
  const inner = memoryStore();
  const known =
    "id status holder key wideKey sessionId principal client chain tool requests context project ruleIds reason widen channel actor note usageLimit uses requestedAt resolvedAt expiresAt";
  const narrow = (step) =>
    step.collection === "grants" && step.row
      ? { ...step, row: Object.fromEntries(known.split(" ").map((name) => [name, step.row[name]])) }
      : step;
  return { ...inner, commit: (change) => inner.commit({ ...change, steps: change.steps?.map(narrow) }) };
}

describe.each([
  ["memory", memoryStore],
  ["SQLite", () => sqliteStore(join(tempDir(), "auth.db"))],
  ["a store with fixed columns", fixedColumns],
])("a wide yes, on %s", (_name, store) => {
  test("covers the part that was asked for, and nothing beside it", async () => {
    const { autent, grant, codes } = await world(undefined, store());
    const { asked } = await grant(run("npm test && git push"), ALWAYS);
    expect(asked).toEqual([{ ...command("git push"), ruleIds: ["rest"] }]);
    expect(await codes("git push", "ls && git push")).toEqual([ALLOW, ALLOW]);
    expect(await codes("git push --force", "rm x && git push")).toEqual([ASK, ASK]);
    await autent.policy.remove("safe");
    expect(await codes("npm test", "npm test && git push", "git push")).toEqual([ASK, ASK, ALLOW]);
  });

  test("covers each of several parts alone, until it is revoked", async () => {
    const { autent, grant, codes, child } = await world(undefined, store());
    const { id } = await grant(run("git add . && git commit -m x"), ALWAYS);
    expect(await codes("git add .", "git commit -m x", "git commit -m y")).toEqual([ALLOW, ALLOW, ASK]);
    const last = run("git commit -m x");
    const elsewhere = [
      { ...last, token: (await child()).token },
      { ...last, context: { tool: "other" } },
    ];
    expect(await codes(...elsewhere)).toEqual([ASK, ASK]);
    await autent.grants.revoke(id);
    expect(await codes("git add .", last)).toEqual([ASK, ASK]);
  });

  test("keeps unmarked requests together, beside marked ones", async () => {
    const { grant, codes } = await world(undefined, store());
    const move = (to) => [access("delete", "a"), access("write", to)];
    await grant(call([command("make"), ...move("b")]), ALWAYS);
    expect(await codes("make", call(move("b")), call([command("ls"), ...move("b")]))).toEqual([
      ALLOW,
      ALLOW,
      ALLOW,
    ]);
    expect(await codes(call(move("c")), call([access("delete", "a")]))).toEqual([ASK, ASK]);
  });

  test("is refused above the cap", async () => {
    const { grant } = await world([{ ...REST, remember: "never" }], store());
    await expect(grant(run("a && b"), ALWAYS)).rejects.toMatchObject(
      failure("invalid_input", "remember: never"),
    );
  });
});

describe("parts", () => {
  test("once covers the exact call", async () => {
    const { grant, codes } = await world();
    await grant(run("a && b"));
    expect(await codes("a", "b && a", "a && b", "a && b")).toEqual([ASK, ASK, ALLOW, ASK]);
  });

  test("they share their grant's uses, project and time", async () => {
    let now = Date.now();
    const { grant, code } = await setUp({ rules: [REST], clock: () => now });
    const inShop = (text) => ({ ...run(text), project: "shop" });
    await grant(inShop("a && b"), { ...ALWAYS, usageLimit: 2 });
    const codes = [
      await code(run("b")),
      await code(inShop("b")),
      await code(inShop("a")),
      await code(inShop("b")),
    ];
    expect(codes).toEqual([ASK, ALLOW, ALLOW, ASK]);
    await grant(run("c && d"), { ...ALWAYS, ttl: "1m" });
    now += 60_000;
    expect(await code(run("d"))).toBe(ASK);
  });

  test("one that has its yes is not asked about again, nor covered again", async () => {
    const { autent, grant, codes, lastEvent } = await world();
    const first = await grant(run("git push"), ALWAYS);
    const { asked } = await grant(run("git push && rm x"), ALWAYS);
    expect([asked.map(({ resource }) => resource.id), (await lastEvent()).resource.id]).toEqual([
      ["rm x"],
      "rm x",
    ]);
    expect(await codes("git push && rm x")).toEqual([ALLOW]);
    await autent.grants.revoke(first.id);
    expect(await codes("git push", "rm x")).toEqual([ASK, ALLOW]);
  });

  test("each answers only the rules that asked for it", async () => {
    const asks = (id, ...ids) => ({ id, effect: "ask", resources: ids.map((one) => ({ id: one })) });
    const { autent, grant, codes } = await world([asks("first", "a"), asks("second", "b")]);
    await grant(run("a && b"), ALWAYS);
    await autent.policy.replace([asks("first", "a", "b"), asks("second", "b")]);
    expect(await codes("a", "b")).toEqual([ALLOW, ASK]);
  });

  test("a thousand of them are each found", async () => {
    const { grant, codes } = await world(undefined, sqliteStore(join(tempDir(), "auth.db")));
    const text = Array.from({ length: 1000 }, (_, n) => `make ${n}`).join(" && ");
    await grant(run(text), ALWAYS);
    expect(await codes(text, "make 999", "make 1000")).toEqual([ALLOW, ALLOW, ASK]);
  });

  test("a yes on a script covers that text, and not what was found in it", async () => {
    const { grant, codes } = await world();
    const opaque = [{ action: "execute", type: "command" }];
    const script = (text, args) =>
      call([on("execute", "script", `(${text})`, { opaque, separate: true }), command("git push")], args);
    await grant(script("A=1 git push"), ALWAYS);
    expect(await codes(script("A=1 git push", { n: 1 }), script("A=2 git push"), "git push")).toEqual([
      ALLOW,
      ASK,
      ASK,
    ]);
  });

  test("a yes on a doubt doesn't reach other files", async () => {
    const secrets = { id: "secrets", effect: "deny", resources: [{ type: "path", id: "**/.env" }] };
    const { grant, codes } = await world([{ id: "all", effect: "allow", actions: ["*"] }, secrets]);
    const grep = (file, ...more) =>
      call([command("grep -r x .", { also: [on("read", "path", file, { maybe: true })] }), ...more]);
    const { asked } = await grant(grep("/a/.env"), ALWAYS);
    expect(asked[0].because).toContain("/a/.env");
    expect(await codes(grep("/a/.env", command("ls")), grep("/b/.env"))).toEqual([ALLOW, ASK]);

    const cat = (text) => call([command("cat $f", { opaque: [{ action: "read", type: "path" }] })], { text });
    await grant(cat("for f in a.md"), ALWAYS);
    expect(await codes(cat("for f in a.md"), cat("for f in a.md"), cat("for f in .env"))).toEqual([
      ALLOW,
      ALLOW,
      ASK,
    ]);
  });
});

describe("remember", () => {
  const capped = (remember) => [{ ...REST, id: "capped", resources: [{ id: "b" }], remember }, REST];

  test.each([
    ["never", { widen: "session" }],
    ["never", { widen: "always", usageLimit: 1 }],
    ["never", { usageLimit: 2 }],
    ["session", ALWAYS],
  ])(
    "%s refuses %j, even where the rule is unknown, and leaves the grant pending",
    async (remember, terms) => {
      const store = memoryStore();
      const { autent, token, code } = await setUp({ store, rules: capped(remember) });
      const { grants } = (await setUp({ store, rules: [] })).autent;
      expect(await autent.check({ token, ...run("a && b") })).toMatchObject({ remember });
      const { id } = await autent.grants.request({ token, ...run("a && b") });
      await expect(grants.approve(id, { actor: "boss", ...terms })).rejects.toMatchObject(
        failure("invalid_input", `"remember: ${remember}"`),
      );
      expect(await grants.get(id)).toMatchObject({ state: "pending", remember });
      await grants.approve(id, { actor: "boss" });
      expect([await code(run("a && b")), await code(run("a && b"))]).toEqual([ALLOW, ASK]);
    },
  );

  test.each([[{ widen: "session" }], [{ usageLimit: 5 }]])(
    "session keeps %j to the session",
    async (terms) => {
      const { grant, codes, signIn } = await world(capped("session"));
      await grant(run("b"), terms);
      expect(await codes("b", "b", { ...run("b"), token: (await signIn()).token })).toEqual([
        ALLOW,
        ALLOW,
        ASK,
      ]);
    },
  );

  test.each([
    ["never", {}, ALLOW],
    ["never", { usageLimit: 5 }, ASK],
    ["never", { widen: "session" }, ASK],
    ["session", { widen: "session" }, ALLOW],
    ["session", { usageLimit: 5 }, ASK],
    ["session", ALWAYS, ASK],
  ])("once a rule says %s, an earlier %j gives %s", async (remember, terms, code) => {
    const { autent, grant, codes } = await world(capped("always"));
    await grant(run("b"), terms);
    await autent.policy.replace(capped(remember));
    expect(await codes("b")).toEqual([code]);
  });

  test("a cap holds for a grant that was pending before it", async () => {
    const { autent, request } = await world(capped("always"));
    const { id } = await request(run("b"));
    await autent.policy.replace(capped("never"));
    await expect(autent.grants.approve(id, { actor: "boss", ...ALWAYS })).rejects.toMatchObject(
      failure("invalid_input"),
    );
    expect(await request(run("b"))).toMatchObject({ remember: "never" });
  });
});

describe("ignore", () => {
  const ignore = ["description", "meta.note"];
  const deploy = (args, paths = ignore) => ({ ...run("make deploy", args), ignore: paths });

  test("a retry that rewords or drops a field meets the pending grant, spends it and goes on", async () => {
    const { autent, request, codes } = await world();
    const { id, ignore: shown } = await request(deploy({ description: "Deploy", meta: { note: "a" } }));
    expect([(await request(deploy({ description: "Ship" }))).id, shown]).toEqual([id, ignore]);
    await autent.grants.approve(id, { actor: "boss" });
    expect(await codes(deploy({ force: true }), deploy({ meta: { note: "a", force: true } }))).toEqual([
      ASK,
      ASK,
    ]);
    const round = { ...deploy({ description: "Again" }), continues: id };
    expect(await codes(deploy({}), round, deploy({}))).toEqual([ALLOW, ALLOW, ASK]);
  });

  test("a call can't ignore more than its grant did", async () => {
    const { grant, codes } = await world();
    await grant(run("make deploy"));
    await grant(deploy({}, ["description"]));
    const calls = [deploy({ force: true }, ["force"]), deploy({ force: true }, ["description", "force"])];
    expect(await codes(...calls)).toEqual([ASK, ASK]);
  });

  test("a grant from before the field was ignored covers its own call", async () => {
    const { grant, codes } = await world();
    await grant(run("make deploy", { description: "a" }));
    expect(await codes(deploy({ description: "b" }), deploy({ description: "a" }))).toEqual([ASK, ALLOW]);
  });

  test.each([
    ["asked for", REST],
    ["approved in advance", { ...REST, effect: "allow" }],
  ])("rules see the field of a call that was %s", async (_name, rest) => {
    const when = (equals) => ({ actions: ["*"], when: { "args.description": { equals } } });
    const rules = [
      rest,
      { id: "no", effect: "deny", ...when("no") },
      { id: "odd", effect: "ask", ...when("odd") },
    ];
    const { grant, codes } = await world(rules);
    await grant(deploy({ description: "fine" }));
    expect(await codes(deploy({ description: "no" }), deploy({ description: "odd" }))).toEqual(["deny", ASK]);
  });
});
