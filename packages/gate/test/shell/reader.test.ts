import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { read } from "../../src/readers/shell/index.ts";
import { project, RULES } from "./support.ts";

// The commands are text to judge, and are never run.

/** Each line is a verdict and a command. */
async function check(table: string, { verdict }, tool = "run") {
  const rows = table
    .trim()
    .split(/\n\s*/)
    .map((row) => row.replaceAll("#{", "${"));
  const got = [];
  for (const row of rows) {
    const command = row.replace(/^\w+ +/, "");
    got.push(`${await verdict(command.replaceAll("⏎", "\n"), tool)} ${command}`);
  }
  expect(got).toEqual(rows.map((row) => row.replace(/ +/, " ")));
}

const WIDE = `
  - { id: all, effect: allow, actions: ["*"], priority: -1 }
  - { id: never, effect: deny, commands: [rm -rf, nohup] }
  - { id: keys, effect: deny, resources: [{ type: path, id: "./keys/**" }, { type: path, id: "**/.env" }] }
  - { id: fixed, effect: deny, actions: [write, delete], resources: [{ type: path, id: "./dist/*" }] }
`;
const KEYS = { "keys/id": "", "keys/inner/note": "" };

test("files are followed through folders, links, variables and listings", async () => {
  const box = await project({ rules: WIDE, files: KEYS });
  symlinkSync("keys/inner", join(box.dir, "inner"));
  await check(
    `
    deny  cd keys && cat id
    deny  cd gone; cat keys/id
    allow cd src; cat keys/id
    deny  rmdir src; cd src; cat keys/id
    deny  cd gone/../src; cat keys/id
    allow cd gone && cat keys/id
    allow (cd keys); cat id
    deny  test -d x && cd keys; cat id
    deny  while test -f x; do cat id; cd keys; done
    deny  while true; do cd keys; break; cd ..; done; cat id
    deny  enter() { cd keys; }; enter; cat id
    deny  f() { x=.env; local x=a; }; f; cat $x
    deny  env -C keys cat id
    deny  git -C keys diff id
    deny  cat inner/../id
    deny  cd inner/.. && cat keys/id
    ask   cd "$SOMEWHERE" && cat id
    allow cd "$SOMEWHERE" && ls
    deny  cd "$(git rev-parse --show-toplevel)" && cat keys/id
    allow cd "$(git rev-parse --show-toplevel)" && cat package.json
    ask   cat /proc/self/cwd/keys/id
    deny  cat k*/i?
    allow cat k*/*.txt 'k*/id'
    ask   shopt -s dotglob; cat src/*
    ask   touch ./-rf; rm *f
    deny  files=(a .env); cat "#{files[@]}"
    deny  f=.env.example; cat #{f%.example}
    deny  for f in {1..20} .env; do git show HEAD:$f; done
    ask   for o in {1..20} -r; do grep $o KEY .; done
    ask   t=$(mktemp -d); rm -r "$t"/*
    allow rm settings
    ask   rm -r packages
    allow rm -r src
    allow mv src/old.ts .
    deny  cp src/index.ts dist
    deny  echo > dist/index.js
    ask   some-tool dist/index.js
    allow cat dist/index.js
    ask   echo > "$OUT"
    allow ls src | xargs cat
    allow b=$(git branch --show-current); git diff origin/$b..HEAD
    ask   find . -name '*.ts' -o -name id | xargs cat
    ask   find . -name '*.ts' -o -exec cat {} +
    ask   find . ! -name '*.ts' | xargs cat
    ask   find . -name keys | xargs grep -r x
    allow find . -iname '*.TS' -exec cat {} +
    ask   find src 2>&1 | xargs cat
    `,
    box,
  );
});

test("what could run other code asks, even where all else is allowed", async () => {
  await check(
    String.raw`
    allow make build && ./run.sh src
    ask   echo $((x))
    ask   [[ $x -gt 1 ]]
    ask   [ $x ]
    ask   echo #{!x}
    ask   echo #{x@P}
    ask   printf -v PATH x
    ask   printf %n PATH
    ask   read PATH
    ask   for PATH in x; do ls; done
    ask   : #{PATH:=x}
    ask   ((PATH = 1))
    ask   https_proxy=x; curl example.com
    ask   r=(1); declare r="$x"
    ask   timeout --odd 5 ls
    ask   timeout $x ls
    ask   find . $x
    ask   bash -i -c ls
    ask   bash /dev/stdin
    ask   sh -c '((1))'
    ask   sh -c 'pushd src; cat keys/id'
    ask   sh -c "cat $'a'"
    allow zsh -lc 'ls src/{a,b}'
    ask   ls &> log rm
    ask   f() { f; }; f
    ask   v=r; $v\⏎m x
    ask   r=(); "#{r[@]}" ls
    ask   ls *(e:x:)
    deny  $SUDO rm -rf x
    deny  nohup ls
    deny  rm -rf x⏎echo "
    `,
    await project({ rules: WIDE }),
  );
});

test("a wrapper needs no allow, whatever rule is for all other commands", async () => {
  const rules = RULES.replace('actions: ["*"]', "resources: [{ type: command }]");
  await check("allow set -e; timeout 5 npm test\nask timeout 5 make", await project({ rules }));
});

test("the policy may be read and the database may not, whatever the rules say", async () => {
  await check(
    `
    allow cat autent.yaml && git diff autent.yaml && grep -n deny *.yaml
    allow git commit -m "Tidy autent.yaml"
    allow ls -l state/auth.db
    deny  cd src; tee ../autent.yaml
    deny  echo > a*.yaml
    deny  cp /tmp/autent.yaml src/..
    deny  rm -r .
    deny  find . -name '*.yaml' -delete
    deny  python3 -c "open('autent.yaml', 'w')"
    deny  echo 'echo > autent.yaml' | sh
    deny  echo 3< autent.yaml > /dev/fd/3
    deny  cat state/auth.db
    deny  strings state/*
    deny  sqlite3 state/auth.db .dump
    ask   grep -ra token state
    deny  cp -r state /tmp/copy
    `,
    await project({ rules: WIDE, onDisk: true }),
  );
});

test("long, deep and many are judged or asked for, and never fail", async () => {
  const box = await project({ rules: WIDE });
  mkdirSync(join(box.dir, "many"));
  for (let index = 0; index < 2100; index++) writeFileSync(join(box.dir, "many", `${index}.txt`), "");
  const prose = "Some words of a message, with no $ to expand.\n".repeat(5000);
  const names = Array.from({ length: 1500 }, (_, index) => `src/file-${index}.ts`).join(" ");
  for (const [right, command] of [
    ["allow", `cat > notes.md <<'EOF'\n${prose}EOF`],
    ["allow", `cat > notes.md <<EOF\n${prose}EOF`],
    ["allow", `git commit -m "$(cat <<'EOF'\n${prose}EOF\n)"`],
    ["allow", `git commit --message='${prose}'`],
    ["allow", `node -e '${prose}'`],
    ["allow", `wc -l ${names}`],
    ["deny", `wc -l ${names} .env`],
    ["deny", `rm ${names} -rf`],
    ["allow", `cat ${"x".repeat(5000)}`],
    ["allow", "ls many/* && rm -r many"],
    ["ask", "cat many/*"],
    ["ask", `cat ${"{a,b}".repeat(40)}`],
    ["allow", `cat ${"*a".repeat(100)}b`],
    ["ask", `${"$(".repeat(5000)}ls${")".repeat(5000)}`],
    ["ask", `${"( ".repeat(5000)}ls${" )".repeat(5000)}`],
    ["ask", `${"env ".repeat(20_000)}ls`],
    ["ask", `x=aaaa; ${"x=$x$x; ".repeat(60)}cat $x`],
    ["ask", "true; ".repeat(100_000)],
    ["ask", `echo ${"x".repeat(2 ** 20)}`],
  ]) {
    expect(await box.verdict(command), command.slice(0, 60)).toBe(right);
  }
});

test("a command's id is its words, and a long one has a digest of its own", async () => {
  const { dir } = await project();
  const place = { namespace: "box", cwd: dir, limits: { resourceIdBytes: 1024, requestsPerCall: 100 } };
  const ids = async (text) =>
    (await read(text, place)).requests.map(({ action, resource }) => `${action} ${resource.id}`);
  expect(await ids(`CI=1 nice  "npm" te\\st 2>&1 >log | sudo wc -l src/*.ts`)).toEqual([
    `write ${dir}/log`,
    "execute npm test",
    "execute sudo wc -l src/index.ts src/old.ts",
    "execute wc -l src/*.ts",
  ]);
  expect(await ids("n=1 # no command")).toEqual(["execute true"]);
  const [[first], [second]] = [await ids(`echo ${"é".repeat(900)}a`), await ids(`echo ${"é".repeat(900)}b`)];
  expect(first).not.toBe(second);
  expect(Buffer.byteLength(first)).toBeLessThan(1024);
});

test("PowerShell is a command only where it is plain words", async () => {
  await check(
    String.raw`
    allow git status
    allow npm run build
    ask   git status; git log
    ask   git log $(whoami)
    ask   git log @rest
    ask   iex ls
    ask   ls env:
    ask   git push
    deny  RM -rf dist
    deny  type .env
    deny  Get-Content -Path:.\.env
    deny  Get-Content .env | Select-String KEY
    deny  Set-Content autent.yaml x
    `,
    await project(),
    "pwsh",
  );
});
