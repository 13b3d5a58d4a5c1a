import { atMost, each, type Invocation, type Program, type Table } from "../program.ts";

function reads(flags = "", more: Program = {}): Program {
  return { flags, readOnly: "listed", operands: "text*", ...more };
}

/** A package by its name. A URL, a folder or a repository would be fetched, and perhaps built. */
const byName = each(/^(?:@[\w.-]+\/)?\w[\w.-]*(?:@[\w.^~*-]+)?$/);
const SCRIPT: Program = { operands: "text read*" };
/** A test runner reads the files that it is given, and changes none of them. */
const TESTS: Program = { operands: "read*" };
const EXEC: Program = { stops: true, runs: true };
const PACKAGES: Program = { unordered: true };
const INSTALLING = `!g|global !D|save-dev|dev !E|save-exact|exact !O|save-optional !P|save-prod !f|force !y|yes
  !ignore-scripts !frozen-lockfile !dry-run !offline !prefer-offline !registry= !tag= !access= !otp=`;
const SETTING = reads("", {
  provided: (call) => call.operands.length > 0 && each(/^(?:registry|prefix|cache)$/)(call),
});

const NPM: Program = {
  flags: `${INSTALLING} g|global C|prefix=name w|workspace= workspaces|ws include-workspace-root s|silent q|quiet
    loglevel= json l|long p|parseable depth= a|all omit= include= prod|production color? no-color if-present !no-save
    !legacy-peer-deps !no-audit !no-fund !cache= !!script-shell= !!node-options= !!userconfig=read !!globalconfig=read
    !!shell= !!git= !!editor= !!browser= !!viewer= !!init-module= !!onload-script=`,
  implicit: "run",
  version: "-v",
  sub: {
    "install|i|add|in|ins|inst|insta|instal|isnt|isnta|isntal|isntall": PACKAGES,
    "ci|clean-install|ic|install-clean|isntall-clean": {},
    "install-test|it": {},
    "uninstall|un|unlink|remove|rm|r": PACKAGES,
    "update|up|upgrade|udpate": PACKAGES,
    "test|t|tst": TESTS,
    "run|run-script|rum|urn": { ...SCRIPT, readOnly: "listed", provided: atMost(0) },
    "exec|x": { ...EXEC, flags: "package= !!c|call=" },
    "init|create|innit": {},
    "link|ln": {},
    "rebuild|rb": {},
    "login|adduser|add-user": {},
    publish: {},
    unpublish: {},
    start: {},
    "ls|list|ll|la": reads(),
    "view|info|show|v": reads("", { provided: byName }),
    "explain|why": reads(),
    outdated: reads(),
    root: reads(),
    prefix: reads(),
    audit: reads("audit-level=", { provided: atMost(0) }),
    pkg: { sub: { get: reads() } },
    "config|c": { sub: { get: SETTING } },
  },
};

const PNPM: Program = {
  flags: `${INSTALLING} F|filter= C|dir=name w|workspace-root r|recursive s|silent reporter= json long depth= prod
    parallel stream if-present !!config.script-shell= !!script-shell= !!config.node-options= !!node-options=`,
  implicit: "run",
  version: "-v",
  sub: {
    "install|i": PACKAGES,
    add: PACKAGES,
    "remove|rm|uninstall|un": PACKAGES,
    "update|up|upgrade": PACKAGES,
    "test|t|tst": TESTS,
    "run|run-script": { ...SCRIPT, stops: true },
    exec: EXEC,
    dlx: EXEC,
    publish: {},
    "list|ls|ll": reads(),
    why: reads(),
    outdated: reads(),
    root: reads(),
  },
};

const PIP: Program = {
  flags: `q|quiet v|verbose no-color disable-pip-version-check no-cache-dir isolated no-input !proxy= !timeout= !retries=
    !cache-dir= !log=write !!python=`,
  version: "-V",
  sub: {
    install: {
      flags:
        "r|requirement=read c|constraint=read e|editable=name U|upgrade user i|index-url= t|target=write",
      unordered: true,
    },
    uninstall: { flags: "y|yes r|requirement=read", unordered: true },
    list: reads("o|outdated u|uptodate e|editable l|local user format= not-required"),
    show: reads("f|files"),
    freeze: reads("all l|local user exclude-editable"),
    check: reads(),
  },
};

/** A variable on make's command line ends up in a shell's. */
function makeOverrides({ operands }: Invocation): string[] {
  const isRisky = (text: string): boolean =>
    /^(?:\.?SHELL\w*|MAKE\w*|CC|CXX|LD\w*|PATH)=/.test(text) || !/^\w+=[\w./,:=+ -]*$/.test(text);
  return operands.some(({ text }) => text.includes("=") && isRisky(text)) ? ["eval"] : [];
}

/** Runtimes, package managers and build tools. */
export const LANGUAGES: Table = {
  node: {
    flags: `e|eval=last p|print=last c|check test watch env-file=read no-warnings enable-source-maps trace-warnings
      max-old-space-size? experimental-strip-types experimental-vm-modules input-type= !!r|require=read !!import=read
      !!loader|experimental-loader=read !!inspect? !!inspect-brk?`,
    style: "exact",
    stops: true,
    version: "-v",
  },
  npm: NPM,
  "npx|bunx|pnpx|uvx": {
    ...EXEC,
    flags: "y|yes no no-install q|quiet !!p|package|from= !!c|call= !!node-options= !!script-shell=",
    style: "exact",
  },
  pnpm: PNPM,
  yarn: {
    flags: `${INSTALLING} cwd=name s|silent json depth= pattern= !!use-yarnrc=read`,
    implicit: "run",
    style: "exact",
    version: "-v",
    sub: {
      install: {},
      add: PACKAGES,
      remove: PACKAGES,
      "upgrade|up": PACKAGES,
      run: SCRIPT,
      exec: EXEC,
      dlx: EXEC,
      publish: {},
      list: reads(),
      why: reads(),
    },
  },
  bun: {
    flags: `${INSTALLING} cwd=name F|filter= silent watch e|eval=last !!r|preload=read`,
    implicit: "run",
    style: "exact",
    version: "-v",
    sub: {
      "install|i": PACKAGES,
      "add|a": PACKAGES,
      "remove|rm": PACKAGES,
      run: {},
      test: TESTS,
      x: EXEC,
      publish: {},
    },
  },
  tsc: {
    flags: "noEmit p|project=read b|build w|watch pretty skipLibCheck strict incremental outDir=write",
    style: "words",
    version: "-v",
  },
  python: {
    flags: "c=last m=last u B E I O s S q v b W= X= !!i",
    style: "exact",
    stops: true,
    version: "-V",
    when: { m: { runs: true } },
  },
  pytest: {
    ...TESTS,
    flags: "k= m= x|exitfirst v|verbose q|quiet s r= n= tb= maxfail= p= c=read",
    style: "exact",
  },
  pip: PIP,
  uv: {
    flags: "q|quiet v|verbose offline directory=folder project=name !python=",
    style: "exact",
    sub: {
      run: { ...EXEC, flags: "frozen locked no-sync extra= group= env-file=read !!with=" },
      pip: PIP,
      add: PACKAGES,
      remove: PACKAGES,
      sync: {},
      publish: {},
    },
  },
  "poetry|pipenv|pdm|pipx": {
    flags: "C|directory=name q|quiet v|verbose",
    style: "exact",
    sub: { run: EXEC, add: PACKAGES, install: PACKAGES, publish: {} },
  },
  "bundle|bundler": { sub: { "exec|e": EXEC, "install|i": {} }, version: "-v" },
  ruby: {
    flags: "e=last w c n p i? I= !!r=",
    stops: true,
    version: "-v",
    when: { i: { operands: "edit*" } },
  },
  perl: {
    flags: "e|E= w c n p a l i? 0? F? I= !!M? !!m?",
    stops: true,
    version: "-v",
    when: { i: { operands: "edit*" } },
  },
  php: { flags: "r=last l !!f=read !!d= !!c=read", stops: true, version: "-v" },
  cargo: {
    flags: `q|quiet v|verbose color= locked offline frozen p|package= manifest-path=name workspace F|features= all-features
      no-default-features !r|release !target= !all-targets !j|jobs= !+ !C=folder !!config= !!Z=`,
    style: "exact",
    version: "-V",
    sub: {
      "build|b": {},
      "check|c": {},
      "test|t": TESTS,
      "run|r": {},
      "doc|d": {},
      "remove|rm": PACKAGES,
      add: PACKAGES,
      install: PACKAGES,
      publish: { flags: "n|dry-run" },
      fmt: { flags: "check all" },
      version: reads(),
      "locate-project": reads("message-format="),
      // Without one of these flags, they may write Cargo.lock.
      tree: {
        flags: "i|invert= d|duplicates e|edges= depth=",
        when: { "locked|frozen": { readOnly: "listed" } },
      },
      metadata: {
        flags: "no-deps format-version=",
        when: { "no-deps|locked|frozen": { readOnly: "listed" } },
      },
    },
  },
  go: {
    flags: "C=folder v json tags= !x !race !o=write !mod= !!exec= !!toolexec= !!vettool= !!overlay=read",
    style: "words",
    version: false,
    sub: {
      version: reads("m"),
      env: reads("!w !u", {
        provided: (call) =>
          call.operands.length > 0 &&
          each(/^GO(?:PATH|ROOT|OS|ARCH|BIN|MOD|MODCACHE|CACHE|VERSION|FLAGS)$/)(call),
      }),
      list: reads("m f= deps e test u versions"),
      doc: reads("all short src u c"),
      mod: { sub: { graph: reads(), why: reads("m"), tidy: {} } },
      test: { ...TESTS, flags: "run= count= timeout= bench= cover short coverprofile=write" },
      get: PACKAGES,
      install: PACKAGES,
    },
  },
  gofmt: {
    flags: "l d s e !w",
    style: "words",
    readOnly: "listed",
    version: false,
    when: { w: { operands: "edit*" } },
  },
  make: {
    flags: `C|directory=folder j|jobs? k|keep-going s|silent|quiet n|dry-run|just-print|recon B|always-make
      i|ignore-errors w no-print-directory !!f|file|makefile=read !!E|eval= !!I|include-dir=`,
    operands: "text*",
    unordered: true,
    version: "-v",
    implies: makeOverrides,
  },
  "mvn|mvnw|gradle|gradlew|rake": { unordered: true, version: "-v" },
  "java|javac": { style: "words", stops: true, version: "-version" },
  "rustc|rustup": { version: "-V" },
  "deno|dotnet|swift|gcc|g++|cc|clang|cmake|ninja|gem|composer|conda|corepack|eslint|prettier|biome|vite|vitest|jest":
    {},
  "ruff|black|mypy|flake8|psql|mysql|sqlite3|redis-cli|ffmpeg|shellcheck": {},
  openssl: { version: "version" },
};
