import { describe, expect, test } from "vitest";
import { DIALECTS, judgeWith, requestsOf } from "./support.ts";

const short = ({ action, resource: { type, id, attributes } }) => {
  const name = [attributes?.schema, id].filter(Boolean).join(".");
  return `${action} ${{ table: name, function: `${name}()`, statement: "statement" }[type]}`;
};
const rule = (effect, actions, resource) => ({
  id: `${effect}-${actions ?? "any"}`.replace(/\W/g, "-"),
  effect,
  ...(actions && { actions }),
  ...(resource && { resources: [resource] }),
});
const ALL = { id: "all", effect: "allow", actions: ["*"] };

test.each([
  ["postgres", 'select * from Orders, Sales."Items"', "read public.orders, read sales.Items"],
  ["postgres", `table ${"n".repeat(70)}`, `read public.${"n".repeat(63)}`],
  ["postgres", "select * from pg_class, pg_mine", "read pg_catalog.pg_class, read public.pg_mine"],
  ["postgres", "select 1", "read (none)"],
  ["postgres", "begin; select 1; table a; commit", "read public.a"],
  ["postgres", "select s.f(g(1))", "execute s.f(), execute g(), read (none)"],
  ["postgres", "insert into a select * from b", "write public.a, read public.b"],
  ["postgres", "delete from a returning *", "delete public.a, read public.a"],
  ["postgres", "merge into a using b on true when matched then delete", "delete public.a, read public.b"],
  [
    "postgres",
    "select from a join b c on true for update of c",
    "read public.a, read public.b, write public.b",
  ],
  ["postgres", "select * into a from b", "alter public.a, read public.b"],
  ["postgres", "alter table s.a rename to b", "alter s.a, alter s.b"],
  ["postgres", "alter table a set schema s", "alter public.a, alter s.a"],
  ["postgres", "create table a (id int primary key) partition by range (id)", "alter public.a"],
  ["postgres", "drop table a, s.b", "drop public.a, drop s.b"],
  ["postgres", "drop index i", "execute statement, drop statement"],
  ["postgres", "copy a to 'f'; vacuum; checkpoint", "read public.a, execute statement"],
  ["postgres", "update pg_settings set setting = ''", "write pg_catalog.pg_settings, execute statement"],
  ["mysql", "select * from Orders, Shop.`Items`", "read orders, read shop.items"],
  ["mysql", "insert into a (x) values (1), (2)", "write a"],
  ["mysql", "replace a values (1)", "write a, delete a"],
  ["mysql", "update a x set n = 1 where id = 2 limit 1", "write a"],
  ["mysql", "update a x join b y on x.id = y.id set y.n = 1", "read a, read b, write b"],
  ["mysql", "update a, b set n = 1", "read a, read b, write a, write b"],
  ["mysql", "delete from x using a as x join b", "read a, read b, delete a"],
  [
    "mysql",
    "create table a (id int, key k (id), foreign key (id) references b (id) on delete cascade)",
    "alter a, read b",
  ],
  ["mysql", "alter table a rename column x to y, rename to b", "alter a, alter b"],
  ["mysql", "create table a (id int) engine = merge union = (b)", "alter a, execute statement"],
  [
    "mysql",
    "with a as (select 1) select * from (with b as (select * from a) select * from a, b) c",
    "read a",
  ],
  ["mysql", "insert into a select 1 from b returning x", "write a, read b, execute statement"],
  ["mysql", `select ""(1) from ${"n".repeat(5000)}`, "execute statement"],
  ["mysql", "show tables from shop", "read information_schema.tables"],
  ["sqlite", "select procedure, lock, offset from A", "read main.a"],
  ["sqlite", "insert into a default values", "write main.a"],
  ["sqlite", "insert into a values (1) on conflict do nothing", "write main.a"],
  [
    "sqlite",
    "insert into a select * from b where true on conflict (x) do update set x = 1, y = 2",
    "write main.a, read main.b",
  ],
  ["sqlite", "update or replace a set x = 1", "write main.a, delete main.a"],
  ["sqlite", "delete from a returning x, y", "delete main.a, read main.a"],
  ["sqlite", "create unique index if not exists s.i on a (x) where x > 0", "alter s.a"],
])("%s: case %#", async (dialect, sql, expected) => {
  expect((await requestsOf(dialect, sql)).map(short).join(", ")).toBe(expected);
});

describe.each(DIALECTS)("%s", (dialect) => {
  test("a deny holds when it is written with the schema", async () => {
    const judge = await judgeWith([ALL, rule("deny", undefined, { type: "table", id: "hr.pay" })]);
    expect(await judge(dialect, "select * from HR.pay")).toBe("deny");
    expect(await judge(dialect, "select * from shop.pay")).toBe("allow");
  });

  test("a deny on reading holds for a change that can look at the rows", async () => {
    const judge = await judgeWith([ALL, rule("deny", ["read"], { type: "table", id: "users" })]);
    expect(await judge(dialect, "insert into users (id) values (1)")).toBe("allow");
    expect(await judge(dialect, "update users set id = 1")).toBe("allow");
    expect(await judge(dialect, "update users set name = password")).toBe("deny");
    expect(await judge(dialect, "delete from users where password like 'a%'")).toBe("deny");
    expect(await judge(dialect, "alter table users rename to people")).toBe("deny");
  });

  test("a statement that a wide rule allows asks while a table is denied", async () => {
    const guarded = await judgeWith([ALL, rule("deny", undefined, { type: "table", id: "users" })]);
    expect(await guarded(dialect, "call tidy()")).toBe("ask");
    expect(await (await judgeWith([ALL]))(dialect, "call tidy()")).toBe("allow");
  });

  test("a deny on dropping tables holds for their database", async () => {
    const judge = await judgeWith([ALL, rule("deny", ["drop"], { type: "table" })]);
    expect(await judge(dialect, "drop database shop")).toBe("deny");
  });
});

test.each([
  ["postgres", "select query_to_xml('table users', true, true, '')"],
  ["postgres", "select most_common_vals from pg_stats"],
  ["postgres", "select * from pg_toast.pg_toast_1"],
  ["postgres", "truncate orders cascade"],
  ["postgres", "drop table orders cascade"],
  ["postgres", "alter table orders drop column id cascade"],
  ["postgres", "grant select on all tables in schema public to public"],
  ["mysql", "select load_file('users.ibd')"],
  ["mysql", "select * from information_schema.column_statistics"],
  ["mysql", "select * from `#mysql50#users`"],
  ["sqlite", "select data from sqlite_dbpage"],
])("%s: what can reach a denied table without naming it asks: %s", async (dialect, sql) => {
  const judge = await judgeWith([ALL, rule("deny", undefined, { type: "table", id: "users" })]);
  expect(await judge(dialect, sql)).toBe("ask");
  expect(await (await judgeWith([ALL]))(dialect, sql)).toBe("allow");
});

test("rules on MySQL's and SQLite's tables ignore case, and know both names of SQLite's schema", async () => {
  const denies = ["Users", "sqlite_master"].map((id) => ({ id, effect: "deny", resources: [{ id }] }));
  const judge = await judgeWith([ALL, ...denies]);
  expect(await judge("mysql", "select * from USERS")).toBe("deny");
  expect(await judge("sqlite", "select * from users")).toBe("deny");
  expect(await judge("sqlite", "select * from sqlite_schema")).toBe("deny");
  expect(await judge("postgres", "select * from Users")).toBe("allow");
});
