import type { PresetMapping } from "../mapping/cases.ts";
import {
  type Action,
  also,
  could,
  either,
  fixed,
  GIVEN,
  on,
  type Preset,
  preset,
  taking,
  unless,
  when,
} from "./format.ts";
import {
  anyRepo,
  file,
  fork,
  NAMES_REPO,
  newRepo,
  ref,
  repo,
  repoOrAny,
  search,
  searchedFiles,
} from "./github-common.ts";

const account = (action: Action): PresetMapping => fixed(action, "account", "*");
/** For what names a thing by an id of its own, which may be in any repository. */
const byId = (action: Action): PresetMapping => could(account(action), `${action} repo`);
const atLevel = (action: Action): PresetMapping[] => [
  ...when(NAMES_REPO, repo(action)),
  ...unless({ ...NAMES_REPO, level: /^repository$/ }, byId(action)),
];
const optionalRepo = (action: Action, owner: string, name: string): PresetMapping[] =>
  when({ [owner]: GIVEN, [name]: GIVEN }, { ...repo(action, owner, name), mayBeAbsent: true });

/** For GitHub's own server, local or hosted. */
export const github = (): Preset =>
  preset(
    {
      name: /github-mcp-server|githubcopilot\.com/i,
      isRemote: true,
      resourcesInclude: "repo",
      harmlessResources: "ui://**",
    },
    {
      returns: ["outside", "private"],
      tools: {
        "get_file_contents list_commits": [repo("read"), { ...file("read", "path"), mayBeAbsent: true }],
        get_commit: [repo("read"), ref("read", "sha")],
        "get_tag get_release_by_tag": [repo("read"), ref("read", "tag")],
        get_repository_tree: [repo("read"), ref("read", "tree_sha")],
        "list_branches list_tags list_releases get_latest_release": [repo("read")],
        "list_issues issue_read list_pull_requests pull_request_read": [repo("read")],
        "get_label list_label get_discussion get_discussion_comments": [repo("read")],
        "actions_get actions_list get_job_logs list_repository_collaborators": [repo("read")],
        "get_code_scanning_alert list_code_scanning_alerts get_code_quality_finding": [repo("read")],
        "get_dependabot_alert list_dependabot_alerts list_repository_security_advisories": [repo("read")],
        // Earlier versions have these in place of the tools that take a `method`.
        "get_issue get_issue_comments list_sub_issues get_pull_request get_pull_request_diff": [repo("read")],
        "get_pull_request_files get_pull_request_status": [repo("read")],
        "get_pull_request_comments get_pull_request_reviews": [repo("read")],
        "list_workflows list_workflow_runs list_workflow_jobs list_workflow_run_artifacts": [repo("read")],
        "get_workflow_run get_workflow_run_logs get_workflow_run_usage": [repo("read")],

        "list_notifications list_discussions": [repoOrAny("read")],
        "get_notification_details list_org_repository_security_advisories": [anyRepo("read")],
        "search_issues search_pull_requests": [search("query", true)],
        "search_repositories search_commits": [search("query")],
        // It prints lines from whichever files match.
        search_code: [search("query"), searchedFiles("query"), could(account("read"), "read path")],
        // A project's items are issues from any repository.
        "projects_get projects_list": [either({ method: /item/ }, anyRepo("read"), account("read"))],
        get_gist: [on("read", "gist", "gist_id")],
        list_gists: [fixed("read", "gist", "*")],
        "get_copilot_space list_starred_repositories": [byId("read")],
      },
    },
    {
      returns: ["private"],
      tools: {
        "get_secret_scanning_alert list_secret_scanning_alerts": [
          repo("read"),
          on("read", "secret", ["owner", "repo"], { ignoreCase: true }),
        ],
        "get_me get_teams get_team_members list_copilot_spaces": [account("read")],
        "list_issue_types list_issue_fields list_discussion_categories ui_get": [
          either(NAMES_REPO, { ...repo("read"), mayBeAbsent: true }, account("read")),
        ],
        "custom_properties_read repository_ruleset_read": [atLevel("read")],
      },
    },
    {
      returns: ["outside"],
      tools: {
        "search_users search_orgs": [account("read")],
        "get_global_security_advisory list_global_security_advisories": [fixed("read", "docs", "advisories")],
        github_support_docs_search: [fixed("read", "docs", "support")],
      },
    },
    {
      tools: {
        create_or_update_file: [repo("write"), file("write", "path")],
        push_files: [repo("write"), file("write", "files[].path"), ref("write", "branch")],
        delete_file: [repo("write"), also(file("delete", "path"), "write")],
        create_branch: [repo("write"), ref("read", "from_branch")],
        "merge_pull_request update_pull_request_branch": [repo("write")],
        "star_repository unstar_repository manage_repository_notification_subscription": [repo("write")],
        sub_issue_write: [repo("write")],
        label_write: [either({ method: /^\s*delete\s*$/i }, repo("delete"), repo("write"))],
        create_repository: [newRepo()],
        fork_repository: [fork()],
        delete_repository: [repo("delete")],
        "create_repository_ruleset custom_properties_write": [atLevel("write")],

        issue_write: [repo("send"), optionalRepo("write", "parent_owner", "parent_repo")],
        "create_issue update_issue add_issue_comment update_issue_comment": [repo("send")],
        "create_pull_request update_pull_request request_copilot_review": [repo("send")],
        "add_comment_to_pending_review add_reply_to_pull_request_comment": [repo("send")],
        pull_request_review_write: [repo("send"), when({ threadId: GIVEN }, byId("write"))],
        discussion_comment_write: [repoOrAny("send"), when({ commentNodeID: GIVEN }, byId("write"))],
        create_gist: [fixed("send", "gist", "new")],
        update_gist: [also(on("send", "gist", "gist_id"), "write")],

        actions_run_trigger: [either({ method: /^delete/ }, repo("delete"), also(repo("execute"), "write"))],
        "assign_copilot_to_issue assign_copilot_to_issue_with_intent create_pull_request_with_copilot": [
          also(repo("execute"), "write", "send"),
        ],

        mark_all_notifications_read: [when(NAMES_REPO, repo("read")), account("write")],
        "dismiss_notification manage_notification_subscription": [account("write")],
        projects_write: [
          either(
            { method: /^delete/ },
            taking("delete", "project", "owner"),
            taking("write", "project", "owner"),
          ),
          optionalRepo("read", "item_owner", "item_repo"),
          when({ items: GIVEN }, byId("read")),
        ],
      },
    },
  );
