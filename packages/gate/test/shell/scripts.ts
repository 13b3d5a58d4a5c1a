// Scripts for the proofs. None holds an absolute path, or `..` but to come back from a folder of the scratch project.

export type Random = () => number;

export function seeded(seed: number): Random {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

const quote = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;
const list = (text: string) => text.trim().split(/ {2,}|\n */);

const NAMES = list(
  String.raw`pass  pass  fail  cat  cat  cat  \pass  "cat"  p'as's  $'\x63at'  say  {pass,x}`,
);
const WORDS = list(String.raw`
  a.txt  b.txt  c.md  -x  --flag=v  'two words'  "it's"  a\ b  ''  sub/a.txt  link/../a.txt  .hidden  ~/a.txt  ~  x=~/y
  *.txt  *  .h*  ?.md  [ab].txt  [!a].*  [a-c].[[:alpha:]]*  */a.txt  */  "*".txt  \*  no*match  s*/*/*  [  ]  a]  [a
  {a,b}.txt  {1..3}  x{,y}  {a,{b,c}}.*  {a}  {}  "{a,b}"  {a,'b c'}  {01..3..2}  {a},b}  {c..a}.txt
  $v  "$v"  $w  "$w"  x$v  "$v".txt  $v$w  $g  "$g"  $e  "$e"  $n  $1  "$2"  "$@"  $?  "$HOME"/b.txt  $PWD/a.txt  $'a\tb'
  #{v}  #{v:-b.txt}  #{e:-c.md}  #{e:+x}  #{u:=a.txt}  $u  #{v%.txt}.md  #{w##* }  #{w#?}  #{#v}  #{v/a/b}  "#{r[@]}"  #{r[1]}  $r
  $((n+1))  $((n++))  "$(pwd)"/c.md  a#b  \#  a=b  "a\"b"  "a\b"  '$v'  \$v  $  "$"
`).map((word) => word.replaceAll("#{", "${"));
const SETTINGS = list(`
  v=a.txt  v=b.txt  v=-x  w='a.txt b.txt'  w="$v c.md"  g='*.txt'  e=  n=2  n=$((n*2))  v+=x  r=(a.txt c.md)  r+=(b.txt)  r[1]=.hidden
  v=$(say)  v=$w  v=~/c.md  unset v  read v <<< c.md  read -r e < a.txt  export CI=1  declare w=.hidden  set -- c.md -y  shift  set -e
  cd sub  cd sub  cd link  cd missing  cd  cd -  cd sub/deep  cd -P link  pushd sub  popd  cd link/..  ((n += 1))  let n=3  :
  printf -v v %s c.md  exit  break  continue  return  set -f  shopt -s dotglob  [[ $n -gt 1 ]]  [ -n "$v" ]
`);
/** Each of these starts `hidden`, which no word names as a program. */
export const HIDDEN = list(`
  v=$(say); : $((v))  v=$(say); [[ $v -eq 1 ]]  v=$(say); : #{r[v]}  v=$(say); : #{w:v}  v=$(say); : #{!v}  v='$(hidden)'; : #{v@P}
  test -v "$(say)"  printf -v "$(say)" x  read "$(say)" <<< x  let "$(say)"  r=(1); unset "$(say)"  declare "$(say)=1"
  v=hiden; #{v/d/dd}  eval hid''den  echo hidden | sh  env -S hidden  n=$(say); ((n = 1/0)); ((n))  v=$(say); r[v]=1  v=$(say); r=([v]=1)
  PS4='$(hidden)'; set -x; :  declare -i n; n=$(say)  mapfile -C hidden -c 1 r <<< x  v='-exec hidden ;'; find . $v  : >&'$(hidden)'
  r=(1); declare r='($(hidden))'  v=$(say); for ((n=v; 0; )); do :; done  n=1; for v in 1 2; do : $((n)); n=$(say); done
`).map((text) => text.replaceAll("#{", "${"));
const WRAPPERS = list(`
  env  env CI=1  env -u X  env -C sub  timeout 9  timeout -s TERM -k1 9  nice  nice -n 1  nice -1  nohup  stdbuf -oL  stdbuf -o L --
  xargs  xargs -n1  xargs -I{}  xargs -r -0  setsid -w
`);
const REDIRECTS = list(
  `> one.out  >> two.out  2>&1  < a.txt  >&2  2> "$v".out  >| sub/three.out  &> four.out  <> five.out`,
);

export function scriptOf(random: Random): string {
  const pick = <T>(from: readonly T[]): T => from[Math.floor(random() * from.length)] as T;
  const some = (most: number, make: () => string) =>
    Array.from({ length: Math.floor(random() * (most + 1)) }, make);
  let names = 0;

  const word = (depth: number): string => {
    if (depth <= 0 || random() < 0.85) return pick(WORDS);
    const inner = body(depth - 1);
    const ticks = `\`${inner.replace(/[\\`$]/g, "\\$&")}\``;
    return pick([
      `$( ${inner})`,
      `"$( ${inner})"`,
      ticks,
      `<( ${inner})`,
      `\${e:-$( ${inner})}`,
      `"\${v%$( ${inner})}"`,
    ]);
  };
  const program = (depth: number) => [pick(NAMES), ...some(3, () => word(depth))].join(" ");
  const simple = (depth: number) =>
    [
      ...(random() < 0.1 ? [pick(["CI=1", "command", "time", "!", "builtin command"])] : []),
      ...(random() < 0.25 ? [pick(WRAPPERS), ...some(1, () => pick(WRAPPERS))] : []),
      program(depth),
      ...(random() < 0.15 ? [pick(REDIRECTS)] : []),
    ].join(" ");
  const body = (depth: number) =>
    [command(depth), ...some(2, () => command(depth))].map((it) => it + pick(["; ", "\n"])).join("");
  const command = (depth: number): string => {
    const chance = random();
    if (chance < 0.01) return pick(HIDDEN);
    if (chance < 0.3) return pick(SETTINGS);
    if (depth <= 0 || chance < 0.6) return simple(depth);
    const [one, many] = [() => command(depth - 1), () => body(depth - 1)];
    const name = `f${names++}`;
    return pick([
      () => `${one()} && ${one()}`,
      () => `${one()} || ${one()}`,
      () => `${one()} && ${one()} || ${one()}`,
      () => `${one()} | { ${many()}}`,
      () => `( ${many()})`,
      () => `{ ${many()}} ${pick(REDIRECTS)}`,
      () => `{ ${one()} & wait; }`,
      () => `if ${many()}then ${many()}elif ${many()}then ${many()}else ${many()}fi`,
      () => `case ${word(depth)} in a*|-x) ${many()}${pick([";;", ";&", ";;&"])} *) ${many()};; esac`,
      () => `for v in ${word(depth)} ${word(depth)}; do ${many()}done`,
      () => `for ((${name}=0; ${name}<2; ${name}++)); do ${many()}done`,
      () => `find . -name '*.md' | while read -r v; do ${many()}done`,
      () => `until ${one()}; pass; do ${many()}break; done`,
      () => `${name}() { ${many()}}; ${name} ${word(0)}`,
      () => `{ cat <<${name}\ntext $v $( ${many()})\n${name}\n}`,
      () => `{ cat <<-'${name}'\n$(hidden)\n\t${name}\n}`,
      () => `cat <<< ${word(depth)}`,
      () => `[[ -n ${word(depth)} || $( ${many()}) == x ]]`,
      () => `${pick(["bash -c", "sh -c", "bash -ec"])} ${quote(`n=1; ${many()}`)} name ${word(0)}`,
      () => `find sub -name a.txt ${pick(["-exec", "-execdir"])} ${pick(NAMES)} {} ${pick(["\\;", "+"])}`,
      () => `trap ${quote(simple(0))} EXIT`,
      () => `( exec ${program(0)} )`,
    ])();
  };
  return `v=a.txt w='b.txt c.md' g='?.*' e= n=1; ${body(2)}`;
}

const SCRAPS = [
  ...list(String.raw`
    pass  pass  fail  cat  hidden  a.txt  v  $v  '  '  "  "  \  \  $  $(  )  (  {  }  ,  ;  &  |  #  <<  <<-  E  <  >  *  [  ]  =  !  $'  $"
    $((  ))  [[  ]]  :-  %  1  \'  \"  \\  <(  case  in  esac  ;;  if  then  fi  time  -  $[  +  ?  @  :`),
  ...[
    "`",
    "`",
    "${",
    "${v",
    "\\`",
    " ",
    " ",
    " ",
    " ",
    " ",
    " ",
    "\n",
    "\n",
    "\t",
    "\\\n",
    "\r",
    "\nE\n",
    " hidden ",
    "$(hidden)",
    "`hidden`",
  ],
];
const FRAMES = list(`
  @  pass @  pass @  pass "@"  pass $(pass @)  pass "$(pass @)"  pass #{u:-@}  pass "#{u:-@}"  pass "#{v%@}"  pass #{v/@}  pass {a,@}  pass [@]
  cat <<E;@;E  cat <<'E';@;E  cat <<-E;@;E  pass "$(cat <<E;@;E;)"  cat <<E@;pass;E;fail  [[ a == @ ]]  [[ a =~ @ ]]  case a in @) pass;; esac
  v=@  r=(@)  pass $((@))  pass ~@~  pass "~@~"  pass # @  for v in @ ; do pass $v ; done  pass <<< @  export CI=@
`).map((frame) =>
  frame
    .replaceAll("#{", "${")
    .replaceAll("~", (mark, at) => (frame[at - 1] === "=" ? mark : "`"))
    .replace(/(?<![ ;]|pass(?=;;));(?!;)/g, "\n"),
);

/** Scraps of syntax in a frame, to find text that the parser and bash read differently. It holds no slash or dots that could make a path. */
export function scrapsOf(random: Random): string {
  const pick = (from: readonly string[]) => from[Math.floor(random() * from.length)] as string;
  const scraps = Array.from({ length: 1 + Math.floor(random() * 7) }, () => pick(SCRAPS)).join("");
  return `v=a.txt; ${pick(FRAMES).replace("@", () => scraps)}`;
}

/** A script with some of its text cut, repeated or replaced. It is for reading only. */
export function mangled(random: Random): string {
  let text = scriptOf(random);
  for (let count = 1 + Math.floor(random() * 4); count > 0; count--) {
    const at = Math.floor(random() * text.length);
    const end = at + Math.floor(random() * 8);
    const choices = [
      "",
      text.slice(at, end).repeat(300),
      String.fromCharCode(random() * 2 ** 16),
      "\0",
      "é/",
      ...SCRAPS,
    ];
    text = text.slice(0, at) + choices[Math.floor(random() ** 3 * choices.length)] + text.slice(end);
  }
  return text;
}
