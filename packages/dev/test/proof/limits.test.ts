import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { proxyArgs, rawProcess } from "../../../mcp/test/support.ts";
import { ROOT, runNode, tempDir } from "../../src/helpers.ts";
import { runs } from "./settings.ts";

const MIB = 2 ** 20;
const cap = (megabytes) => `--max-old-space-size=${megabytes}`;

describe("through the built package, in a capped heap", { timeout: 180_000 }, () => {
  // The child's own input counts against the cap.
  test.each([
    ["nesting", 128, [64], [65, 1_000_000], "limits.nesting"],
    ["resourceIdBytes", 128, [8192], [8193, 32 * MIB], "limits.resourceIdBytes"],
    ["requestsPerCall", 128, [10_000], [10_001, 3_000_000], "limits.requestsPerCall"],
    ["rules", 128, [3], [100_001, 300_000], "limit of 100000. Merge some, or raise limits.rules"],
    ["rulesInFile", 128, [3], [100_001, 300_000], "limit of 100000. Merge some, or raise limits.rules"],
    ["policyFileBytes", 128, [16 * MIB], [16 * MIB + 1, 1024 * MIB], "16777216 bytes for a policy file"],
    ["delegationDepth", 128, [8], [9], "limits.delegationDepth"],
    ["pendingGrants", 128, [100], [101], "limits.pendingGrants"],
  ])("%s is refused by name, within %i MB", async (name, megabytes, within, past, wording) => {
    const child = join(import.meta.dirname, "limits-child.mjs");
    const sizes = [...past, ...within];
    const run = await runNode([cap(megabytes), child, name, ...sizes.map(String)], { cwd: tempDir() });
    expect(run).toMatchObject({ status: 0, stderr: "" });
    const outcomes = JSON.parse(run.stdout);
    expect([...new Set(outcomes.map(({ size }) => size))]).toEqual(sizes);
    const refusal = {
      code: expect.stringMatching(/^(invalid|limit_exceeded)$/),
      text: expect.stringContaining(wording),
    };
    for (const outcome of outcomes)
      expect(outcome).toMatchObject(past.includes(outcome.size) ? refusal : { code: "allow" });
  });
});

describe("through the built proxy, in a capped heap", { timeout: 180_000 }, () => {
  const POLICY = 'version: 1\nservers: { s: }\nrules: [{ id: all, effect: allow, actions: ["*"] }]';
  const HEAD = '{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"echo","arguments":{"a":';

  function proxy(megabytes, server = [join(ROOT, "packages/mcp/test/fixtures/echo-server.mjs")]) {
    const dir = tempDir({ "autent.yaml": POLICY, log: "" });
    const peer = rawProcess([cap(megabytes), ...proxyArgs(dir, [...server, join(dir, "log")])]);
    async function send(...parts) {
      for (const part of parts)
        if (!peer.child.stdin.write(part)) await Promise.race([once(peer.child.stdin, "drain"), peer.exited]);
    }
    /** The methods that reached the server, up to a ping that shows that the proxy still works. */
    async function received() {
      expect(await peer.request("last", "ping")).toHaveProperty("result");
      return readFileSync(join(dir, "log"), "utf8").match(/(?<="method":")[^"]+/g);
    }
    return Object.assign(peer, { send, received });
  }

  /** The heap's cap doesn't count buffers, which is where a stream would pile up. */
  function expectPeakBelow(bytes, { child }) {
    if (process.platform !== "linux") return;
    const [, kilobytes] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"));
    expect(kilobytes * 1024).toBeLessThan(bytes);
  }

  const ofSize = (bytes) => `${`${HEAD}"`.padEnd(bytes - 4, "x")}"}}}\n`;
  const TOO_LARGE = "limit of 33554432 bytes (limits.messageBytes)";
  const STREAM_MIB = runs(512, 4096);

  test("a message of 32 MiB passes, and one byte more is refused by name", async () => {
    const peer = proxy(256);
    await peer.send(ofSize(32 * MIB + 1));
    expect((await peer.answerTo(1)).error.message).toContain(TOO_LARGE);
    await peer.send(ofSize(32 * MIB).replace('"id":1', '"id":2'));
    expect(await peer.answerTo(2)).toHaveProperty("result");
    expect(await peer.received()).toEqual(["tools/call", "ping"]);
  });

  test("a far larger message from the host is refused without being kept", async () => {
    const peer = proxy(64);
    await peer.send(`${HEAD}"`, ...Array(STREAM_MIB).fill(Buffer.alloc(MIB, "x")), '"}}}\n');
    expect((await peer.answerTo(1)).error.message).toContain(TOO_LARGE);
    expect(await peer.received()).toEqual(["ping"]);
    expectPeakBelow(320 * MIB, peer);
  });

  test("so is one from the server", async () => {
    const script = `process.stdin.once("data", async () => {
      const write = (part) => new Promise((done) => process.stdout.write(part, done));
      await write('{"jsonrpc":"2.0","id":1,"result":{"a":"');
      for (let sent = 0; sent < ${STREAM_MIB}; sent++) await write(Buffer.alloc(${MIB}, "x"));
      await write('"}}\\n');
    })`;
    const peer = proxy(64, ["-e", script]);
    peer.write({ jsonrpc: "2.0", id: 1, method: "ping" });
    await Promise.race([once(peer.child.stdout, "data"), peer.exited]);
    expect((await peer.answerTo(1)).error.message).toContain(TOO_LARGE);
    expectPeakBelow(320 * MIB, peer);
  });

  test("a message of nothing but nesting is refused by name, and doesn't exhaust the heap", async () => {
    const peer = proxy(128);
    await peer.send(HEAD, "[".repeat(15 * MIB), "]".repeat(15 * MIB), "}}}\n");
    expect((await peer.answerTo(1)).error.message).toContain("limits.nesting");
    expect(await peer.received()).toEqual(["ping"]);
  });
});
