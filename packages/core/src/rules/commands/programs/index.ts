import type { Table } from "../program.ts";
import { BUILTINS } from "./builtins.ts";
import { FILES } from "./files.ts";
import { GIT } from "./git.ts";
import { LANGUAGES } from "./languages.ts";
import { NETWORK } from "./network.ts";
import { SEARCHES } from "./searches.ts";
import { SERVICES } from "./services.ts";
import { SYSTEM } from "./system.ts";
import { TEXT } from "./text.ts";

/** The programs that autent knows. Names that share a row are alike, but one never matches another. */
export const PROGRAMS: Table = {
  ...BUILTINS,
  ...TEXT,
  ...SEARCHES,
  ...FILES,
  ...SYSTEM,
  ...NETWORK,
  ...LANGUAGES,
  ...SERVICES,
  git: GIT,
};
