import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { CLI, figure, heading, median, race, ratioRow, repeat, row, scratch } from "./measure.ts";

const SERVER = fileURLToPath(import.meta.resolve("@modelcontextprotocol/server-filesystem/dist/index.js"));
const RELAY = `const c = require("child_process").spawn(process.execPath, process.argv.slice(1)); process.stdin.pipe(c.stdin); c.stdout.pipe(process.stdout)`;
/** The least that any audited proxy does: it reads each message, and stores a row before it passes a request on. */
const AUDITING_RELAY = `const [driver, file, ...server] = process.argv.slice(1);
const db = new (require(driver))(file);
db.exec("pragma journal_mode = wal; pragma synchronous = normal; create table t (id integer primary key, body text)");
const insert = db.prepare("insert into t (body) values (?)");
const c = require("child_process").spawn(process.execPath, server);
const pass = (from, to, work) => require("readline").createInterface(from).on("line", (line) => {
  JSON.parse(line);
  work?.();
  to.write(line + "\\n");
});
pass(process.stdin, c.stdin, () => insert.run("x".repeat(300))).on("close", () => c.stdin.end());
pass(c.stdout, process.stdout);`;
const POLICY = `version: 1
servers: { files: { preset: filesystem } }
rules:
  - { id: read, effect: allow, actions: [read], resources: [{ type: path, id: ./** }] }
  - { id: write, effect: ask, actions: [write, delete], resources: [{ type: path, id: ./** }] }
  - { id: secrets, effect: deny, resources: [{ type: path, id: "**/.env" }] }
`;

export async function benchProxy(): Promise<void> {
  heading("`autent proxy` before the filesystem server, against a direct connection");
  const folder = scratch();
  const [path, text] = [join(folder, "a.txt"), "0123456789abcde\n".repeat(128)];
  writeFileSync(path, text);
  writeFileSync(join(folder, "autent.yaml"), POLICY);
  const WAYS = {
    direct: [SERVER, folder],
    relay: ["-e", RELAY, SERVER, folder],
    auditing: [
      "-e",
      AUDITING_RELAY,
      fileURLToPath(import.meta.resolve("better-sqlite3")),
      join(folder, "b.db"),
      SERVER,
      folder,
    ],
    proxy: [
      CLI,
      "proxy",
      "--policy",
      join(folder, "autent.yaml"),
      "--db",
      join(folder, "a.db"),
      "--",
      process.execPath,
      SERVER,
      folder,
    ],
  };

  async function connect(
    args: string[],
  ): Promise<{ client: Client; pid: number | null; read(): Promise<void> }> {
    const client = new Client({ name: "bench", version: "1" });
    const transport = new StdioClientTransport({ command: process.execPath, args, stderr: "ignore" });
    await client.connect(transport);
    async function read(): Promise<void> {
      const { structuredContent } = await client.callTool({ name: "read_text_file", arguments: { path } });
      if ((structuredContent as { content?: string } | undefined)?.content !== text)
        throw new Error("A read gave the wrong answer.");
    }
    return { client, pid: transport.pid, read };
  }

  const starts = { direct: [] as number[], proxy: [] as number[] };
  for (let round = 0; round < 11; round++) {
    for (const way of ["direct", "proxy"] as const) {
      const start = performance.now();
      const { client } = await connect(WAYS[way]);
      starts[way].push(performance.now() - start);
      await client.close();
    }
  }

  const [direct, relay, auditing, proxy] = [
    await connect(WAYS.direct),
    await connect(WAYS.relay),
    await connect(WAYS.auditing),
    await connect(WAYS.proxy),
  ];
  for (const { client, read } of [direct, relay, auditing, proxy]) {
    await client.listTools();
    await repeat(3000, read)();
  }
  const once =
    ({ read }: typeof direct): (() => Promise<number>) =>
    () =>
      read().then(() => 1);
  const times = await race(
    { direct: once(direct), relay: once(relay), auditing: once(auditing), proxy: once(proxy) },
    3000,
  );
  ratioRow("`read_text_file` of 2 KB, median", times.proxy, times.direct, 1.35);
  ratioRow("The same through a bare pipe relay", times.relay, times.direct);
  ratioRow("…and through one that parses, and makes one bare insert", times.auditing, times.direct);
  const added = median(starts.proxy) - median(starts.direct);
  row(
    "Time added before `initialize` is answered",
    `${figure(added)} ms (${figure(median(starts.proxy))} against ${figure(median(starts.direct))})`,
    "≤ 250 ms",
    added <= 250,
  );

  const megabytes: number[] = [];
  for (let step = 0; step < 10; step++) {
    await repeat(10_000, proxy.read, 8)();
    megabytes.push(
      Number(execFileSync("ps", ["-o", "rss=", "-p", String(proxy.pid)], { encoding: "utf8" })) / 1024,
    );
  }
  const isFlat = median(megabytes.slice(5)) <= 1.1 * median(megabytes.slice(0, 5));
  row(
    "Resident memory at each 10,000 of 100,000 calls",
    `${megabytes.map(Math.round).join(", ")} MB`,
    "< 120 MB, flat",
    Math.max(...megabytes) < 120 && isFlat,
  );
  await Promise.all([direct, relay, auditing, proxy].map(({ client }) => client.close()));
}
