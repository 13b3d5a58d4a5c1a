import { atMost, has, type Invocation, type Program, type Table } from "../program.ts";
import { AWK } from "./awk.ts";
import { SED } from "./sed.ts";

/** Has no flag that writes or runs anything. Its flags are listed only to tell their values from files. */
function reader(flags = "", more: Program = {}): Program {
  return { readOnly: "any", operands: "read*", flags, ...more };
}

/** A condition on a jq or yq filter: it calls none of these. A key, as in `.env` or `{env: 1}`, is no call. */
function avoids(calls: RegExp, filters: number): (call: Invocation) => boolean {
  return ({ operands }) =>
    operands.slice(0, filters).every(({ text, known }, at) => {
      if (at > 0 && /^[\w./-]+\.(?:ya?ml|json|toml|xml)$/.test(text)) return true;
      const code = /#|\\/.test(text) ? text : text.replace(/"[^"]*"/g, '""');
      return known === "text" && !calls.test(code.replace(/([{,])\s*\w+\s*:/g, "$1"));
    });
}

/** Programs that print or filter files. */
export const TEXT: Table = {
  "cat|rev|zcat|bzcat|xzcat|gzcat|sum|tsort": reader(),
  tac: reader("s|separator="),
  "head|tail": reader("n|lines= c|bytes= # f|follow? F q|quiet v|verbose s|sleep-interval= pid= z"),
  wc: reader("l|lines w|words c|bytes m|chars L files0-from=list", {
    output: (call) => (call.operands.length > 0 || has(call, "files0-from") ? "text" : "value"),
  }),
  cut: reader("d|delimiter= f|fields= c|characters= b|bytes= output-delimiter= s"),
  paste: reader("d|delimiters= s"),
  nl: reader("b= d= f= h= i= l= n= s= v= w="),
  join: reader("t= 1= 2= j= o= e= a= v="),
  "comm|cmp|fold|fmt|expand|unexpand|pr|od|hexdump|strings": reader(),
  column: reader("t s|separator= o|output-separator= c= N="),
  "md5sum|sha1sum|sha224sum|sha256sum|sha384sum|sha512sum|b2sum|cksum|shasum": reader(
    "c|check a|algorithm=",
    {
      when: { c: { readsListed: true } },
    },
  ),
  bc: { flags: "l|mathlib q|quiet", operands: "read*", readOnly: "listed" },
  md5: reader("s="),
  "tr|numfmt|factor": { readOnly: "any", operands: "text*" },
  "base64|base32": {
    flags: "d|D|decode w|wrap= ignore-garbage i !o|output=write",
    operands: "read*",
    readOnly: "listed",
  },
  xxd: {
    flags: "a b e E i p ps u C r l|len= s|seek= c|cols= g= o=",
    style: "words",
    stops: true,
    operands: "read write",
    readOnly: "listed",
    provided: atMost(1),
  },
  sort: {
    flags: `b|ignore-leading-blanks d|dictionary-order f|ignore-case g|general-numeric-sort i M|month-sort
      h|human-numeric-sort n|numeric-sort R|random-sort r|reverse V|version-sort c|check? C k|key= m|merge s|stable
      t|field-separator= u|unique z|zero-terminated S|buffer-size= parallel= sort= files0-from=list
      !o|output=write !T|temporary-directory=write !!compress-program= !random-source=read`,
    operands: "read*",
    readOnly: "listed",
  },
  uniq: {
    flags: `c|count d|repeated D all-repeated? group? f|skip-fields= i|ignore-case s|skip-chars= u|unique
      z|zero-terminated w|check-chars=`,
    stops: true,
    operands: "read write",
    readOnly: "listed",
    provided: atMost(1),
  },
  shuf: {
    flags: "n|head-count= i|input-range= e|echo r|repeat z !o|output=write",
    operands: "read*",
    readOnly: "listed",
  },
  iconv: {
    flags: "f|from-code= t|to-code= l|list c s !o|output=write",
    operands: "read*",
    readOnly: "listed",
  },
  diff: {
    flags: `u unified? U= c context? C= q|brief s|report-identical-files r|recursive N|new-file y|side-by-side W|width=
      w|ignore-all-space b|ignore-space-change B|ignore-blank-lines i|ignore-case a|text p|show-c-function t T Z E e n
      d|minimal x|exclude=except X|exclude-from=read I|ignore-matching-lines= L|label= color? strip-trailing-cr
      suppress-common-lines no-dereference from-file=list to-file=list`,
    operands: "read*",
    readOnly: "listed",
    // Even without -r it compares the files that two folders hold.
    search: { followsLinks: true },
    when: { q: { search: false } },
  },
  file: {
    flags: "b|brief i|mime I mime-type mime-encoding L|dereference h k s 0 N f|files-from=list",
    operands: "read*",
    readOnly: "listed",
  },
  "less|more": {
    flags: "N n R r S F X i",
    operands: "read*",
    readOnly: "listed",
    // `+` gives it a command.
    provided: ({ operands }) =>
      operands.every(({ text, known }) => known === "text" && !text.startsWith("+")),
  },
  bat: {
    flags: "p|plain n|number A|show-all P l|language= r|line-range= style= color= theme= no-pager",
    style: "exact",
    operands: "read*",
    readOnly: "listed",
  },
  jq: {
    flags: `r|raw-output j|join-output c|compact-output n|null-input s|slurp e|exit-status S|sort-keys R|raw-input
      a|ascii-output C|color-output M|monochrome-output tab indent= stream seq unbuffered raw-output0 args jsonargs
      arg== argjson== slurpfile==read rawfile==read argfile==read !f|from-file`,
    style: "exact",
    operands: "text read*",
    readOnly: "listed",
    provided: avoids(/(?<![.\w])(?:env|ENV|import|include|modulemeta)\b/, 1),
    when: { f: { operands: "read*" } },
  },
  yq: {
    flags: `r|raw-output c y|yaml-output Y P|prettyPrint e|exit-status n|null-input C M N|no-doc S o|output-format=
      p|input-format= I|indent= !i|inplace|in-place`,
    style: "exact",
    // One of the two programs of this name takes its first operand for a file if there is one, and may start with `eval`.
    operands: "read*",
    readOnly: "listed",
    provided: avoids(
      /(?<![.\w])(?:(?:str)?env|ENV|load|strload|import|include|modulemeta|system|eval(?!(?:-all)?$))/,
      2,
    ),
    when: { i: { operands: "read edit*" } },
  },
  sed: SED,
  "awk|gawk|mawk|nawk": AWK,
};
