import { readFile } from "node:fs/promises";
import type { Autent } from "@autent/core";
import { parse } from "@autent/core/util";
import { type HttpOptions, listen, type Routes, type RunningServer } from "../http/listen.ts";
import { announceGrants } from "./announcer.ts";
import { consoleApi } from "./api.ts";
import type { Links } from "./link.ts";
import { strictHeaders } from "./protect.ts";
import { type WebhookOptions, webhookSchema } from "./webhook.ts";

/** What `startConsole` takes, beside the `HttpOptions`. */
export interface ConsoleOptions {
  autent: Autent;
  /** Where to announce pending grants. */
  webhook?: WebhookOptions;
}

/** The build puts these in `page/` beside this code, and makes main.js from `page/main.ts`. */
const FILES = [
  ["/console", "index.html", "text/html"],
  ["/console/main.js", "main.js", "text/javascript"],
  ["/console/style.css", "style.css", "text/css"],
  ["/console/sections.css", "sections.css", "text/css"],
  ["/console/icon.svg", "icon.svg", "image/svg+xml"],
] as const;

export function consoleRoutes({ autent, webhook }: ConsoleOptions, links?: Links): Routes {
  const target = webhook === undefined ? undefined : parse(webhookSchema, webhook, "webhook");
  return {
    mount(app, site) {
      app.use("/console/*", strictHeaders);
      for (const [path, file, type] of FILES) {
        app.get(path, async (context) => {
          const text = await readFile(new URL(`page/${file}`, import.meta.url), "utf8");
          return context.body(text, 200, { "content-type": `${type}; charset=utf-8` });
        });
      }
      app.get("/console/", (context) => context.redirect("/console"));
      app.route("/console/api", consoleApi(autent, site, links));
      if (target) announceGrants(autent, site, target);
    },
  };
}

export const home: Routes = { mount: (app) => void app.get("/", (context) => context.redirect("/console")) };

/**
 * Serves the approval console at `/console`.
 *
 * @example
 * const server = await startConsole({ autent, port: 7320 });
 */
export async function startConsole({
  autent,
  webhook,
  ...http
}: ConsoleOptions & HttpOptions): Promise<RunningServer> {
  return listen(autent, [consoleRoutes({ autent, webhook }), home], http);
}
