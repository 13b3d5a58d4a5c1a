import { fixed, type Preset, preset } from "./format.ts";
import { file, fork, newRepo, ref, repo, search, searchedFiles } from "./github-common.ts";

/** For `@modelcontextprotocol/server-github`. */
export const githubReference = (): Preset =>
  preset(
    { name: /github-mcp-server|server-github/i, isRemote: true },
    {
      returns: ["outside", "private"],
      tools: {
        get_file_contents: [repo("read"), file("read", "path")],
        "list_commits list_issues get_issue list_pull_requests get_pull_request": [repo("read")],
        "get_pull_request_files get_pull_request_status": [repo("read")],
        "get_pull_request_comments get_pull_request_reviews": [repo("read")],
        search_repositories: [search("query")],
        search_issues: [search("q")],
        // It gives the names of files, and none of their lines.
        search_code: [search("q"), searchedFiles("q")],
      },
    },
    { returns: ["outside"], tools: { search_users: [fixed("read", "account", "*")] } },
    {
      tools: {
        create_or_update_file: [repo("write"), file("write", "path")],
        push_files: [repo("write"), file("write", "files[].path"), ref("write", "branch")],
        create_branch: [repo("write"), ref("read", "from_branch")],
        "merge_pull_request update_pull_request_branch": [repo("write")],
        "create_issue update_issue add_issue_comment": [repo("send")],
        "create_pull_request create_pull_request_review": [repo("send")],
        create_repository: [newRepo()],
        fork_repository: [fork()],
      },
    },
  );
