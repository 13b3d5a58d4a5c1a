import type { RequestMapping, ResourceMapping } from "../mapping/mapping.ts";

function on(action: string, type: string, arg: string, more?: Partial<ResourceMapping>): RequestMapping {
  return { action, resource: { type, arg, ...more } };
}

// An edit fails or succeeds by what the file holds, and its result shows part of it.
const edit = (arg: string): RequestMapping[] => [on("read", "path", arg), on("write", "path", arg)];
/** The model words these afresh at each try, so a grant that held them would never fit the retry. */
const ignoring = (ignore: string[], mapping: RequestMapping): RequestMapping => ({ ...mapping, ignore });
const ABOUT_COMMAND = ["description", "timeout"];

const ifGiven = (action: string, type: string, arg: string): RequestMapping =>
  on(action, type, arg, { optional: true });
/** For a tool that does more than open a file, so that leave to read one is no leave to upload or run it. */
const call = (id: string): RequestMapping => ({ action: "call", resource: { type: "tool", id } });

/** For the built-in tools of the Claude Agent SDK and its command-line host. */
export const claude: Readonly<Record<string, RequestMapping[]>> = {
  Read: [on("read", "path", "file_path")],
  Write: [on("write", "path", "file_path")],
  Edit: edit("file_path"),
  NotebookEdit: edit("notebook_path"),
  // Only older hosts have these three.
  MultiEdit: edit("file_path"),
  NotebookRead: [on("read", "path", "notebook_path")],
  LS: [on("read", "path", "path", { default: "." })],
  Glob: [on("read", "path", "path", { default: ".", glob: "pattern" })],
  Grep: [
    on("read", "path", "path", {
      default: ".",
      search: { glob: "glob", type: "type", obeysIgnoreFiles: true },
    }),
  ],
  // Its `prompt` is put to the page once that is here, and goes to no site.
  WebFetch: [ignoring(["prompt"], on("fetch", "url", "url"))],
  WebSearch: [on("search", "query", "query")],
  Bash: [ignoring(ABOUT_COMMAND, on("execute", "command", "command", { shell: true }))],
  PowerShell: [ignoring(ABOUT_COMMAND, on("execute", "command", "command", { as: "powershell" }))],
  Monitor: [
    ignoring(
      ["description", "timeout_ms"],
      on("execute", "command", "command", { shell: true, optional: true }),
    ),
    ifGiven("fetch", "url", "ws.url"),
  ],
  Agent: [ignoring(["description"], call("Agent"))],
  Task: [ignoring(["description"], call("Task"))],
  Artifact: [
    call("Artifact"),
    ifGiven("read", "path", "file_path"),
    ifGiven("read", "path", "file_paths[]"),
    ifGiven("write", "path", "out_dir"),
    ifGiven("fetch", "url", "url"),
  ],
  // Its `path` names a document in the project, and no file.
  Projects: [call("Projects"), ifGiven("read", "path", "local_path")],
  Workflow: [ignoring(["description", "title"], call("Workflow")), ifGiven("read", "path", "scriptPath")],
  EnterWorktree: [call("EnterWorktree"), ifGiven("read", "path", "path")],
  // The SDK publishes no types for these two.
  LSP: [call("LSP"), ifGiven("read", "path", "filePath")],
  SendUserFile: [call("SendUserFile"), ifGiven("read", "path", "files[]")],
};

/** Their arguments are words for a person or a model, in which a file's name opens no file. */
export const CLAUDE_TEXT_TOOLS: readonly string[] = [
  "Agent",
  "AskUserQuestion",
  "ExitPlanMode",
  "ReportFindings",
  "SendMessage",
  "Skill",
  "SubagentHandback",
  "Task",
  "TaskCreate",
  "TaskUpdate",
  "TodoWrite",
  "ToolSearch",
  "WebSearch",
];
