import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { runCli, tempDir } from "../../dev/src/helpers.ts";
import { oauthServer } from "../../dev/src/oauth-server.ts";
import { browse, runLogin } from "../../dev/src/sign-in.ts";

describe("autent login and logout", () => {
  it.skipIf(process.platform === "win32")(
    "hands BROWSER the link as one argument, and prints no token",
    async () => {
      const server = await oauthServer();
      const HOME = tempDir({ "my browser": '#!/bin/sh\nprintf %s "$1" > "$HOME/link"\n' });
      const env = { HOME, BROWSER: join(HOME, "my browser") };
      chmodSync(env.BROWSER, 0o700);
      async function person(link) {
        await vi.waitFor(() => expect(readFileSync(join(HOME, "link"), "utf8")).toBe(link), 30_000);
        return browse(link);
      }
      const signedIn = await runLogin(server.url, { env, person });
      expect(signedIn).toMatchObject({
        status: 0,
        stdout: expect.stringContaining(`Signed in to ${server.url}`),
      });
      expect(signedIn.page).toMatch(/is signed in/);
      const signedOut = await runCli(["logout", server.url], { env });
      expect(signedOut.stdout).toBe(`Signed out of ${server.url}.\n`);
      expect(server.events).toContain("revoked");
      for (const token of server.tokens) expect(JSON.stringify([signedIn, signedOut])).not.toContain(token);
    },
  );

  it("doesn't repeat a secret that was given in place of its variable", async () => {
    const args = ["--client-id", "mine", "--client-secret-from-env", "hunter2"];
    const { status, stderr } = await runLogin("http://127.0.0.1:1/mcp", { env: { HOME: tempDir() }, args });
    expect(status).toBe(2);
    expect(stderr).toMatch(/^(?!.*hunter2).*is not set/);
  });
});
