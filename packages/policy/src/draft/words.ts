// The words that the guesses go by. "_" joins the words of a phrase.

const list = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

export const READS = list(`
  get list ls search find read cat show view describe lookup look_up inspect retrieve fetch count query grep
  browse peek head tail stat tree diff compare explain whoami exists summarize summarise analyze analyse`);

/** Verbs that read only where the description starts with one too. */
export const MAY_READ = list("check download preview validate");
/** Names with no verb, which read where the description starts with a read. */
export const REPORTS = list("status info history log logs stats details overview summary health");

/** Words that mean a change wherever they stand in a name, by their action. */
export const CHANGES = {
  delete: list("delete del remove rm drop destroy purge erase wipe truncate prune unlink uninstall"),
  send: list("send publish notify invite tweet retweet"),
  execute: list("exec execute eval evaluate spawn invoke"),
  write: list(`
    create add update upsert insert append prepend put set unset write edit modify replace rename move mv cp
    save upload attach detach clear reset revoke rotate enable disable cancel approve reject assign unassign
    apply install restart kill terminate restore revert subscribe unsubscribe toggle mark rebuild regenerate
    increment decrement pop dequeue consume acknowledge ack mkdir touch reorder overwrite unarchive`),
};

/** Words that mean a change as a name's first verb, and are nouns after one, as in `get_merge_request`. */
export const LEADING_CHANGES = {
  delete: list("trash"),
  send: list("post reply comment forward share message email broadcast submit react"),
  execute: list("run call trigger launch start stop deploy build"),
  write: list(`
    merge push pull commit checkout check_out check_in clone fork copy duplicate patch archive close reopen
    complete lock unlock pin unpin star follow join leave schedule book pay refund charge transfer buy sell
    import sync refresh register login logout connect disconnect grant store change switch click press fill
    pause resume retry repair fix flush claim accept decline dismiss block ban mute snooze init generate export
    authorize allow permit deny resolve check_off`),
};

/** Leading words that a server's `readOnlyHint` outweighs, as in `run_report`. */
export const MILD = list("run call build generate pull export resolve");

export const CONJUNCTIONS = list("and or then");

/** What a tool that reads it would give away. */
export const SECRETS = list(`
  env envs dotenv environment environment_variables secret secrets credential credentials password passwords
  token tokens api_key api_keys apikey access_key access_keys private_key ssh_key signing_key service_key
  connection_string connection_uri kubeconfig cookie cookies otp totp config_vars
  project_variable project_variables group_variable group_variables pipeline_variables ci_variables`);
export const NO_SECRETS = list(`
  count_tokens token_count token_usage token_price token_prices token_balance token_balances token_info
  design_tokens secret_scanning`);

/** Arguments that choose what a tool does. */
export const OPERATIONS = list("operation op action method command cmd subcommand verb http_method");
/** These choose it only if one of their values is a change. */
export const MODES = list("mode type kind");

/** Flags that make a read change something. */
export const EFFECTS = list(`
  create delete remove save write mark clear reset fix autofix auto_fix apply upload send overwrite install
  consume acknowledge ack purge`);

/** Arguments, and languages, in which a read can be told to do anything. */
export const PROGRAMS = list(
  "script javascript js function pipeline mutation statement cypher graphql command cmd",
);
export const LANGUAGES = list("graphql cypher gremlin sparql javascript mutation mutations");

export const SEARCHES = list("search find grep rg ripgrep count_matches");
/** Tools that print from the files below a folder, whatever else their names say. */
export const PRINTS_FILES = list(`
  grep rg ripgrep count_matches search_code code_search search_blobs in_files pack concat codebase`);
export const CONTENTS = list("content contents code text lines line regex within inside grep ripgrep");
export const FILES = list("file files code codebase source blobs");
export const MOVES = list("move rename mv copy cp");
export const UPLOADS = list("upload uploads uploaded attach attaches attachment attachments");

/** In an argument's name, these mark a place that the tool writes to. */
export const OUTPUTS = list("output out save dest destination download export");

export const PATHS = list(`
  path paths file files filename filenames filepath filepaths file_name file_names dir dirs directory directories
  folder folders cwd root workdir`);
/** Paths only where the description or the tool says so. */
export const PLACES = list("source sources src destination destinations dest target targets from to");
/** A path of these kinds is no file's. */
export const NO_FILES = list("json_path jsonpath x_path xpath key_path field_path return_path property_path");
/** In a description, these show that a path is part of an address. */
export const ROUTES = list("api endpoint url route cookie");
export const URLS = list("url urls uri uris href hrefs");
export const RECIPIENTS = list("to cc bcc recipient recipients attendee attendees invitees");
export const ADDRESSES = list("email emails email_address email_addresses");
/** Whoever these name gets nothing from the call. */
export const SENDERS = list("from sender reply author committer");
export const MAIL = list("email emails mail gmail smtp");

/** Beside an argument with one of these, a path is in the server's own world. */
export const REMOTE_ARGUMENTS = list(`
  owner bucket host hostname vault container pod sandbox project_id repo_id repository_id repo_slug drive_id site_id`);
export const REMOTE_SERVERS = list(`
  vault obsidian bucket s3 dropbox drive onedrive sharepoint webdav nextcloud ftp sftp ssh sandbox container
  github gitlab bitbucket gitea`);
export const LOCAL = list("local locally absolute disk filesystem file_system");

/** What follows a type in the name of an argument that identifies one. */
export const ID_ENDINGS = list("id ids gid gids iid iids uid uuid sid key keys slug slugs identifier arn");
/** These identify only a type that is known, unlike `first_name` or `page_number`. */
export const NAME_ENDINGS = list("name names number numbers ref any all in");
/** Objects that only hold a tool's arguments. */
export const WRAPPERS = list(
  "item param parameter input arg argument data request body option payload update",
);
export const QUALIFIERS = list(
  "a an the source src target dest destination parent from to new old current default",
);

/** Types that an argument names even with no ending, and that hold other things. */
export const KINDS = list(`
  project repo organization workspace team channel board database table collection bucket namespace cluster
  index vault branch container pod host account calendar space dataset issue pull_request merge_request user
  label tag sheet queue topic`);
/** An id of one of these is no resource. */
export const NO_KINDS = list(`
  api access secret private public idempotency sort order_by cache partition request correlation trace content
  page_token encryption session license auth ssh after before cursor next`);
/** With no id's ending these count or describe things, though some tool may take an id of one. */
export const NO_IDS = list(`
  page field status state type message comment text file format version filter note order time query search
  prompt property post summary`);

export const SYNONYMS: Readonly<Record<string, string>> = {
  repository: "repo",
  org: "organization",
  organisation: "organization",
  db: "database",
  proj: "project",
  pr: "pull_request",
  pull: "pull_request",
  assignee: "user",
  follower: "user",
};

/** A name or a text in lower case, with "_" between words. */
export function wordsOf(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/[^A-Za-z\d]+/g, "_")
    .toLowerCase();
}

export const split = (words: string): string[] => words.split("_").filter(Boolean);

/** Whether one of the words, or two in a row, is in the list. */
export function says(words: string, among: ReadonlySet<string>): boolean {
  return split(words).some((word, at, all) => among.has(word) || among.has(`${word}_${all[at + 1]}`));
}

export function endsIn(words: string, among: ReadonlySet<string>): boolean {
  return [1, 2].some((count) => among.has(split(words).slice(-count).join("_")));
}

export function singular(word: string): string {
  if (/(ss|us|is|alias|series)$/.test(word)) return word;
  return word.replace(/ies$/, "y").replace(/(?<=ch|sh|ss|x|tus)es$|s$/, "");
}
