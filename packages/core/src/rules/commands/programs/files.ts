import {
  type Argument,
  has,
  type Invocation,
  type Program,
  type Role,
  type Table,
  valuesOf,
} from "../program.ts";

type Placed = readonly [Role, Argument];

/** Where the target is surely a folder, each file lands in it under its own name. */
function landings(call: Invocation): Placed[] {
  const [folder] = valuesOf(call, "target-directory");
  const target = folder ?? call.operands.at(-1);
  if (target?.known !== "text") return [];
  const sources = call.operands.filter((it) => it !== target && it.known === "text");
  if (!folder && sources.length < 2 && !/(?:^|\/)\.{0,2}$/.test(target.text)) return [];
  const into = target.text.replace(/\/$/, "");
  return sources.map(({ text }) => [
    "write",
    { ...target, text: `${into}/${text.slice(text.lastIndexOf("/") + 1)}` },
  ]);
}

function archiveOf(call: Invocation): Placed[] {
  return valuesOf(call, "f").map((it) => [has(call, "c|r|u|A|delete") ? "write" : "read", it]);
}

function ddFiles({ operands }: Invocation): Placed[] {
  return operands.flatMap((it): Placed[] => {
    if (it.known !== "text") return [[it.text.startsWith("of=") ? "write" : "read", it]];
    return /^[io]f=/.test(it.text)
      ? [[it.text[0] === "i" ? "read" : "write", { ...it, text: it.text.slice(3) }]]
      : [];
  });
}

const PLACING =
  "t|target-directory=write T|no-target-directory S|suffix= b backup? f|force i|interactive v|verbose";
const OWNING: Program = {
  flags:
    "R|recursive f|silent|quiet v|verbose c|changes h|no-dereference H L P reference=name no-preserve-root",
  operands: "text write*",
  when: { R: { recursive: true }, reference: { operands: "write*" } },
};
const PACKING: Program = {
  flags: "c|stdout|to-stdout d|decompress l|list t|test k|keep f|force q|quiet v|verbose # !r|recursive",
  operands: "move*",
  when: {
    k: { operands: "read*" },
    "c|l|t": { operands: "read*", readOnly: "listed" },
    r: { recursive: true },
  },
};

/** Programs that list, make, move, pack and remove files. */
export const FILES: Table = {
  ls: {
    flags: `a|all A|almost-all l d|directory R|recursive h|human-readable r|reverse t S 1 F|classify? color? sort=
      I|ignore= hide= w|width= time= time-style= format=`,
    operands: "name*",
    readOnly: "any",
    output: "names",
    when: { l: { output: "text" } },
  },
  stat: { flags: "c|format= printf=", operands: "name*", readOnly: "any" },
  du: {
    flags: "d|max-depth= exclude= t|threshold= X|exclude-from=read files0-from=read",
    operands: "name*",
    readOnly: "any",
  },
  "df|namei|lsattr|getfacl": { operands: "name*", readOnly: "any" },
  "realpath|readlink": { operands: "name*", readOnly: "any", output: "names" },
  "basename|dirname": { operands: "text*", readOnly: "any" },
  rm: {
    flags:
      "r|R|recursive f|force d|dir i I interactive? v|verbose one-file-system no-preserve-root preserve-root?",
    operands: "delete*",
    unordered: true,
    when: { r: { recursive: true } },
  },
  "rmdir|unlink": { flags: "p|parents v|verbose", operands: "delete*", unordered: true },
  "rimraf|trash": { operands: "delete*", recursive: true, unordered: true },
  shred: {
    flags: "n|iterations= s|size= u remove? f|force z|zero v",
    operands: "write*",
    when: { "u|remove": { operands: "delete*" } },
  },
  cp: {
    flags: `${PLACING} r|R|recursive a|archive p preserve? n|no-clobber u update? l|link s|symbolic-link L|dereference P d H parents`,
    operands: "read* write",
    files: landings,
    when: { "r|a": { recursive: true }, t: { operands: "read*" } },
  },
  mv: {
    flags: `${PLACING} n|no-clobber u update?`,
    operands: "move* write",
    recursive: true,
    files: landings,
    when: { t: { operands: "move*" } },
  },
  // A link is a way to read its target under another name.
  ln: {
    flags: `${PLACING} s|symbolic n|no-dereference r|relative`,
    operands: "read write*",
    files: landings,
  },
  install: {
    flags: `${PLACING} m|mode= o|owner= g|group= d|directory D p s !!strip-program=`,
    operands: "read* write",
    files: landings,
    when: { d: { operands: "write*" }, t: { operands: "read*" } },
  },
  tee: {
    flags: "a|append i p",
    operands: "write*",
    readOnly: "listed",
    provided: ({ operands }) =>
      operands.every(({ text, known }) => known === "text" && /^\/dev\/(?:null|stderr|stdout)$/.test(text)),
  },
  touch: { flags: "a m c|no-create d|date= t= r|reference=name", operands: "write*", unordered: true },
  "mkdir|mkfifo": { flags: "p|parents m|mode= v|verbose", operands: "write*", unordered: true },
  mktemp: { flags: "d|directory u q t p= tmpdir? suffix=", operands: "text*" },
  truncate: { flags: "s|size= r|reference=name c", operands: "write*", unordered: true },
  // A mode such as -x looks like a flag, and then the first operand is a file.
  chmod: {
    ...OWNING,
    flags: `${OWNING.flags} r? w? x?`,
    when: { ...OWNING.when, "r|w|x": { operands: "write*" } },
  },
  "chown|chgrp": OWNING,
  dd: { operands: "text*", files: ddFiles, unordered: true },
  split: { flags: "l|lines= b|bytes= n|number= a= d !!filter=", operands: "read write" },
  patch: {
    flags: "p|strip= i|input=read o|output=write d|directory=folder R|reverse N dry-run",
    operands: "edit read",
  },
  tar: {
    flags: `t|list f|file= v|verbose z|gzip j|bzip2 J|xz zstd a|auto-compress wildcards exclude= strip-components=
      C|directory=name !c|create !x|extract|get !r|append !u|update !A|concatenate !delete !O|to-stdout !p !k !m
      !h|dereference !P|absolute-names !T|files-from=list !X|exclude-from=read !remove-files !!I|use-compress-program=
      !!to-command= !!checkpoint-action= !checkpoint? !!F|info-script|new-volume-script= !!rsh-command= !!rmt-command=`,
    dashless: true,
    operands: "text*",
    // An archive with a colon in its name is on another machine.
    provided: (call) =>
      valuesOf(call, "f").every(({ text, known }) => known === "text" && !text.includes(":")),
    files: (call) => [
      ...archiveOf(call),
      // -C moves the members but not the archive, so each member is named from both places.
      ...valuesOf(call, "C").flatMap((folder): Placed[] => {
        if (has(call, "x") || folder.known !== "text") return [[has(call, "x") ? "write" : "read", folder]];
        return has(call, "t")
          ? []
          : call.operands.map((it) => ["read", { ...it, text: `${folder.text}/${it.text}` }]);
      }),
    ],
    when: {
      t: { readOnly: "listed" },
      x: { operands: "write*" },
      O: { operands: "read*" },
      "c|r|u|A": { operands: "read*", recursive: true },
      "remove-files": { operands: "move*" },
    },
  },
  zip: {
    flags: "r|recurse-paths q j m|move @ x|exclude= i|include= P= # !!T !!unzip-command=",
    operands: "write read*",
    when: { r: { recursive: true }, m: { operands: "write move*" }, "@": { readsListed: true } },
  },
  unzip: {
    flags: "l t v p q Z 1 !o !n !j !d=write",
    operands: "read write*",
    // After the archive, a flag is a member's name.
    provided: ({ flags, operands }) => flags.every(({ word }) => word < (operands[0]?.word ?? 0)),
    when: {
      "l|t|Z": { readOnly: "listed", operands: "read text*" },
      p: { readOnly: "listed", operands: "read*" },
    },
  },
  zipinfo: { operands: "read text*", readOnly: "any" },
  "gzip|gunzip|bzip2|bunzip2|xz|unxz": PACKING,
};
