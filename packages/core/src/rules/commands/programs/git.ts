import { atMost, each, has, type Invocation, type Output, type Program, type Table } from "../program.ts";

const DIFFS = `p|u|patch s|no-patch U|unified? stat? stat-width= numstat shortstat dirstat? summary compact-summary raw
  name-only name-status patch-with-stat z color? no-color color-words? word-diff? word-diff-regex= color-moved? check
  w|ignore-all-space b|ignore-space-change ignore-space-at-eol ignore-cr-at-eol ignore-blank-lines M|find-renames?
  C|find-copies? B|break-rewrites? no-renames diff-filter= S= G= pickaxe-regex pickaxe-all R a|text binary full-index
  abbrev? W|function-context minimal patience histogram diff-algorithm= relative? no-prefix src-prefix= dst-prefix=
  exit-code quiet no-ext-diff no-textconv submodule? ignore-submodules? inter-hunk-context= r t m c cc root
  no-commit-id !output=write !ext-diff`;
const COMMITS = `# n|max-count= skip= since|after= until|before= author= committer= grep= all-match invert-grep
  i|regexp-ignore-case E|extended-regexp F|fixed-strings P|perl-regexp all branches? tags? remotes? not merges no-merges
  first-parent ancestry-path? full-history simplify-by-decoration left-right left-only right-only cherry cherry-pick
  cherry-mark boundary reverse topo-order date-order author-date-order no-walk? g|walk-reflogs oneline pretty? format?
  date= relative-date graph decorate? no-decorate abbrev-commit no-abbrev-commit no-abbrev parents children source follow
  count objects max-parents? min-parents? no-notes notes? use-mailmap diff-merges= exclude= merge`;
const REFS =
  "contains? no-contains? merged? no-merged? points-at= sort= format= color? no-color column? no-column i|ignore-case";

function reads(flags: string, more: Program = {}): Program {
  return { flags, readOnly: "listed", operands: "name*", ...more };
}

/** With a name, `branch` and `tag` make one, unless a flag says to list. */
function lists(call: Invocation): boolean {
  return call.operands.length === 0 || has(call, "list|contains|no-contains|merged|no-merged|points-at");
}

/** One key, with no value to give it. A key that is meant for a credential is left out. */
function readsSetting(call: Invocation): boolean {
  const [first, ...rest] = call.operands;
  if (has(call, "l") || first?.text === "list") return call.operands.length === (has(call, "l") ? 0 : 1);
  const operands = first?.text === "get" ? rest : call.operands;
  const isKey = has(call, "get-regexp") || /^\w[\w-]*\../.test(operands[0]?.text ?? "");
  return (
    operands.length === 1 &&
    isKey &&
    each(/^(?!.*(?:token|pass|secret|header|apikey))/i)({ ...call, operands })
  );
}

/** `rev-parse` prints back what it doesn't take for a revision. */
function revisionOutput(call: Invocation): Output {
  if (call.flags.some(({ kind }) => !kind || kind.takes === "=") || call.flagsEnd < call.words.length)
    return "text";
  return has(call, "verify|short") ||
    each(/^(?:HEAD|@|main|master|origin\/[\w/-]+)(?:[~^]\d*|@?\{\w+\})*$/)(call)
    ? "value"
    : "text";
}

const NAMES_ONLY: Program["when"] = {
  "name-only|name-status|stat|numstat|shortstat|quiet": { operands: "name*", search: false },
  "name-only": { output: "names" },
  "p|U|patch-with-stat|c|cc|word-diff|color-words|W|binary|check": { operands: "revision*", output: "text" },
};
const LOG = reads(`${DIFFS} ${COMMITS} L=revision`, {
  when: {
    "p|U|patch-with-stat|c|cc|word-diff|color-words|W|binary|check|diff-merges": { operands: "revision*" },
  },
});
const DIFF = reads(`${DIFFS} cached|staged merge-base no-index`, {
  operands: "revision*",
  when: { "no-index": { operands: "read*", search: {} }, ...NAMES_ONLY },
});
const TRANSFER = "q|quiet v|verbose all tags no-tags progress !!upload-pack=";
const MERGING =
  "s|strategy= X|strategy-option= S|gpg-sign? abort continue skip quit no-edit no-verify q|quiet";
const SIGNED = "S|gpg-sign? no-gpg-sign s|signoff";

const READING: Table = {
  status:
    reads(`s|short b|branch porcelain? long v|verbose u|untracked-files? ignored? ignore-submodules? z show-stash
    column? ahead-behind no-ahead-behind renames no-renames`),
  log: LOG,
  whatchanged: LOG,
  "rev-list": LOG,
  show: reads(`${DIFFS} ${COMMITS}`, { operands: "revision*" }),
  diff: DIFF,
  "diff-tree": DIFF,
  "diff-index": DIFF,
  "diff-files": DIFF,
  "range-diff": reads(DIFFS),
  shortlog: reads(`${COMMITS} s|summary n|numbered e|email c group=`),
  "blame|annotate": reads(
    "L= w M? C? e|show-email s l t p|porcelain line-porcelain f n b c date= since= abbrev? root ignore-rev= contents=read",
    { operands: "read*" },
  ),
  grep: reads(
    `e= f=read n|line-number i|ignore-case w|word-regexp v|invert-match l|files-with-matches|name-only L c|count h H I a
    E|extended-regexp F|fixed-strings P|perl-regexp G o|only-matching q|quiet z A|after-context= B|before-context=
    C|context= # p|show-function W|function-context m|max-count= max-depth= and or not all-match cached untracked
    no-index no-exclude-standard recurse-submodules full-name heading break column color? no-color r
    !!O|open-files-in-pager?`,
    {
      operands: "text revision*",
      search: { obeysIgnoreFiles: true },
      when: {
        "e|f": { operands: "revision*" },
        "no-index|no-exclude-standard": { search: { obeysIgnoreFiles: false } },
        "l|L": { output: "names" },
      },
    },
  ),
  "rev-parse": reads(
    `short? verify q|quiet abbrev-ref? symbolic symbolic-full-name show-toplevel show-prefix show-cdup git-dir
    git-common-dir absolute-git-dir is-inside-work-tree is-inside-git-dir is-bare-repository is-shallow-repository
    all branches? tags? remotes? git-path= path-format? show-superproject-working-tree`,
    { output: revisionOutput },
  ),
  "merge-base": reads("a|all is-ancestor fork-point octopus independent", { output: "value" }),
  describe: reads("tags all always long abbrev? dirty? exact-match contains first-parent match= exclude=", {
    output: "value",
  }),
  "ls-files": reads(
    `c|cached d|deleted m|modified o|others i|ignored s|stage u|unmerged z t v x|exclude= exclude-standard directory
    error-unmatch full-name recurse-submodules eol deduplicate`,
    { output: "names" },
  ),
  "ls-tree": reads("r d t l|long z name-only name-status full-name full-tree abbrev?"),
  "cat-file": reads("p t s e batch-check?", { operands: "revision*" }),
  "for-each-ref": reads(`${REFS} count=`),
  "show-ref": reads("head heads branches tags d|dereference s|hash? verify q|quiet abbrev?"),
  "show-branch": reads("a|all r|remotes list current more?"),
  "name-rev": reads("name-only tags always refs="),
  "symbolic-ref": reads("short q|quiet !d|delete", { provided: atMost(1), output: "value" }),
  "check-ignore": reads("v|verbose q|quiet n|non-matching no-index stdin z"),
  "check-attr": reads("a|all cached"),
  "count-objects": reads("v|verbose H|human-readable"),
  cherry: reads("v abbrev?"),
  version: reads("build-options"),
  branch: reads(
    `${REFS} list|l a|all r|remotes v|verbose show-current abbrev? no-abbrev !d|delete !f|force !m|move !c|copy
    D>d,f M>m,f C>c,f !u|set-upstream-to= !unset-upstream !t|track? !q|quiet`,
    { operands: "text*", provided: lists, when: { "show-current": { output: "value" } } },
  ),
  tag: reads(
    `${REFS} list|l n? !d|delete !f|force !a|annotate !s|sign !m|message= !F|file=read !u|local-user=`,
    {
      operands: "text*",
      provided: lists,
    },
  ),
  remote: reads("v|verbose", {
    provided: atMost(0),
    sub: {
      "get-url": reads("push all"),
      show: reads("n", { provided: each(/^[\w-]+$/) }),
      "remove|rm": {},
      add: {},
      "set-url": {},
    },
  }),
  stash: {
    flags: "!m|message= !u|include-untracked !a|all !k|keep-index !q|quiet",
    operands: "name*",
    sub: {
      list: LOG,
      show: reads(`${DIFFS} include-untracked`),
      push: { operands: "write*" },
      pop: {},
      drop: {},
      clear: {},
    },
  },
  // Any other word could be a subcommand.
  reflog: {
    ...LOG,
    provided: ({ operands: [first] }) =>
      !first || (first.known === "text" && /^(?:show|main|master|stash)$|^HEAD|\//.test(first.text)),
  },
  "ls-remote": reads("h|heads t|tags refs q|quiet exit-code symref get-url !!upload-pack=", {
    operands: "text*",
    provided: ({ operands }) =>
      operands.slice(0, 1).every(({ text, known }) => known === "text" && /^[\w-]+$/.test(text)),
  }),
  worktree: {
    sub: {
      list: reads("porcelain v|verbose z"),
      add: { flags: "b= B= f|force", operands: "write text" },
      remove: { flags: "f|force", operands: "delete" },
    },
  },
  submodule: reads("q|quiet", {
    provided: atMost(0),
    sub: { status: reads("recursive cached"), foreach: {} },
  }),
  notes: { sub: { list: reads(""), show: reads("") } },
  config: reads(
    `get get-all l|list global local system worktree show-origin show-scope name-only bool int z|null default= type=
    !f|file=edit !unset !unset-all !add !replace-all !e|edit get-regexp`,
    { operands: "text*", stops: true, provided: readsSetting },
  ),
};

const WRITING: Table = {
  "add|stage": {
    flags: "A|all u|update f|force p|patch n|dry-run N|intent-to-add v|verbose pathspec-from-file=list",
    operands: "read*",
    unordered: true,
  },
  commit: {
    flags: `m|message= F|file=read t|template=read a|all amend n|no-verify verify e|edit no-edit C|reuse-message=
      c|reedit-message= fixup= squash= author= date= trailer= allow-empty dry-run q|quiet v|verbose p|patch o|only
      i|include u|untracked-files? ${SIGNED}`,
    operands: "read*",
  },
  push: {
    flags: `f|force force-with-lease? force-if-includes d|delete u|set-upstream n|dry-run all mirror prune tags
      follow-tags atomic no-verify verify o|push-option= repo= q|quiet v|verbose porcelain progress !!receive-pack|exec=`,
    operands: "text*",
    implies: (call) => [
      ...(has(call, "mirror") || call.operands.some(({ text }) => /^["']?\+/.test(text)) ? ["force"] : []),
      ...(call.operands.some(({ text }) => /^["']?\+?:./.test(text)) ? ["delete"] : []),
    ],
  },
  fetch: { flags: `${TRANSFER} p|prune f|force depth= unshallow dry-run`, operands: "text*" },
  pull: {
    flags: `${TRANSFER} ${MERGING} r|rebase? no-rebase ff-only no-ff f|force autostash`,
    operands: "text*",
  },
  clone: {
    flags: `${TRANSFER} b|branch= depth= o|origin= filter= bare recursive !!u= !!c|config= !!template=`,
    operands: "text write",
  },
  checkout: {
    flags: "b= B= orphan= f|force t|track? detach p|patch q|quiet m|merge ours theirs",
    operands: "write*",
  },
  switch: {
    flags: "c|create= C|force-create= f|force|discard-changes d|detach t|track? q|quiet",
    operands: "text*",
  },
  restore: {
    flags: "s|source= S|staged W|worktree p|patch q|quiet ours theirs",
    operands: "write*",
    when: { S: { operands: "name*" }, W: { operands: "write*" } },
  },
  reset: { flags: "hard soft mixed merge keep p|patch q|quiet", operands: "name*" },
  clean: {
    flags: "f|force d x X n|dry-run i|interactive q|quiet e|exclude=",
    operands: "delete*",
    when: { n: { operands: "name*", readOnly: "listed" } },
  },
  rm: {
    flags: "r f|force cached n|dry-run q|quiet ignore-unmatch",
    operands: "delete*",
    unordered: true,
    when: { r: { recursive: true }, cached: { operands: "name*" } },
  },
  mv: { flags: "f|force k n|dry-run v|verbose", operands: "move* write", recursive: true },
  merge: { flags: `${MERGING} m|message= F|file=read ff ff-only no-ff squash no-commit`, operands: "text*" },
  rebase: {
    flags: `${MERGING} i|interactive onto= root autosquash autostash f|force-rebase !!x|exec=`,
    operands: "text*",
  },
  "cherry-pick": { flags: `${MERGING} n|no-commit m|mainline= x`, operands: "text*" },
  revert: { flags: `${MERGING} n|no-commit m|mainline=`, operands: "text*" },
  archive: { flags: "o|output=write format= prefix= remote= !!exec=", operands: "revision*" },
  init: { flags: "b|initial-branch= bare q|quiet !!template=", operands: "write" },
  apply: {},
  am: {},
  gc: {},
  bisect: {},
};

export const GIT: Program = {
  flags: `C=folder P|no-pager no-optional-locks literal-pathspecs no-replace-objects !p|paginate !namespace= !bare
    !work-tree=folder !!git-dir=name !!c= !!config-env= !!exec-path?`,
  harmless: /^c=(?:color\.[\w.]+|advice\.\w+|core\.quotepath|user\.(?:name|email))=/i,
  leading: true,
  version: "-v",
  sub: { ...READING, ...WRITING },
};
