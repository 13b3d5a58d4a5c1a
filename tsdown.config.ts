import { defineConfig, type UserConfig } from "tsdown";
import { checkedEntries, importBuiltins } from "./packages/dev/scripts/build-plugins.ts";

/**
 * Two CommonJS packages that would crash an app's bundle: yaml requires Node's modules, which an ESM
 * bundle can't, and jsonc-parser's `main` requires its parts in a way that a bundler can't follow.
 */
const PARSERS = ["jsonc-parser", "yaml"];

/**
 * What the readers take from core, kept apart from zod. If a dynamic import led to zod, an app's esbuild
 * would start it late, and the MCP SDK would crash on it.
 */
const FOR_READERS = /core[\\/]src[\\/](util[\\/](errors|json|text)|rules[\\/]commands[\\/][^.]+)\.ts$/;

const library: UserConfig = {
  entry: {
    index: "packages/core/src/index.ts",
    testing: "packages/testing/src/index.ts",
    sqlite: "packages/sql/src/sqlite/index.ts",
    postgres: "packages/sql/src/postgres/index.ts",
    server: "packages/server/src/index.ts",
    remote: "packages/server/src/remote/index.ts",
    gate: "packages/policy/src/index.ts",
    mcp: "packages/mcp/src/index.ts",
    local: "packages/local/src/index.ts",
    agents: "packages/agents/src/index.ts",
    "agents-ai-sdk": "packages/agents/src/ai-sdk/index.ts",
    "agents-openai": "packages/agents/src/openai/index.ts",
    "agents-langchain": "packages/agents/src/langchain/index.ts",
    "agents-claude": "packages/agents/src/claude/index.ts",
    "providers-http": "packages/server/src/http-provider/index.ts",
  },
  platform: "node",
  target: "node20",
  fixedExtension: false,
  dts: true,
  // An import of a package that package.json doesn't list fails the build, and is not copied into dist.
  deps: { onlyBundle: PARSERS },
  outputOptions: { codeSplitting: { groups: [{ name: "basics", test: FOR_READERS }] } },
  treeshake: { moduleSideEffects: [{ test: /packages[\\/]core[\\/]src[\\/]/, sideEffects: false }] },
  inputOptions: { resolve: { mainFields: ["module", "main"] } },
  plugins: [importBuiltins(), checkedEntries(["openai", "langchain"])],
  checks: { pluginTimings: false },
  logLevel: "warn",
};

/** What every start of the command loads, with the name of each one's licence file. */
const INLINED = {
  commander: "LICENSE",
  "jsonc-parser": "LICENSE.md",
  kysely: "LICENSE",
  yaml: "LICENSE",
  zod: "LICENSE",
};

// Loading these packages' hundreds of files took longer than all else in a proxy's start, and a host
// runs `autent hook` for each tool call. So the command has its own copy. The library uses the app's.
const command: UserConfig = {
  ...library,
  entry: { cli: "packages/cli/src/main.ts" },
  dts: false,
  deps: { alwaysBundle: Object.keys(INLINED), onlyBundle: Object.keys(INLINED) },
  plugins: [],
  // Beside the library's files, since the console finds its page from there.
  outputOptions: { chunkFileNames: "cli-[name]-[hash].js", comments: { jsdoc: false } },
  copy: Object.entries(INLINED).map(([name, file]) => ({
    from: `node_modules/${name}/${file}`,
    to: `dist/licenses/${name}`,
  })),
};

const consolePage: UserConfig = {
  entry: "packages/server/src/console/page/main.ts",
  outDir: "dist/page",
  platform: "browser",
  target: "es2022",
  dts: false,
  copy: "packages/server/src/console/page/*.{html,css,svg}",
  checks: { pluginTimings: false },
  logLevel: "warn",
};

export default defineConfig([library, command, consolePage]);
