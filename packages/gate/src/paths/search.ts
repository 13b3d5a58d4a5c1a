import type { Access } from "@autent/core";

/** A search that prints what the files below a folder hold. Filters are globs. */
export interface SearchOf {
  folder: string;
  only?: readonly string[];
  except?: readonly string[];
  exceptFolders?: readonly string[];
  skipsHidden?: boolean;
  obeysIgnoreFiles?: boolean;
  followsLinks?: boolean;
}

/** What to put on the request that searches: the restricted files that it could print. */
export type Search = (search: SearchOf) => Promise<Required<Pick<Access, "also">> & Pick<Access, "opaque">>;

export const searchAnything: Search = async () => ({ also: [], opaque: [{ action: "read", type: "path" }] });
