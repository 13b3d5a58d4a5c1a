import type { Command, Option } from "commander";
import { commandTree, everyCommand } from "./command-tree.ts";

const GENERATED = /(?<=<!-- commands[^\n]*-->\n).*(?=<!-- \/commands -->)/s;

/** The page, with the part between its markers written from the command's own tree. */
export function withCliReference(page: string): string {
  if (!GENERATED.test(page))
    throw new Error("The page needs <!-- commands --> and <!-- /commands --> lines.");
  return page.replace(GENERATED, () => reference(commandTree()));
}

/** Flags that are listed once, under a name, since several commands take them all. */
interface FlagSet {
  name: string;
  options: Option[];
}

/** Each set is the listed flags, as the command that is named first has them. */
const SETS: Record<string, [command: string, flags: string]> = {
  COMMON: ["grant list", "--db --db-prefix --url --json"],
  PAGE: ["grant list", "--limit --cursor --newest"],
  LISTEN: [
    "serve",
    "--host --public-url --allow-origin --max-body --webhook --webhook-format --webhook-summary",
  ],
  SESSION: ["authz check", "--session --secret"],
  REQUEST: [
    "authz check",
    "--action --namespace --resource-type --resource-id --attribute --tool --context --context-json",
  ],
  EVENTS: [
    "audit list",
    "--type --code --session --principal --client --subagent --tool --action --namespace --grant-id --since --until",
  ],
  ANSWER: ["grant deny", "--grant-id --actor --note"],
  HOLDER: ["role assign", "--principal --group --team"],
  TERM: ["role assign", "--ttl --expires-at"],
  ROLES: ["role assign", "--policy"],
};

function reference(program: Command): string {
  const leaves = everyCommand(program).filter((command) => command.commands.length === 0);
  const sets = flagSets(leaves);
  return [
    "",
    "| Command | Does | Flags |",
    "|---|---|---|",
    ...leaves.map((command) => row(command, sets)),
    "",
    "### Shared flags",
    "",
    "| Name | Flags |",
    "|---|---|",
    ...sets.map(({ name, options }) => `| ${name} | ${options.map(describe).join(", ")} |`),
    "",
    "",
  ].join("\n");
}

function flagSets(leaves: Command[]): FlagSet[] {
  return Object.entries(SETS).map(([name, [path, longs]]) => {
    const all = leaves.find((command) => pathOf(command) === path)?.options;
    const options = longs.split(" ").map((long) => {
      const option = all?.find((each) => each.long === long);
      if (!option) throw new Error(`The set ${name} lists ${long}, which "${path}" doesn't take.`);
      return option;
    });
    return { name, options };
  });
}

function pathOf(command: Command): string {
  return command.parent?.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name();
}

function row(command: Command, sets: FlagSet[]): string {
  const has = (options: readonly Option[], { flags, description }: Option): boolean =>
    options.some((each) => each.flags === flags && each.description === description);
  // COMMON is never named, since each command takes those of its flags that apply.
  const used = sets.filter(
    (set) => set.name === "COMMON" || set.options.every((each) => has(command.options, each)),
  );
  const own = command.options.filter(
    (option) => !option.hidden && !used.some((set) => has(set.options, option)),
  );
  const flags = [...own.map(describe), ...used.map(({ name }) => name).filter((name) => name !== "COMMON")];
  const usage = `${pathOf(command)} ${command.usage()}`.replace(" [options]", "");
  return `| ${code(usage)} | ${text(command.description())} | ${flags.join(", ")} |`;
}

/** A flag's value says what it is for, so only its default is added. A switch has its description. */
function describe(option: Option): string {
  const { description, defaultValue, argChoices } = option;
  if (!option.required && !option.optional) return `${nameOf(option)} (${text(description)})`;
  const given = ["string", "number"].includes(typeof defaultValue) ? `default: ${defaultValue}` : undefined;
  const note = given ?? /(?<=\()default: [^)]*/.exec(description)?.[0] ?? argChoices?.join(" or ");
  return note ? `${nameOf(option)} (${text(note)})` : nameOf(option);
}

function nameOf({ flags, mandatory }: Option): string {
  return mandatory ? `**${code(flags)}**` : code(flags);
}

function code(value: string): string {
  return `\`${value.replaceAll("|", "\\|")}\``;
}

function text(value: string): string {
  return value.replace(/[|<*]/g, "\\$&").replaceAll("\n", " ");
}
