import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, vi } from "vitest";
import { CLI, cleanEnv } from "../../dev/src/helpers.ts";

/** `autent console --open` in a process of its own, with `dir` as its home and no browser to open. */
export async function consoleWithLink(dir, flags = ["--port", "0"], env = {}) {
  const child = spawn(process.execPath, [CLI, "console", "--open", ...flags], {
    cwd: dir,
    env: cleanEnv({ HOME: dir, XDG_STATE_HOME: dir, BROWSER: "none", ...env }),
  });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output))
    child[name].on("data", (text) => {
      output[name] += text;
    });
  const exited = once(child, "exit");
  async function stop() {
    child.kill();
    return (await exited)[0];
  }
  onTestFinished(async () => void (await stop()));
  let seen = 0;
  async function nextLink() {
    const links = () => output.stdout.match(/http\S+#link=\S+(?=\n)/g) ?? [];
    await vi.waitFor(() => expect(links().length, output.stderr).toBeGreaterThan(seen), { timeout: 30_000 });
    return links()[seen++];
  }
  function pressEnter() {
    child.stdin.write("\n");
    return nextLink();
  }
  return { link: await nextLink(), pressEnter, stop, output };
}
