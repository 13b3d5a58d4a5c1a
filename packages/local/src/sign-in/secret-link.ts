import { randomUUID } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { signInFolder } from "@autent/gate/internal";
import { startBrowser } from "./browser.ts";
import { makeFolder } from "./saved.ts";

/**
 * Every account can read a command line, so the browser is given a file that leads to the link. That file
 * is among the sign-ins, where no guarded call reaches. Gives what removes it, and never throws: the
 * caller prints the link too.
 */
export function openSecretLink(link: URL): () => void {
  const file = join(signInFolder(), `open-${randomUUID()}.html`);
  function remove(): void {
    try {
      rmSync(file);
    } catch {
      // It is gone already, or its link soon dies.
    }
  }
  async function open(): Promise<boolean> {
    makeFolder();
    const page = `<!doctype html><title>autent</title><meta http-equiv="refresh" content="0;url=${link.href}">`;
    writeFileSync(file, page, { mode: 0o600 });
    return startBrowser(pathToFileURL(file));
  }
  open().then((isOpen) => isOpen || remove(), remove);
  return remove;
}
