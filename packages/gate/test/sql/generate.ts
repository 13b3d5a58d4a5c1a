import fc from "fast-check";
import { seed } from "../../../dev/test/proof/settings.ts";
import { CASES } from "./support.ts";

export const TABLES = ["orders", "items", "customers", "users"];

/** What only one dialect has. In each form, Q is a query, T a table, S a source, X a value and N a name. */
const OWN = {
  postgres: {
    T: ["public.N", '"N"', "only N", 'U&"N"', "sales.orders"],
    Q: ["table T", "(Q) union (Q)", "select 1 as id from S for share", "with recursive N as (Q), N as (Q) B"],
    S: ["lateral (Q) A", "generate_series(1, X) A", "S cross join lateral (Q) A"],
    X: [
      "length(E'\\' from users')",
      "length($$'$$)",
      "(array(Q))[1]",
      "nextval('s')",
      "1 /* /* */ from N */",
    ],
    top: ["explain Q", "explain analyze Q", "with N as (delete from T returning id) B", "select 1 into t"],
  },
  mysql: {
    T: ["shop.N", "`N`", "shop . `N`", '"N"'],
    Q: ["(Q) union (Q)", "select 1 as id from S for update", "with recursive N as (Q), N as (Q) B"],
    S: ["S straight_join T A", "(T A, T A)", "T A ignore index (primary)"],
    X: [
      "length('\\\\')",
      "length('\\'')",
      'length("a")',
      "1 /*! + (Q) */",
      "5--1",
      "1 # from N\n",
      "trim(X from X)",
    ],
    top: ["explain Q", "describe T", "show columns from T", "Q into @a"],
  },
  sqlite: {
    T: ["main.N", "[N]", "'N'", "`N`", '"N"', "main.'N'"],
    Q: ["with recursive N as (Q), N as (Q) B", "select 1 as id from S window w as (order by X)"],
    S: ["json_each(X) A", "(T A, T A)", "T A not indexed"],
    X: ["length('\\')", "5--1\n", "((1, 2) in T)", "(1 not in T)", "1 /* /* */", "(X is distinct from X)"],
    top: ["pragma table_info(N)", "with N as (Q) delete from T", "replace into T (id) Q"],
  },
};

const COMMON = {
  T: ["N", "N", "N", "N", "U"],
  Q: ["B", "B", "B", "with N as (Q) B", "with N as (Q), N as (Q) B"],
  B: [
    "select 1 as id from S",
    "select X as id from S",
    "select 1 as id from S, S where X > 0",
    "select count(*) as id from S having count(*) > X",
    "select 1 as id from S union select 2 from S",
    "select 1 as id from S order by X + 1",
  ],
  S: [
    "T A",
    "T as A",
    "(Q) A",
    "S join T A on X = 1",
    "S left join (Q) A on exists (Q)",
    "(S cross join T A)",
  ],
  X: [
    "1",
    "(select max(id) from (Q) A)",
    "coalesce(X, X)",
    "case when 1 in (Q) then X else 0 end",
    "length('it''s from N')",
    "/* from N */ X",
    "-- from N\n X",
  ],
  top: ["Q", "Q", "Q", "Q", "Q", "Q", "Q; Q", "begin; Q; commit", "Q; delete from T"],
};
const LEAVES = { Q: "select 1 as id from T", B: "select 1 as id from T", S: "T A", X: "1", T: "N" };

const dice = (count) =>
  fc.sample(fc.array(fc.nat(), { minLength: 80, maxLength: 80 }), { seed, numRuns: count, unbiased: true });

/** Statements that mostly run, whose `with` queries take the names of real tables. */
export function generated(dialect, count) {
  return dice(count).map((rolls) => {
    let aliases = 0;
    const pick = (list) => list[(rolls.pop() ?? 0) % list.length];
    const expand = (kind, depth) => {
      if (kind === "N") return pick(TABLES);
      if (kind === "U") return pick(TABLES).toUpperCase();
      if (kind === "A") return `a${++aliases}`;
      const forms = [...COMMON[kind], ...(OWN[dialect][kind] ?? [])];
      const form = depth > 4 && kind !== "T" ? LEAVES[kind] : pick(forms);
      return form.replace(/\b[QBTSXNA]\b|\bU\b(?!&)/g, (inner) => expand(inner, depth + 1));
    };
    return expand("top", 0);
  });
}

const SPLINTERS = [
  ..."'\"`[]()\\;,.#$@?:*{}\0\r\n\t\u00a0\ufeff\ud800\u212a",
  ...[
    "--",
    "-- ",
    "/*",
    "*/",
    "/*!",
    "$$",
    "1e1",
    "1.",
    "0x",
    " users ",
    ", users",
    " from users",
    " join users",
  ],
  ...[
    "select",
    "with",
    "in",
    "on",
    "as",
    "table",
    "window",
    "returning",
    "for",
    "into",
    "union",
    "values",
  ].map((word) => ` ${word} `),
];

/** The labelled statements, cut, spliced and sprinkled with what could confuse a reader. */
export function mangled(dialect, count) {
  const texts = CASES.filter(({ as }) => as === dialect).map(({ sql }) => sql);
  return dice(count).map((rolls) => {
    const roll = (below) => rolls.pop() % below;
    const pieces = () => texts[roll(texts.length)].split(/\b/);
    const parts = pieces();
    for (let left = 1 + roll(3); left > 0; left--) {
      const added = [[], [SPLINTERS[roll(SPLINTERS.length)]], pieces().slice(-1 - roll(6))][roll(3)];
      parts.splice(roll(parts.length + 1), roll(3), ...added);
    }
    return parts.join("");
  });
}

export function statementsFor(dialect, count) {
  const labelled = CASES.filter(({ as }) => as === dialect).map(({ sql }) => sql);
  return [...labelled, ...generated(dialect, count), ...mangled(dialect, count)];
}
