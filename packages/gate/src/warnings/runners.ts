import { baseName, commandId, commandMatcher, wordsOf } from "@autent/core/internal";
import { literal } from "../readers/shell/values.ts";
import { unwrap, WRAPPERS } from "../readers/shell/wrappers.ts";

/** What they run is in their arguments, their input or a file, in a language that no reader knows. */
const INTERPRETER =
  /^((ba|z|da|k|a|c|tc|fi)?sh|pwsh|powershell|cmd|eval|source|\.|(python|pypy|ruby|perl|php|lua)[\d.]*|py|node|nodejs|deno|bun|tsx|ts-node|rscript|osascript|java|[gmn]?awk)$/;

/** They start a command that the shell reader doesn't follow. */
const LAUNCHERS = [
  ...["npx", "pnpx", "bunx", "uvx", "pipx run", "uv run", "poetry run", "pipenv run", "conda run"],
  ...["npm exec", "pnpm exec", "pnpm dlx", "yarn exec", "yarn dlx", "bundle exec"],
  ...[
    "docker run",
    "docker exec",
    "podman run",
    "podman exec",
    "kubectl exec",
    "ssh",
    "su",
    "chroot",
    "parallel",
  ],
];

function programOf(command: string): string {
  return baseName(wordsOf(command)?.[0]?.text ?? "");
}

/** For an entry that starts with a wrapper: the command inside, if any, and whether the wrapper needs an allow itself. */
export function wrapperIn(entry: string): { name: string; inner: string; isCommand: boolean } | undefined {
  const name = programOf(entry);
  const wrapper = WRAPPERS.get(name);
  if (!wrapper) return undefined;
  const words = (wordsOf(entry) ?? []).map(({ text }) => literal(text));
  const { flags, command } = unwrap(wrapper, words);
  // As in `command -v`, it starts nothing.
  if (["help", "version", ...(wrapper.idle?.split(" ") ?? [])].some((flag) => flags.has(flag)))
    return undefined;
  return { name, inner: commandId(command), isCommand: wrapper.isCommand === true };
}

/** Whether a command is an interpreter or a wrapper, which runs whatever its caller chooses. */
export function runsUnseenCode(command: string): boolean {
  return (
    INTERPRETER.test(programOf(command)) ||
    wrapperIn(command) !== undefined ||
    commandMatcher(LAUNCHERS, true, true).test(command)
  );
}

/** Whether an entry of `commands` names such a program, and leaves open what it runs. */
export function runsAnyCode(entry: string): boolean {
  const [, ...rest] = (wordsOf(entry) ?? []).map(({ text }) => text);
  if (rest.some((word) => /^(--version|--help|-V)$/.test(word))) return false;
  const start = [programOf(entry), ...rest.filter((word) => !word.startsWith("-"))].join(" ");
  return INTERPRETER.test(start) || LAUNCHERS.includes(start);
}
