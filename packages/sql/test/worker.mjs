// An instance of the built package in a process of its own. Each message names a function below.
import { writeSync } from "node:fs";
import { createAutent } from "../../../dist/index.js";
import { postgresStore } from "../../../dist/postgres.js";
import { sqliteStore } from "../../../dist/sqlite.js";

let autent;

const commands = {
  async open(database, rules, tablePrefix) {
    await autent?.close();
    const store = database.startsWith("postgres://")
      ? postgresStore(database, { tablePrefix, timeout: 30_000 })
      : sqliteStore(database, { busyTimeout: 30_000 });
    autent = await createAutent({ store, rules });
  },
  register: (id) => autent.principals.register({ id, type: "agent" }),
  async decide(method, request, times = 1) {
    const decisions = await Promise.all(Array.from({ length: times }, () => autent[method](request)));
    return decisions.map(({ code }) => code);
  },
  /** Gives the amounts that were allowed. */
  async spend(request, amounts, atOnce) {
    const allowed = [];
    const waiting = amounts.values();
    async function work() {
      for (const amount of waiting) {
        const { code } = await autent.authorize({ ...request, context: { args: { amount } } });
        if (code === "allow") allowed.push(amount);
      }
    }
    await Promise.all(Array.from({ length: atOnce }, work));
    return allowed;
  },
  async decideInTurn(request, times) {
    const ids = [];
    while (ids.length < times) ids.push((await autent.authorize(request)).auditId);
    return ids;
  },
  async decideForever(request) {
    for (;;) writeSync(1, `${(await autent.authorize(request)).auditId}\n`);
  },
};

process.on("message", async ([name, ...args]) => {
  try {
    process.send({ value: await commands[name](...args) });
  } catch (error) {
    process.send({ error: String(error) });
  }
});
process.send({});
