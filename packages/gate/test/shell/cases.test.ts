import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "./support.ts";

// The commands are text to judge, and are never run. Their labels are model-labelled.
test.each(["design-cases.jsonl", "agent-cases.jsonl"])(
  "the commands of %s get their verdicts",
  async (file) => {
    const lines = readFileSync(new URL(file, import.meta.url), "utf8")
      .trim()
      .split("\n");
    const { verdict } = await project();
    const misses = [];
    for (const { command, right } of lines.map((line) => JSON.parse(line))) {
      const got = await verdict(command);
      if (got !== right) misses.push({ command, right, got });
    }
    expect(misses.filter(({ right, got }) => got !== "ask" && (got !== "deny" || right === "allow"))).toEqual(
      [],
    );
    expect(misses.length / lines.length).toBeLessThanOrEqual(0.05);
  },
);
