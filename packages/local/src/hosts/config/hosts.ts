/** How one MCP host keeps its servers. */
export interface Host {
  name: string;
  /** Where a project's config is, from the project's folder. */
  project: readonly string[];
  /** Where the user's is. The first part is `~`, or a key of the folders in places.ts. */
  user: readonly string[];
  syntax: "json" | "jsonc" | "toml";
  /** The paths to its tables of servers. `*` stands for a project's folder. */
  tables: readonly (readonly string[])[];
  /** Its variables. The groups are `env`, `fallback`, `own` (one of the host's) and `file`. */
  variable?: RegExp;
  /** What stands for the project's folder. Without it, a project's servers start in that folder. */
  workspace?: string;
  env: string;
  headers: string;
  /** The values of `type`. */
  types: { stdio: string; remote: string };
  /** Whether `command` is a list that holds the arguments too. */
  commandIsList?: boolean;
  /** The key that takes the place of `url` for Streamable HTTP. */
  httpUrl?: string;
  /** Whether a server gets only those of the host's variables that `env_vars` names. */
  passesByName?: boolean;
  /** The keys of a remote entry that it refuses in a stdio one. */
  remoteOnly?: readonly string[];
}

const USUAL = {
  project: [],
  syntax: "json",
  tables: [["mcpServers"]],
  env: "env",
  headers: "headers",
  types: { stdio: "stdio", remote: "http" },
} as const;

const EDITOR = { variable: /\$\{(?:env:(?<env>[^}]+)|(?<own>[^}]+))\}/g, workspace: `\${workspaceFolder}` };

/** A file that is known only by its shape goes to the first host that fits. */
export const HOSTS: readonly Host[] = [
  {
    ...USUAL,
    name: "Claude Code",
    project: [".mcp.json"],
    user: ["claude/.claude.json"],
    tables: [["mcpServers"], ["projects", "*", "mcpServers"]],
    variable: /\$\{(?<env>\w+)(?::-(?<fallback>[^}]*))?\}/g,
  },
  { ...USUAL, name: "Claude Desktop", user: ["apps/Claude/claude_desktop_config.json"] },
  { ...USUAL, ...EDITOR, name: "Cursor", project: [".cursor/mcp.json"], user: ["~/.cursor/mcp.json"] },
  {
    ...USUAL,
    ...EDITOR,
    name: "VS Code",
    project: [".vscode/mcp.json"],
    user: ["apps/Code/User/mcp.json", "apps/Code - Insiders/User/mcp.json"],
    syntax: "jsonc",
    tables: [["servers"], ["mcp", "servers"]],
  },
  {
    ...USUAL,
    name: "Codex",
    project: [".codex/config.toml"],
    user: ["codex/config.toml"],
    syntax: "toml",
    tables: [["mcp_servers"]],
    headers: "http_headers",
    passesByName: true,
    remoteOnly: ["bearer_token_env_var", "env_http_headers", "env_vars", "oauth", "oauth_resource", "auth"],
  },
  {
    ...USUAL,
    name: "Gemini CLI",
    project: [".gemini/settings.json"],
    user: ["~/.gemini/settings.json"],
    syntax: "jsonc",
    variable: /\$\{?(?<env>(?<=\{)\w+(?=[:}])|(?<!\{)\w+)(?:(?<=\{\w+)(?::-(?<fallback>[^}]*))?\})?/g,
    httpUrl: "httpUrl",
  },
  {
    ...USUAL,
    name: "opencode",
    project: ["opencode.json", "opencode.jsonc"],
    user: ["xdg/opencode/opencode.json", "xdg/opencode/opencode.jsonc"],
    syntax: "jsonc",
    tables: [["mcp"]],
    variable: /\{(?:env:(?<env>[^}]+)|file:(?<file>[^}]+))\}/g,
    env: "environment",
    types: { stdio: "local", remote: "remote" },
    commandIsList: true,
    remoteOnly: ["oauth"],
  },
  {
    ...USUAL,
    name: "Zed",
    project: [".zed/settings.json"],
    user: ["xdg/zed/settings.json", "apps/Zed/settings.json"],
    syntax: "jsonc",
    tables: [["context_servers"]],
  },
];
