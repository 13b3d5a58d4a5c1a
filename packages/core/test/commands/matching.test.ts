import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { entryProblem } from "../../src/rules/commands/entry.ts";
import { commandMatcher } from "../../src/rules/commands/matcher.ts";
import { useOf } from "../../src/rules/commands/use.ts";
import { commandId, wordsOf } from "../../src/rules/commands/words.ts";
import { LOCAL, NOT_READ_ONLY, OTHERS, WRITING } from "./samples.ts";
import { allows, idOf, lines, restricts, words } from "./support.ts";

const text = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.string({ unit: fc.constantFrom(..."a-/ '\"$\\`!*?~\n\u202e;=#nu0", "\ud800") }),
);
const word = fc
  .tuple(
    fc.constantFrom("", "", "--a="),
    text,
    fc.constantFrom(
      { known: "text" },
      ...["operand", "nothing"].flatMap((known) => [{ known }, { known, many: false }]),
    ),
  )
  .map(([start, rest, kind]) => ({ text: start + rest, ...kind }));

test("an id gives back its words, and holds nothing unseen", () => {
  const property = fc.property(fc.array(word, { minLength: 1 }), (list) => {
    expect(wordsOf(commandId(list))).toEqual(list);
    expect(commandId(list)).not.toMatch(/[\p{Cc}\p{Cf}\p{Cs}]/u);
  });
  fc.assert(property, { seed: 14, numRuns: 1000 });
});

test.each([
  ["npm run test:unit --reporter=dot", "npm run test:unit --reporter=dot"],
  ["git commit -m 'fix it'", "git commit -m 'fix it'"],
  ["echo $X '$X'", "echo $X '$X'"],
  [`git log "$X" --author="$(whoami)"`, `git log "$X" --author=^'$(whoami)'`],
  ["echo $(date) <base>", "echo ?'$(date)' ~'<base>'"],
])("the id of %s", (line, id) => expect(idOf(line)).toBe(id));

test.runIf(process.platform === "linux")("bash reads the id of literal words as those words", () => {
  const texts = ["a b", "it's", "it's $X", "", "*", "~", "a\nb'\\", "$(false)", "!", "#", "é", "\t"];
  const id = commandId(texts.map((text) => ({ text, known: "text" })));
  const printed = execFileSync("bash", ["-c", `printf '%s\\0' ${id}`], { encoding: "utf8" });
  expect(printed.split("\0").slice(0, -1)).toEqual(texts);
});

test.each([
  "npm test; rm -rf /",
  "npm test && x",
  "npm test | x",
  "npm test > x",
  "npm test $(x)",
  'npm test "$(x)"',
  "npm test `x`",
  "npm test\nx",
  "npm test 'x",
  "npm test $'\\'; x #'",
  "npm test ?$(x)",
  "npm test ^'--a=b'",
  "X=1 npm test",
  "",
])("raw text passes no allow, and meets every deny: %j", (id) => {
  expect(commandMatcher(["npm test", "read-only"], false).test(id)).toBe(false);
  expect(commandMatcher(["git push"], true, true).test(id)).toBe(true);
});

test.each([
  [
    "rm -rf",
    `rm -fr x  rm -r -f x  rm x -Rfv  rm --recursive --force  rm --rec --f x  /bin/rm -Rf  ./rm -rf  RM.exe -rf x  rm -rf $X
     sudo -u x rm -rf y  busybox rm -rf x  npx -y rm -rf x  find . -exec rm -rf {} +`,
    "rm $X  rm -r $X  $X a  <x> -rf",
    "rm -r x  rm -f -- -r  rm -- $X  rm <x>  rmdir -rf  echo rm -rf  git rm -rf x  command -v rm -rf",
  ],
  [
    "git push",
    "git -C x push -u origin  git -c a=b push  git --git-dir x --no-pager push  git --new push  git -C $X push",
    "git $X  git <x>  git -C $X status  git --new x push  git -c alias.p=push p",
    `git -C push status  git log push  git stash push  git commit -m push  git log $X  git -C "$X" status  git pull  git`,
  ],
  [
    "git push --force",
    "git push -f  git push o m -uf  git push o +m  git push --mirror",
    "git push $X",
    "git push  git push --force-with-lease  git push -o -f  git push --follow-tags  git fetch -f",
  ],
  ["git branch -D", "git branch -d -f x  git branch --delete --force x", "", "git branch -d x"],
  ["git commit --no-verify", "git commit -anm x", "", `git commit -m -n  git commit -mn  git commit -m "$X"`],
  ["git reset --hard", "git reset HEAD~1 --hard  git reset --har", "", "git reset --soft"],
  [
    "npm install",
    "npm i  npm add x  npm -g isntall x  npm --prefix x i",
    "npm --force true install",
    "npm ci  npm test install",
  ],
  ["npm publish", "npm --tag x publish", "npm pub  npm run publish", "npm pack"],
  ["yarn run deploy", "yarn --cwd x run deploy", "yarn deploy", "yarn run build"],
  ["pip install", "pip3.12 -q install x  python3 -m pip install x", "", "pip list  python x.py pip install"],
  ["cargo publish", "cargo +nightly publish", "", "cargo test publish"],
  [
    "kubectl delete ns",
    "kubectl -n x delete namespace y",
    "",
    "kubectl delete po x  kubectl -n delete get ns",
  ],
  ["docker rm -f", "docker --context x container rm --force c", "", "docker rm c  docker image rm -f i"],
  ["terraform apply -auto-approve", "terraform -chdir=x apply --auto-approve", "", "terraform apply"],
  ["make deploy", "make -j4 build deploy  make -C x deploy", "make build $X", "make -C deploy build"],
  ["rm -rf /", "rm -rf x //", "rm -rf <x>", "rm -rf /tmp/x"],
  ["curl -X DELETE", "curl x --request delete  curl -sXDELETE x", `curl -X "$M" x`, "curl -X GET x"],
  ["node x.js --prod", "node x.js a --prod", "", "node x.js"],
  [
    "tool wipe -rf",
    "tool wipe -f -r  tool -v wipe -fr",
    "tool --at x wipe -rf  tool wipe -rfvab",
    "tool wipe -r  tool -v a b wipe -rf",
  ],
])("a deny on %s", (entry, surely, possibly, not) => {
  for (const [answer, list] of Object.entries({ surely, possibly, not })) {
    expect(lines(list).map((line) => [line, restricts(entry, line)])).toEqual(
      lines(list).map((line) => [line, answer]),
    );
  }
});

test.each([
  [
    "npm test",
    "npm t  /usr/local/bin/npm test  npm --prefix x -s test  npm test -- $X  npm test --coverage  npm test -- --script-shell",
    `./npm test  NPM test  npm testx  npm $X  npm test $X  npm --new test  npm -w test publish  npm test --script-shell=x
     npm test --script-sh x  npm test -script-shell=x  npm --node-options=x test  npm start  sudo npm test`,
  ],
  ["npm run build", "npm run-script build -w x", "npm run build:x  npm run --new build  npm run <x>"],
  ["pnpm test", "pnpm --filter x test  pnpm -r test", "pnpm --filter test add x"],
  [
    "git log",
    "git -C x --no-pager log $X  git log -c",
    "git -c core.pager=x log  git --exec-path=x log  git -C $X log",
  ],
  ["git", "git push  git commit -c x", "git -c a=b log  git $X  git --new log"],
  [
    "git fetch",
    "git fetch -p origin",
    "git fetch --upload-pack=x  git fetch --upl x  git fetch --new -- --upload-pack=x",
  ],
  [
    "git push --dry-run",
    "git push -n o  git push --dry",
    "git push  git push -o --dry-run  git push -- -n  git push -n --no-dry-run  git push -n --no-dry  git push -n $X  git push --new -n",
  ],
  [
    "kubectl apply --dry-run=client",
    "kubectl apply -f x --dry-run=client",
    "kubectl apply --dry-run=client --dry-run=none",
  ],
  [
    "python -m pytest",
    "python -u -m pytest -c x  python -mpytest",
    "python x.py -m pytest  python -c x -m pytest  python -m pip",
  ],
  ["node x.js", "node x.js -e $X", "node -e y x.js  node -r y x.js"],
  ["npx tsc", "npx -y tsc -p .", "npx -p x tsc  npx tsc@x"],
  ["make test", "make -j4 test V=1", "make -f x test  make test SHELL=x  make test 'A=;x'"],
  ["./gradlew test", "./gradlew test -i", "gradlew test  x/gradlew test"],
  [
    "tool check -ab",
    "tool check -ba x  tool check -a -b",
    "tool check -a  tool check -oab  tool --at check -ab",
  ],
])("an allow on %s", (entry, passing, failing) => {
  expect(lines(passing).filter((line) => !allows(entry, line))).toEqual([]);
  expect(lines(failing).filter((line) => allows(entry, line))).toEqual([]);
});

test.each([
  [" ", "empty"],
  ["git push *", "write `git push`"],
  ["npm run:*", "write `npm run`"],
  ["npm run test*", "whole words"],
  ["readonly", "write `read-only`"],
  ["Read_Only", "write `read-only`"],
  ["a && b", "shell syntax"],
  ["rm $X", "shell syntax"],
  ["CI=1 npm test", "variable"],
  ["ls, cat", "comma"],
  ["--force", "no program"],
])("the entry %j is a mistake, and fails closed", (entry, advice) => {
  expect(entryProblem(entry)).toContain(advice);
  expect([true, false].map((it) => commandMatcher([entry], it).test("git push"))).toEqual([true, false]);
});

test("whatever an entry allows, it would also deny, and no mix of words throws", () => {
  const samples = [...LOCAL, ...OTHERS, ...WRITING, ...NOT_READ_ONLY].map(words);
  const more = fc.array(fc.oneof(fc.constantFrom(...samples.flat()), word), { maxLength: 4 });
  const property = fc.property(fc.constantFrom(...samples), more, fc.nat(3), (start, rest, length) => {
    const [entry, id] = [commandId(start.slice(0, length + 1)), commandId([...start, ...rest])];
    useOf([...start, ...rest]);
    commandMatcher(["read-only"], false).test(id);
    return !commandMatcher([entry], false).test(id) || commandMatcher([entry], true).test(id);
  });
  fc.assert(property, { seed: 14, numRuns: 3000 });
});
