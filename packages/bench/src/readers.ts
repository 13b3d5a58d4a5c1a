import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createAutent, memoryStore } from "autent";
import { createGate, loadPolicy } from "autent/gate";
import { type Batch, heading, race, ratioRow, repeat, scratch } from "./measure.ts";

const POLICY = `version: 1
servers:
  app:
    tools:
      read: { action: read, resource: { as: path, arg: text } }
      shell: { resource: { as: shell, arg: text } }
      postgres: { resource: { as: postgres, arg: text } }
      mysql: { resource: { as: mysql, arg: text } }
      sqlite: { resource: { as: sqlite, arg: text } }
rules:
  - { id: files, effect: allow, actions: [read], resources: [{ type: path, id: ./** }] }
  - { id: secrets, effect: deny, resources: [{ type: path, id: "**/.env" }] }
  - { id: safe, effect: allow, commands: [read-only, npm test, npm run, git add, git commit] }
  - { id: push, effect: ask, commands: [git push, npm install] }
  - { id: never, effect: deny, commands: [rm -rf] }
  - { id: rows, effect: allow, actions: [read, write], resources: [{ type: table }] }
  - { id: users, effect: deny, resources: [{ type: table, id: users }] }
  - { id: rest, effect: ask, priority: -1, actions: ["*"] }
`;

const FILES = ["README.md", "package.json", "src/index.ts", "src/api/orders.ts", "test/orders.test.ts"];
const CALLS = 1000;

/** Each is given a number that no other call has, so that no text comes twice. */
type Text = (n: number) => string;

const COMMANDS: Text[] = [
  (n) => `git log --oneline -${n}`,
  (n) => `npm test -- --seed=${n}`,
  (n) => `npm run build 2>&1 | tail -${n}`,
  (n) => `git diff -U${n} src/index.ts`,
  (n) => `grep -n "order ${n}" src/api/orders.ts`,
  (n) => `head -n ${n} README.md`,
  (n) => `git add package.json && git commit -m "Mend case ${n}"`,
  (n) => `cd src && sed -n '1,${n}p' index.ts`,
];

const STATEMENTS: Text[] = [
  (n) => `SELECT * FROM orders WHERE id = ${n}`,
  (n) => `SELECT id, total FROM orders WHERE status = 'open' ORDER BY created_at DESC LIMIT ${n}`,
  (n) => `SELECT status, count(*) FROM orders WHERE total > ${n} GROUP BY status`,
  (n) => `SELECT o.id, c.name FROM orders o JOIN customers c ON c.id = o.customer_id WHERE o.id = ${n}`,
  (n) => `INSERT INTO notes (order_id, body) VALUES (${n}, 'Called back')`,
  (n) => `UPDATE orders SET status = 'paid' WHERE id = ${n}`,
];

export async function benchReaders(): Promise<void> {
  const folder = scratch();
  for (const file of FILES) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), "");
  }
  writeFileSync(join(folder, "autent.yaml"), POLICY);
  const policy = await loadPolicy(join(folder, "autent.yaml"));

  for (const method of ["authorize", "check"] as const) {
    // The memory store costs least, so it hides least of what a reader adds.
    const autent = await createAutent({ store: memoryStore(), ...policy.options });
    await autent.principals.register({ id: "u", type: "user" });
    await autent.clients.register({ id: "c", type: "cli" });
    const { token } = await autent.sessions.issue({ principal: "u", client: "c" });
    const gate = createGate({ autent, policy });

    let made = 0;
    const batchOf = (tool: string, texts: readonly Text[]): Batch =>
      repeat(CALLS, async (n) => {
        const call = { token, tool, args: { text: texts[n % texts.length]?.(++made) } };
        const { code } = method === "check" ? await gate.check(call) : (await gate.authorize(call)).decision;
        if (code !== "allow") throw new Error(`The benchmark's ${call.args.text} got ${code}.`);
      });
    const { path, ...read } = await race({
      path: batchOf(
        "read",
        FILES.map((file) => () => file),
      ),
      "A shell command": batchOf("shell", COMMANDS),
      "A PostgreSQL statement": batchOf("postgres", STATEMENTS),
      "A MySQL statement": batchOf("mysql", STATEMENTS),
      "A SQLite statement": batchOf("sqlite", STATEMENTS),
    });
    heading(`A gate's \`${method}\` with a reader, against a path call. No text comes twice`);
    for (const [what, micros] of Object.entries(read)) ratioRow(what, micros, path, 3);
    await autent.close();
  }
}
