import { chmodSync, existsSync, mkdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Autent, AutentError, type Store } from "@autent/core";
import { quote } from "@autent/core/util";
import { setStoreFlags, shellWord, stateFolder, usualStateFolder } from "@autent/gate/internal";
import { postgresStore } from "@autent/sql/postgres";
import { sqliteStore } from "@autent/sql/sqlite";
import { expandHome } from "./home.ts";

const FILE = "autent.db";

/** What is left out comes from the environment, or else is the default. */
export interface DatabaseChoice {
  db?: string;
  dbPrefix?: string;
}

// The stores are not loaded lazily: in an esbuild bundle, that leaves zod unready for the MCP SDK.
export function storeFor(choice: DatabaseChoice): Store {
  const database = databaseOf(choice);
  const settings = { tablePrefix: prefixOf(choice) };
  return (isPostgres(database) ? postgresStore : sqliteStore)(database, settings);
}

/** Has this instance's refusals advise a command that reaches its database. A PostgreSQL URL is never shown. */
export function adviseOn(autent: Autent, choice: DatabaseChoice): Autent {
  const [file] = autent.storeLocations;
  if (file === undefined) return autent;
  const isDefault = choice.db === undefined && !process.env.AUTENT_DB;
  const prefix = prefixOf(choice);
  setStoreFlags(autent, [...(isDefault ? [] : ["--db", file]), ...(prefix ? ["--db-prefix", prefix] : [])]);
  return autent;
}

export function prefixOf(choice: DatabaseChoice): string | undefined {
  return choice.dbPrefix ?? process.env.AUTENT_DB_PREFIX;
}

export function isPostgres(database: string): boolean {
  return /^postgres(ql)?:\/\//i.test(database);
}

/** A file's path, or a PostgreSQL URL, which must not be shown. For the default database, this makes its folder. */
export function databaseOf(choice: DatabaseChoice): string {
  const given = choice.db ?? (process.env.AUTENT_DB || undefined);
  if (given === undefined) return join(privateFolder(), FILE);
  if (given === "")
    throw new AutentError("invalid_input", "--db is empty. Give a file's path, or leave --db out.");
  if (isPostgres(given.trim())) return given.trim();
  // Only the scheme is shown, since the rest of a URL may hold a password.
  const scheme = /^\s*([a-z][a-z0-9+.-]+):\/\//i.exec(given)?.[1];
  if (scheme)
    throw new AutentError(
      "invalid_input",
      `A ${scheme}:// database is not supported. Give the path of a SQLite file, or a postgres:// URL.`,
    );
  return expandHome(given);
}

export function defaultDatabase(): string {
  return join(stateFolder(), FILE);
}

/** The default database of a proxy whose host passes few variables. */
export function usualDatabase(): string {
  return join(usualStateFolder(), FILE);
}

/** Points to that database, if it exists and this process's variables lead to another. */
export function otherDatabaseHint(choice: DatabaseChoice): string | undefined {
  const usual = usualDatabase();
  if (choice.db !== undefined || !existsSync(usual) || resolve(databaseOf(choice)) === usual)
    return undefined;
  const variable = process.env.AUTENT_DB ? "AUTENT_DB" : "XDG_STATE_HOME";
  return `A proxy that its host starts without ${variable} uses another database. For that one, add: --db ${shellWord(usual)}`;
}

/** autent's own part of the user's state folder, made if need be. */
export function privateFolder(): string {
  return makePrivate(stateFolder());
}

function makePrivate(folder: string): string {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (statSync(folder).mode & 0o077) chmodSync(folder, 0o700);
    return folder;
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const message = `The folder ${quote(folder)} can't be made, or made private (${code}). Name a database with --db or AUTENT_DB.`;
    throw new AutentError("store_failed", message, { cause });
  }
}
