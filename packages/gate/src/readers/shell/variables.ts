const names = (list: string): RegExp => new RegExp(`^(?:${list.trim().split(/\s+/).join("|")})$`);

/** Programs read these, and none names code to load, a file to write or a host to reach. */
const HARMLESS = names(`
  CI NODE_ENV APP_ENV RAILS_ENV RACK_ENV MIX_ENV FLASK_ENV DEBUG VERBOSE QUIET LOG_LEVEL LOGLEVEL PORT TZ
  LANG LANGUAGE LC_(?:ALL|COLLATE|CTYPE|MESSAGES|MONETARY|NUMERIC|TIME) TERM COLORTERM COLUMNS LINES
  NO_COLOR FORCE_COLOR CLICOLOR CLICOLOR_FORCE CARGO_TERM_COLOR PY_COLORS DEBIAN_FRONTEND DO_NOT_TRACK
  NODE_NO_WARNINGS NODE_DISABLE_COLORS NODE_DEBUG NEXT_TELEMETRY_DISABLED NO_UPDATE_NOTIFIER HEADLESS
  PYTHONUNBUFFERED PYTHONDONTWRITEBYTECODE PYTHONHASHSEED PYTHONUTF8 PYTHONFAULTHANDLER
  RUST_BACKTRACE RUST_LOG RUST_TEST_THREADS CARGO_INCREMENTAL CGO_ENABLED GOOS GOARCH GOMAXPROCS
  OMP_NUM_THREADS CUDA_VISIBLE_DEVICES SOURCE_DATE_EPOCH GIT_TERMINAL_PROMPT GIT_OPTIONAL_LOCKS
`);
/** Setting one of these to `cat` or to nothing turns a pager off. */
const PAGERS = names("PAGER GIT_PAGER GH_PAGER AWS_PAGER MANPAGER SYSTEMD_PAGER");

/** Names that scripts use for themselves. An environment's names are in upper case, so most of these aren't. */
const ORDINARY = names(`
  _ _?[a-z]\\w* [A-Z]\\d? REPLY
  (?:(?:SRC|SOURCE|OUT|OUTPUT|IN|INPUT|DEST|TEST|BASE|ROOT|PROJECT|REPO|SCRIPT|WORK|CURRENT|OLD|NEW|MY)_)?(?:FILE|DIR|NAME|BRANCH|COUNT)S?
  SRC DEST DST OUT OUTPUT INPUT ROOT BASE REPO TARGET PATTERN QUERY MSG MESSAGE LINE NUM TOTAL RESULT STATUS
  START END SHA HASH COMMIT TAG VERSION DATE NOW PID ID URL PKG CHANGED RC EXIT_CODE FOO BAR BAZ
`);
/** The names in lower case that a program, bash or zsh acts on. */
const SPECIAL = names(`
  \\w*_proxy (?:npm|pnpm|yarn|rvm)_\\w* auto_resume histchars
  path cdpath fpath manpath module_path mailpath argv prompt psvar watch options commands functions aliases
  [gs]aliases nameddirs dirstack \\w*_functions
`);

/**
 * Whether setting a variable leaves every command meaning what it says. One that is not exported
 * reaches a program only if the environment has it already.
 */
export function isHarmless(name: string, isExported: boolean, value?: string): boolean {
  if (HARMLESS.test(name)) return true;
  if (PAGERS.test(name)) return value === "" || value === "cat";
  return !isExported && ORDINARY.test(name) && !SPECIAL.test(name);
}
