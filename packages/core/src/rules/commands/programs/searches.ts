import type { Program, Table } from "../program.ts";

const GREP: Program = {
  flags: `e|regexp= f|file=read r|recursive R|dereference-recursive d|directories= D|devices= include=only
    exclude=except exclude-dir=exceptFolder exclude-from=read A|after-context= B|before-context= C|context= #
    m|max-count= color|colour? label= binary-files= group-separator= l|files-with-matches L|files-without-match
    c|count q|quiet|silent E|extended-regexp F|fixed-strings G|basic-regexp P|perl-regexp i|y|ignore-case
    v|invert-match w|word-regexp x|line-regexp n|line-number H|with-filename h|no-filename o|only-matching
    s|no-messages a|text I b|byte-offset T U|binary Z|null z|null-data line-buffered no-group-separator`,
  operands: "text read*",
  readOnly: "any",
  when: {
    "e|f": { operands: "read*" },
    "r|d": { search: {} },
    R: { search: { followsLinks: true } },
    "l|L": { output: "names" },
  },
};

const SKIPS = { skipsHidden: true, obeysIgnoreFiles: true };

/** Programs that search for text or for files. */
export const SEARCHES: Table = {
  "grep|egrep|fgrep": GREP,
  zgrep: { ...GREP, readOnly: "listed" },
  rgrep: { ...GREP, search: {} },
  rg: {
    flags: `e|regexp= f|file=read g|glob=glob t|type=type T|type-not= iglob=filter glob-case-insensitive?filter type-add=filter type-list
      A|after-context= B|before-context= C|context= m|max-count= M|max-columns= d|max-depth|maxdepth= max-filesize=
      r|replace= j|threads= E|encoding= color= colors= sort= sortr= sort-files engine= context-separator=
      ignore-file=read i|ignore-case S|smart-case s|case-sensitive F|fixed-strings w|word-regexp x|line-regexp
      v|invert-match n|line-number N|no-line-number H|with-filename I|no-filename l|files-with-matches
      files-without-match files c|count count-matches o|only-matching q|quiet U|multiline multiline-dotall P|pcre2
      a|text binary b|byte-offset column heading no-heading p|pretty vimgrep json stats trim passthru 0|null null-data
      no-messages no-config crlf max-columns-preview line-buffered include-zero one-file-system L|follow .|hidden
      u|unrestricted no-ignore no-ignore-vcs no-ignore-dot no-ignore-parent no-ignore-global no-ignore-exclude
      no-require-git !z|search-zip !!pre= !pre-glob= !!hostname-bin=`,
    style: "exact",
    operands: "text read*",
    readOnly: "listed",
    search: SKIPS,
    when: {
      "e|f": { operands: "read*" },
      ".": { search: { skipsHidden: false } },
      "no-ignore|no-ignore-vcs|no-ignore-dot|no-ignore-parent|no-ignore-global|no-ignore-exclude": {
        search: { obeysIgnoreFiles: false },
      },
      "u|ignore-file": { search: { skipsHidden: false, obeysIgnoreFiles: false } },
      L: { search: { followsLinks: true } },
      "l|files-without-match": { output: "names" },
      "files|type-list": { operands: "name*", search: false, output: "names" },
    },
  },
  ag: {
    flags: `i|ignore-case s|case-sensitive S|smart-case w|word-regexp v|invert-match Q|literal l|files-with-matches L
      c|count o|only-matching A= B= C= G|file-search-regex= m|max-count= ignore= ignore-dir= depth=
      nocolor nogroup noheading numbers column hidden u|unrestricted U|skip-vcs-ignores a|all-types t f|follow
      js ts python go java rust`,
    operands: "text read*",
    readOnly: "listed",
    search: SKIPS,
    when: {
      "hidden|u|U|a|t": { search: { skipsHidden: false, obeysIgnoreFiles: false } },
      f: { search: { followsLinks: true } },
    },
  },
  find: {
    flags: `H L P E X x s name= iname= path= ipath= wholename= iwholename= regex= iregex= regextype= lname= ilname=
      type= xtype= size= empty perm= user= group= uid= gid= nouser nogroup links= inum= samefile=name fstype= readable
      writable executable mtime= mmin= atime= amin= ctime= cmin= newer=name anewer=name cnewer=name newermt= newerat=
      newerct= daystart maxdepth= mindepth= depth|d mount|xdev follow noleaf a|and o|or not true false prune quit
      print print0 printf= ls files0-from=list exec=command execdir=command ok=command okdir=command
      !delete !fprint=write !fprint0=write !fls=write !fprintf=write`,
    style: "words",
    operands: "name*",
    readOnly: "listed",
    output: "names",
    when: { "printf|ls|exec|execdir|ok|okdir": { output: "text" } },
  },
  "fd|fdfind": {
    flags: `H|hidden I|no-ignore no-ignore-vcs u|unrestricted s|case-sensitive i|ignore-case g|glob regex
      F|fixed-strings a|absolute-path L|follow p|full-path 0|print0 d|max-depth= min-depth= exact-depth= t|type=
      e|extension= E|exclude= S|size= changed-within= changed-before= c|color= max-results= 1 q|quiet prune
      strip-cwd-prefix search-path=name !!x|exec=command !!X|exec-batch=command`,
    style: "exact",
    operands: "text name*",
    readOnly: "listed",
    output: "names",
  },
  "cloc|tokei": {
    flags: "exclude-dir= exclude= by-file quiet",
    operands: "name*",
    readOnly: "listed",
    style: "exact",
  },
  tree: {
    flags: `a d f i l x s h p u g D F C n r t v U J X Q N L= I= P= dirsfirst filesfirst noreport prune gitignore du si
      matchdirs ignore-case filelimit= charset= sort= !o=write`,
    // It reads on in a bundle, so `-Lo 2 x` writes x.
    provided: ({ words }) => !words.some(({ text }) => /^-(?!-).*[oR]/.test(text)),
    operands: "name*",
    readOnly: "listed",
  },
};
