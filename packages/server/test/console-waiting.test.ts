import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempDir } from "../../dev/src/helpers.ts";
import { codeOf, eventually, FILES_POLICY, filesProxy } from "../../mcp/test/support.ts";
import { consoleWithLink } from "./console-support.ts";

test("a client with no forms makes a call, it is approved in the console, and that same call returns its result", async () => {
  const dir = tempDir({ "autent.yaml": FILES_POLICY });
  mkdirSync(join(dir, "work/drafts"), { recursive: true });
  const file = join(dir, "work/drafts/plan.txt");
  const { call } = await filesProxy(dir, { flags: ["--policy", join(dir, "autent.yaml"), "--wait", "50s"] });
  const { link } = await consoleWithLink(dir, ["--port", "0", "--db", join(dir, "auth.db")]);
  async function api(path, key = "", body?) {
    const response = await fetch(new URL(`/console/api/${path}`, link), {
      method: body ? "POST" : "GET",
      body: body && JSON.stringify(body),
      headers: { "content-type": "application/json", "x-console-key": key },
    });
    expect(response.status).toBe(200);
    return response.json();
  }
  const { key } = await api("sign-in", "", { link: link.split("#link=")[1] });

  const result = call("write_file", { path: "drafts/plan.txt", content: "the plan" });
  const id = await eventually(async () => {
    const { ids } = await api("grants", key);
    expect(ids).toHaveLength(1);
    return ids[0];
  });
  expect(existsSync(file)).toBe(false);
  await api(`grants/${id}`, key, { answer: "once" });

  expect(codeOf(await result)).toBe("ran");
  expect((await result).content[0].text).toContain("plan.txt");
  expect(readFileSync(file, "utf8")).toBe("the plan");
});
