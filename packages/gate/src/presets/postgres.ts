import { type Preset, preset, reading } from "./format.ts";

/** For `@modelcontextprotocol/server-postgres`. */
export const postgres = (): Preset =>
  preset(
    {
      name: /example-servers\/postgres|modelcontextprotocol\/server-postgres/i,
      // Each lists a table's columns.
      harmlessResources: "postgres://**",
      secrets: ["pg_authid", "pg_shadow"].map((id) => ({ type: "table", id })),
    },
    // Its read-only transaction ends at a COMMIT in the text, so the SQL is judged in full.
    { returns: ["outside", "private"], tools: { query: [reading("postgres", "sql")] } },
  );
