import type { ListedTool, ReaderMapping } from "@autent/gate";
import { type Argument, descriptionOf, isText } from "./arguments.ts";
import { wordsOf } from "./words.ts";

export interface ReaderGuess {
  requests: ReaderMapping[];
  /** The arguments that those requests account for. */
  taken: string[];
  unread: string[];
  lacksDialect: boolean;
}

/** Matches whole words, in text that has "_" between them. */
const word = (choices: string): RegExp => new RegExp(`(^|_)(${choices})(_|$)`);

const COMMAND = /^((shell|bash|terminal|cli|ssh|powershell)_)?(command|cmd|command_?line|cmdline)s?$/;
/** Names that are a command or a statement only where the tool says so. */
const MAYBE_COMMAND = /^(script|code|input)$/;
const SQL = /^((raw_)?sql(_(query|queries|statements?|text|string|command|script))?|ddl)$/;
const MAYBE_SQL = /^(query|queries|q|(statement|stmt|command|script)s?)$/;

const SAYS_SHELL = word("shell|bash|zsh|sh|terminal|powershell|pwsh");
const SAYS_RUN = word("run|runs|exec|execute|executes|command|commands|cmd|process|spawn|ssh|cli");
const SAYS_POWERSHELL = word("power_?shell|pwsh");
const SAYS_SQL = word("sql|postgres|postgresql|mysql|sqlite|mariadb|select_(query|statement)");
const SAYS_PROSE = word("natural_language|plain_english");

const DIALECTS = {
  postgres: word("postgres|postgre_?sql|pg|psql|pglite|supabase|neon"),
  mysql: word("mysql|my_sql|mariadb|maria_db"),
  sqlite: word("sqlite3?|libsql|turso"),
} as const;
/** It takes only text that no dialect could read in another way. */
const CAUTIOUS = "mysql";

const FOLDER = /^(cwd|(work|working|current|current_working)_?(dir|directory|folder)|dir|directory)$/;
const REMARK = /^(description|explanation|reason|justification)$/;
const STEERS_COMMAND =
  /^(args|arguments|argv|flags|env|envs|environment|env_vars|environment_variables|stdin|input|shell|interpreter)$/;

/** Maps the arguments that plainly hold a shell command or SQL. `about` is what is known of the server. */
export function proposeReaders(tool: ListedTool, all: readonly Argument[], about: string): ReaderGuess {
  const guess: ReaderGuess = { requests: [], taken: [], unread: [], lacksDialect: false };
  const ignore = [...new Set(all.filter(({ path }) => REMARK.test(path)).map(({ path }) => path))];
  for (const argument of all) {
    const { path, words, description, certain, nameable } = argument;
    if (!isText(argument) || guess.taken.includes(path)) continue;
    const said = wordsOf([tool.name, descriptionOf(tool), description].join(" "));
    const language = languageOf(words, said, wordsOf(tool.name), wordsOf(about));
    if (!language) continue;
    guess.taken.push(path);
    // A list under a name in the singular holds the words of one command.
    if (!nameable || (path.endsWith("[]") && !words.endsWith("s") && language === "shell")) {
      guess.unread.push(path);
      continue;
    }
    const source = { arg: path, ...(!certain && { optional: true }) };
    const more = ignore.length > 0 ? { ignore } : {};
    if (language === "sql") {
      const dialect = dialectIn(said) ?? dialectIn(wordsOf(about));
      guess.lacksDialect ||= dialect === undefined;
      guess.requests.push({ resource: { as: dialect ?? CAUTIOUS, ...source }, ...more });
      continue;
    }
    const beside = all.filter((other) => other.path !== path && parentOf(other.path) === parentOf(path));
    const cwd = beside.find((each) => FOLDER.test(each.words) && isText(each) && each.nameable)?.path;
    const as = SAYS_POWERSHELL.test(said) && !word("bash").test(said) ? "powershell" : "shell";
    const folder = cwd === undefined || cwd.includes("[]") ? {} : { cwd, asGiven: true };
    guess.requests.push({ resource: { as, ...source, ...folder }, ...more });
    if (folder.cwd) guess.taken.push(folder.cwd);
    guess.unread.push(...beside.filter((each) => STEERS_COMMAND.test(each.words)).map((each) => each.path));
  }
  return { ...guess, unread: [...new Set(guess.unread.map((path) => path.replace(/(\[\])+$/, "")))] };
}

function languageOf(name: string, said: string, tool: string, server: string): "shell" | "sql" | undefined {
  if (SQL.test(name)) return "sql";
  if (COMMAND.test(name) && SAYS_SHELL.test(`${said}_${name}`)) return "shell";
  const runsOnDatabase = dialectIn(server) !== undefined && word("query|execute|exec|run").test(tool);
  if (MAYBE_SQL.test(name) && (SAYS_SQL.test(said) || runsOnDatabase) && !SAYS_PROSE.test(said)) return "sql";
  const isCommand = COMMAND.test(name)
    ? SAYS_RUN.test(said)
    : MAYBE_COMMAND.test(name) && SAYS_SHELL.test(tool);
  return isCommand ? "shell" : undefined;
}

/** Undefined where none is named, or several. */
function dialectIn(words: string): keyof typeof DIALECTS | undefined {
  const named = (Object.keys(DIALECTS) as (keyof typeof DIALECTS)[]).filter((name) =>
    DIALECTS[name].test(words),
  );
  return named.length === 1 ? named[0] : undefined;
}

function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf(".") + 1);
}
