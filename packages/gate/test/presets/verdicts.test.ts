import { describe, expect, test } from "vitest";
import { ServerMap } from "../../src/gatekeeper/server-map.ts";
import { guarded } from "./support.ts";

const deny = (type, id, more?) => ({ effect: "deny", resources: [{ type, id }], ...more });
const [SITE, VAULT] = [
  { owner: "acme", repo: "site" },
  { owner: "Acme", repo: "Vault" },
];
const PAGE = "0123abcd-0123-4567-89ab-0123456789ab";
const MAIL = { to: ["ann@example.com"], subject: "Hi", body: "" };

/** For each server: rules to add to its first policy, then calls and their verdicts. */
const CASES = {
  github: [
    [deny("repo", "acme/vault"), deny("repo", "acme/frozen", { actions: ["write"] })],
    ["allow", "get_file_contents", { ...SITE, path: "/" }],
    ["allow", "get_file_contents", { ...SITE, path: "autent.yaml" }],
    ["deny", "get_file_contents", { ...SITE, path: "app/.env" }],
    ["deny", "get_file_contents", VAULT],
    ["deny", "push_files", { ...SITE, files: [{ path: "a" }, { path: ".env" }] }],
    ["deny", "add_issue_comment", { owner: "acme", repo: "Frozen" }],
    ["deny", "issue_write", { ...SITE, parent_owner: "acme", parent_repo: "vault" }],
    ["deny", "list_notifications", {}],
    ["deny", "list_discussions", { owner: "acme" }],
    ["allow", "list_notifications", SITE],
    ["allow", "search_issues", { ...SITE, query: "crash" }],
    ["deny", "search_issues", { ...SITE, query: "repo:acme/vault" }],
    ["deny", "search_issues", { ...SITE, query: "org:acme" }],
    ["ask", "search_code", { query: "KEY repo:acme/site" }],
    ["deny", "search_code", { query: "KEY repo:acme/site filename:.env" }],
    ["ask", "list_secret_scanning_alerts", SITE],
  ],
  "github-reference": [
    [deny("repo", "acme/vault")],
    ["allow", "search_issues", { q: 'is:open "a crash" repo:acme/site' }],
    ...[
      "crash",
      "repo:ACME/vault",
      "-repo:acme/site",
      "NOT repo:acme/site",
      "repo:acme/site OR crash",
      'a "b repo:acme/site c"',
      'repo:acme/site repo:"acme/vault"',
      "repo:acme/site user:acme",
    ].map((q) => ["deny", "search_code", { q }]),
    ["deny", "fork_repository", VAULT],
    ["deny", "create_branch", { ...SITE, branch: "a", from_branch: "../../../../vault/git/refs/heads/main" }],
  ],
  git: [
    [deny("path", "./vault/**"), deny("path", "./frozen/**", { actions: ["write"] })],
    ["allow", "git_diff", { path: ".", paths: [] }],
    ["allow", "git_show", { object: "HEAD:a.txt" }],
    ["deny", "git_show", { object: "HEAD~2:.env" }],
    ["deny", "git_blame", { path: "app", filePath: "../vault/a" }],
    ["deny", "git_add", { paths: [".env"] }],
    ["deny", "git_set_working_dir", { path: "vault" }],
    ["ask", "git_set_working_dir", { path: "frozen" }],
    ["deny", "git_push", { path: "frozen" }],
    ["ask", "git_diff", { includeUntracked: true }],
    ["ask", "git_branch", { mode: "delete", branchName: "a" }],
    ["allow", "git_stash", { mode: "list" }],
    ["ask", "git_clone", { url: "git@example.com:a/b.git", path: "b" }],
    ["ask", "git_clone", { url: "ssh://git@example.com/a/b.git", path: "b" }],
    ["deny", "git_clone", { url: "./vault", path: "b" }],
  ],
  postgres: [
    [deny("table", "pay")],
    ["deny", "query", { sql: "SELECT * FROM notes JOIN pay USING (id)" }],
    ["ask", "query", { sql: "COMMIT; DROP TABLE notes" }],
    ["ask", "query", { sql: "SELECT * FROM pg_shadow" }],
  ],
  slack: [
    [deny("channel", "C0HR1")],
    ["deny", "slack_get_thread_replies", { channel_id: "C0HR1" }],
    ["deny", "slack_post_message", { channel_id: "#hr" }],
    ["allow", "slack_get_channel_history", { channel_id: "C0DEV" }],
    ["ask", "slack_list_channels", {}],
  ],
  fetch: [
    [{ effect: "allow", resources: [{ type: "url", id: "https://example.com/**" }] }],
    ["allow", "fetch", { url: "https://EXAMPLE.com/a" }],
    ["ask", "fetch", { url: "https://example.org/" }],
  ],
  playwright: [
    [deny("url", "https://bank.example/**")],
    ["deny", "browser_navigate", { url: "bank.example/pay" }],
    ["deny", "browser_tabs", { action: "new", url: "https://bank.example/" }],
    ["ask", "browser_navigate", { url: "localhost:3000" }],
    ["deny", "browser_navigate", { url: "file:///srv/.env" }],
    ["deny", "browser_file_upload", { paths: ["/srv/.env"] }],
    ["ask", "browser_take_screenshot", { filename: "a.png" }],
    ["deny", "browser_snapshot", { filename: "autent.yaml" }],
  ],
  "desktop-commander": [
    [{ effect: "allow", commands: ["read-only"] }],
    ["allow", "start_process", { command: "ls", timeout_ms: 1 }],
    ["ask", "start_process", { command: "ls", shell: "python3" }],
    ["deny", "start_process", { command: "cat .env" }],
    ["deny", "interact_with_process", { pid: 1, input: "cat .env" }],
    ["ask", "interact_with_process", { pid: 1, input: "ls" }],
    ["ask", "read_file", { path: "https://example.com/", isUrl: true }],
    ["deny", "read_file", { path: ".env", isUrl: false }],
    ["allow", "start_search", { path: ".", pattern: "a" }],
    ["ask", "start_search", { path: ".", pattern: "a", searchType: "content" }],
    ["allow", "start_search", { path: ".", pattern: "a", searchType: "content", filePattern: "*.txt" }],
    ["ask", "start_search", { path: ".", pattern: "a", searchType: "content", filePattern: "*.txt|.env" }],
    ["deny", "write_pdf", { path: "a.pdf", content: [{ type: "insert", sourcePdfPath: ".env" }] }],
  ],
  gmail: [
    [
      deny("email", "*@rival.example"),
      { effect: "allow", resources: [{ type: "email", id: "*@example.com" }] },
    ],
    ["allow", "send_email", { ...MAIL, cc: [], attachments: ["a.txt"] }],
    ["deny", "send_email", { ...MAIL, bcc: ["Bo <bo@rival.example>"] }],
    ["deny", "send_email", { ...MAIL, subject: "Hi\r\nBcc: bo@rival.example" }],
    ["deny", "draft_email", { ...MAIL, attachments: [".env"] }],
    ["deny", "create_filter", { criteria: {}, action: { forward: "bo@rival.example" } }],
    ["deny", "download_attachment", { messageId: "1", savePath: "in", filename: "../.env" }],
  ],
  kubernetes: [
    [deny("namespace", "prod")],
    ["allow", "kubectl_get", { resourceType: "pods", namespace: "", allNamespaces: false }],
    ["allow", "kubectl_get", { resourceType: "nodes", allNamespaces: true }],
    ["deny", "kubectl_get", { resourceType: "pods", allNamespaces: true }],
    ["deny", "kubectl_get", { resourceType: "events" }],
    ["allow", "kubectl_get", { resourceType: "events", namespace: "dev" }],
    ...["Secret", "pods,secrets", "secret/db", "secrets.v1"].map((resourceType) => [
      "ask",
      "kubectl_get",
      { resourceType },
    ]),
    ["deny", "kubectl_delete", { resourceType: "ns", name: "prod" }],
    ["deny", "kubectl_delete", { resourceType: "namespace", labelSelector: "a=b" }],
    ["deny", "kubectl_apply", { manifest: "metadata:\n  namespace: prod" }],
    ["deny", "kubectl_create", { resourceType: "secret", name: "a", fromFile: ["key=.env"] }],
    ["deny", "kubectl_generic", { command: "get", args: ["pods", "-n", "prod"] }],
    ["deny", "kubectl_generic", { command: "get", flags: { namespace: "prod" } }],
    ["deny", "kubectl_generic", { command: "get", args: ["pods", "-A"] }],
    ["deny", "kubectl_generic", { command: "delete", resourceType: "namespace", name: "prod" }],
    ["ask", "kubectl_get", { resourceType: "pod/a", name: "secret/db" }],
    ["ask", "kubectl_context", { operation: "set", name: "a" }],
  ],
  notion: [
    [deny("page", PAGE.replaceAll("-", ""))],
    ["deny", "API-retrieve-a-page", { page_id: PAGE.toUpperCase() }],
    ["deny", "API-get-block-children", { block_id: PAGE.replaceAll("-", "") }],
    ["allow", "API-retrieve-a-page", { page_id: PAGE.replace("0", "f") }],
    ["deny", "API-post-page", { parent: { page_id: PAGE } }],
    ["deny", "API-create-a-comment", { parent: JSON.stringify({ page_id: PAGE }) }],
    ["deny", "API-post-search", {}],
  ],
  stripe: [
    [deny("customer", "cus_1")],
    ["deny", "list_invoices", {}],
    ["allow", "list_invoices", { customer: "cus_2" }],
    ["deny", "create_invoice", { customer: "cus_1" }],
  ],
  supabase: [
    [deny("project", "prod", { actions: ["write"] })],
    ["allow", "execute_sql", { project_id: "prod", query: "SELECT updated_at FROM notes" }],
    ["deny", "execute_sql", { project_id: "prod", query: "DELETE FROM notes" }],
    ["ask", "execute_sql", { project_id: "dev", query: "DELETE FROM notes" }],
    ["ask", "execute_sql", { project_id: "dev", query: "SELECT * FROM vault.decrypted_secrets" }],
    ["deny", "merge_branch", { branch_id: "b" }],
  ],
};

describe("under its first policy and a rule or two", () => {
  test.each(Object.keys(CASES))("%s", async (name) => {
    const [rules, ...calls] = CASES[name];
    const { verdict } = await guarded(name, rules);
    const got = [];
    for (const [, tool, args] of calls) got.push([await verdict(tool, args), tool, args]);
    expect(got).toEqual(calls);
  });
});

test("a deny holds for a relative path as a server in this process's folder would read it", async () => {
  const { verdict } = await guarded("git", [deny("path", `${process.cwd()}/vault/**`)]);
  expect(await verdict("git_log", { path: "vault" })).toBe("deny");
});

test("a deny on a repository holds for GitHub's resources, but not for its pages", async () => {
  const { autent, token, policy } = await guarded("github", [deny("repo", "acme/vault")]);
  const read = async (uri) => {
    const { requests } = await new ServerMap({ autent, policy }).map({ uris: [uri] });
    return (await autent.authorize({ token, requests })).code;
  };
  expect(await read("repo://acme/vault/contents/a.md")).toBe("deny");
  expect(await read("ui://github-mcp-server/get-me")).toBe("allow");
});

test.each([
  ["git", "git_log", { path: ".", filePath: "a.txt" }],
  ["git", "git_status", { path: "app" }],
  ["github", "get_file_contents", { ...SITE, path: "docs/a.md" }],
  ["playwright", "browser_take_screenshot", { filename: "a.png" }],
  ["kubernetes", "kubectl_patch", { resourceType: "pod", name: "a", patchFile: "a.txt" }],
  ["gmail", "download_attachment", { messageId: "1", filename: "a.pdf" }],
])("%s: %s gets its relative paths as they came", async (name, tool, args) => {
  const { authorize } = await guarded(name, [{ effect: "allow", tools: [tool] }]);
  expect((await authorize(tool, args)).args).toEqual(args);
});
