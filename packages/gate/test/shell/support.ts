import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { createGate, loadPolicy } from "@autent/gate";
import { sqliteStore } from "@autent/sql/sqlite";
import { signedIn, tempDir } from "../../../dev/src/helpers.ts";

export const RULES = `
  - { id: safe, effect: allow, commands: [read-only, npm test, npm run] }
  - { id: push, effect: ask, commands: [git push, npm install] }
  - { id: never, effect: deny, commands: [rm -rf] }
  - { id: secrets, effect: deny, resources: [{ type: path, id: "**/.env" }] }
  - { id: rest, effect: ask, priority: -1, actions: ["*"] }
`;

const FILES = {
  ".env": "KEY=1\n",
  ".env.example": "KEY=\n",
  ".gitignore": ".env\nnode_modules\n",
  ".git/HEAD": "ref: refs/heads/main\n",
  "package.json": "{}\n",
  "src/index.ts": "",
  "src/old.ts": "",
  "src/util/text.ts": "",
  "dist/index.js": "",
  "node_modules/left/package.json": "{}\n",
  "packages/api/package.json": "{}\n",
  "packages/api/.env": "KEY=2\n",
  "packages/web/package.json": "{}\n",
};

const VERDICTS = { allow: "allow", grant_required: "ask" };

/** A gate over a small project, in which `settings` is a link to `.env`. With `onDisk`, its database is `state/auth.db`. */
export async function project({ rules = RULES, files = {}, onDisk = false, limits = undefined } = {}) {
  const text = `version: 1
servers:
  box:
    root: .
    tools:
      run: { resource: { as: shell, arg: command } }
      pwsh: { resource: { as: powershell, arg: command } }
      open: { action: read, resource: { as: path, arg: command } }
rules:${rules}`;
  const dir = tempDir({ ...FILES, ...files, "state/notes.md": "", "autent.yaml": text });
  symlinkSync(".env", join(dir, "settings"));
  const policy = await loadPolicy(join(dir, "autent.yaml"));
  const store = onDisk ? { store: sqliteStore(join(dir, "state/auth.db")) } : {};
  const { autent, token } = await signedIn({ rules: policy.rules, limits, ...store });
  const gate = createGate({ autent, policy });
  const call = (command: string, tool = "run") => gate.check({ token, tool, args: { command } });
  const verdict = async (command: string, tool = "run") => {
    const { code } = await call(command, tool);
    return VERDICTS[code] ?? code;
  };
  return { dir, gate, token, call, verdict };
}
