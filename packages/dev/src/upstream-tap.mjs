// Loaded into each `autent` that a test starts. What it sends its servers goes to the scan for secrets.
import { ChildProcess } from "node:child_process";
import { appendFileSync } from "node:fs";

const log = new URL(import.meta.url).searchParams.get("log");
const { spawn } = ChildProcess.prototype;

ChildProcess.prototype.spawn = function (options) {
  const result = spawn.call(this, options);
  const { stdin } = this;
  if (!stdin) return result;
  const { write } = stdin;
  stdin.write = (chunk, ...rest) => {
    // Each write is a whole message. Some tests send hundreds of megabytes, so the rest is not kept.
    if (chunk.includes("aus_")) appendFileSync(log, chunk);
    return write.call(stdin, chunk, ...rest);
  };
  return result;
};
