import type { PresetMapping } from "../mapping/cases.ts";
import { type Action, also, every, fixed, on, type Preset, preset, reading, taking, when } from "./format.ts";

/** A server that is started for one project has no such argument. */
const project = (action: Action): PresetMapping => ({
  ...taking(action, "project", "project_id", { or: "linked" }),
  mayBeAbsent: true,
});
const account = (action: Action): PresetMapping => fixed(action, "account", "*");
/** A branch's id doesn't say which project it is of. */
const branch = (action: Action): PresetMapping[] => [
  on(action, "branch", "branch_id"),
  every("write", "project"),
];

/** Lets a deny on changing a project hold. The reader finds what the SQL does to each table. */
const CHANGES =
  /(^|[;()\n]|\*\/)[ \t]*(insert|update|delete|merge|truncate|create|alter|drop|grant|revoke|call|do|copy)\s/i;

/** For `@supabase/mcp-server-supabase` and the hosted server. */
export const supabase = (): Preset =>
  preset(
    {
      name: /^supabase\b|mcp-server-supabase|mcp\.supabase\.com/i,
      isRemote: true,
      secrets: [
        ...["vault", "auth"].map((schema) => ({ type: "table", attributes: { schema } })),
        ...["pg_authid", "pg_shadow"].map((id) => ({ type: "table", id })),
      ],
    },
    {
      returns: ["outside", "private"],
      tools: {
        execute_sql: [
          reading("postgres", "query"),
          project("read"),
          when({ query: CHANGES }, project("write")),
        ],
        "query_logs get_logs": [project("read")],
      },
    },
    {
      returns: ["private"],
      tools: {
        "list_organizations get_organization list_projects get_cost confirm_cost": [account("read")],
        get_project: [on("read", "project", "id")],
        "list_tables list_extensions list_migrations generate_typescript_types": [project("read")],
        "get_advisors get_project_url list_edge_functions get_edge_function": [project("read")],
        "list_branches list_storage_buckets get_storage_config": [project("read")],
        "get_publishable_keys get_anon_key": [project("read"), fixed("read", "secret", "api-keys")],
      },
    },
    {
      tools: {
        search_docs: [fixed("read", "docs", "*")],
        apply_migration: [reading("postgres", "query"), project("write")],
        create_project: [account("write")],
        "pause_project restore_project create_branch update_storage_config": [project("write")],
        deploy_edge_function: [also(project("execute"), "write")],
        "merge_branch reset_branch rebase_branch": [branch("write")],
        delete_branch: [branch("delete")],
      },
    },
  );
