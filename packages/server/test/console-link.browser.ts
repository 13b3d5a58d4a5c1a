import { chmodSync, existsSync, readFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { sqliteStore } from "@autent/sql/sqlite";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { signedIn, tempDir } from "../../dev/src/helpers.ts";
import { codeOf, filesProxy } from "../../mcp/test/support.ts";
import { launchBrowser, press } from "./browser-support.ts";
import { consoleWithLink } from "./console-support.ts";

const FLAGS = ["--port", "0", "--db", "auth.db"];

let browser: Browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function newPage(options = {}) {
  const context = await browser.newContext(options);
  const errors = [];
  context.on("weberror", (error) => errors.push(error.error().message));
  onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
  });
  return context.newPage();
}

async function setUp(options = {}) {
  const dir = tempDir();
  const { autent, token } = await signedIn({ store: sqliteStore(join(dir, "auth.db")) });
  const ask = (id) =>
    autent.grants.request({
      ...{ token, action: "write", resource: { namespace: "files", type: "path", id } },
      context: { tool: "write_file", args: { path: id, content: "private text" } },
    });
  return { autent, ask, ...(await consoleWithLink(dir, FLAGS)), page: await newPage(options) };
}

const isSignedIn = (page) => page.getByText("Nothing is waiting").waitFor();

test("a client with no forms makes a call, a click approves it, and that same call returns its result", async () => {
  const dir = tempDir({
    "autent.yaml": `version: 1
servers:
  files: { preset: filesystem, root: . }
rules:
  - { id: writes, effect: ask, actions: [write] }
`,
  });
  const page = await newPage();
  await page.goto((await consoleWithLink(dir, FLAGS)).link);
  await isSignedIn(page);
  const { call } = await filesProxy(dir, { flags: ["--policy", join(dir, "autent.yaml"), "--wait", "50s"] });
  const result = call("write_file", { path: "notes.md", content: "approved text" });

  const card = page.getByRole("article", { name: "write_file" });
  expect(await card.innerText()).toContain('"approved text"');
  expect(existsSync(join(dir, "notes.md"))).toBe(false);
  await press(card, "Approve once");
  expect(codeOf(await result)).toBe("ran");
  expect((await result).content[0].text).toContain("notes.md");
  expect(readFileSync(join(dir, "notes.md"), "utf8")).toBe("approved text");
  await card.getByText(`Answered by ${userInfo().username}`).waitFor();
});

test("a link signs in one browser, for each tab and reload, and Enter gives another", async () => {
  const { link, pressEnter, page } = await setUp();
  const secret = link.split("#link=")[1];
  const sent = [];
  page.on("request", (request) => sent.push(request.url().split("#")[0], request.headers().referer));
  await page.goto(link);
  await isSignedIn(page);
  expect(await page.locator("#viewer").innerText()).toBe(userInfo().username);
  expect(await page.getByRole("link").allInnerTexts()).toEqual([expect.stringContaining("Approvals")]);
  const history = await (await page.context().newCDPSession(page)).send("Page.getNavigationHistory");
  expect([...sent, ...history.entries.map(({ url }) => url)].join()).not.toContain(secret);

  await page.reload();
  await isSignedIn(page);
  const tab = await page.context().newPage();
  await tab.goto(link);
  await isSignedIn(tab);

  const other = await newPage();
  await other.goto(link);
  await other.getByText("This link has been used").waitFor();
  await other.goto(await pressEnter());
  await isSignedIn(other);

  await press(page, "Sign out");
  await tab.getByLabel("Password").waitFor();
});

test("the file that the browser is given leads into the console", async () => {
  const dir = tempDir({ browser: '#!/bin/sh\necho "$@" > part && mv part opened\n' });
  chmodSync(join(dir, "browser"), 0o755);
  await consoleWithLink(dir, FLAGS, { BROWSER: join(dir, "browser") });
  const file = await vi.waitFor(() => readFileSync(join(dir, "opened"), "utf8").trim(), 20_000);
  const page = await newPage();
  await page.goto(file, { waitUntil: "commit" });
  await isSignedIn(page);
});

test("a waiting call is counted in the title and, once allowed, in a notification with nothing of the call", async () => {
  const { ask, link, page } = await setUp();
  await page.addInitScript(() => {
    window.made = [];
    window.Notification = new Proxy(Notification, {
      construct(Real, args) {
        window.made.push(args);
        return new Real(...args);
      },
    });
  });
  await page.goto(link);
  await isSignedIn(page);
  await ask("/private-name.md");
  await expect.poll(() => page.title()).toBe("(1) autent console");
  expect(await page.evaluate(() => made)).toEqual([]);

  const button = page.getByRole("button", { name: "Notify me" });
  await button.waitFor();
  await page.context().grantPermissions(["notifications"]);
  await button.waitFor({ state: "hidden" });
  await ask("/private-other.md");
  await expect.poll(() => page.title()).toBe("(2) autent console");
  await press(page.getByRole("article").first(), "Deny");
  await expect.poll(() => page.title()).toBe("(1) autent console");
  expect(await page.evaluate(() => made)).toEqual([
    ["autent", { body: "2 calls wait for approval.", tag: "waiting", icon: "/console/icon.svg" }],
  ]);
});

test("on a phone, nothing scrolls sideways, and each answer fits a thumb and says what it covers", async () => {
  const phone = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };
  const { autent, ask, link, page } = await setUp(phone);
  const { id } = await ask(`/${"long".repeat(40)}.md`);
  await page.goto(link);
  const card = page.getByRole("article");
  expect(await card.innerText()).toMatch(/For the session\s+Allow .*this session.*Always\s+Allow .*30 days/s);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  const boxes = await Promise.all((await card.getByRole("button").all()).map((each) => each.boundingBox()));
  expect(boxes.map(({ width, height }) => Math.min(width, height) >= 44)).toEqual(Array(4).fill(true));
  await card.getByRole("button", { name: "For the session" }).tap();
  await expect.poll(() => autent.grants.get(id)).toMatchObject({ state: "approved", widen: "session" });
});
