import { expect, test } from "vitest";
import { useOf } from "../../src/rules/commands/use.ts";
import { words } from "./support.ts";

const use = (line) => useOf(words(line));

test.each([
  ["head -n 5 a - b", "read a, read b"],
  ["grep -A 2 .env a", "read a"],
  ["grep -e x -fpats a", "read a, read pats"],
  ["grep $X a", "read a, read $X"],
  ["echo .env $X", ""],
  ["ls -la .env", "name .env"],
  ["jq --rawfile k a .env b", "read b, read a"],
  ["sed -n '1r a' b", "read a, read b"],
  ["sed -i s/.env/x/ a", "read a, write a"],
  ["sed -i '' 's/a/b/w c' a", "write c, read a, write a"],
  [`awk '{getline x < "a"; print > "b"}' n=1 c`, "read c, read a, write b"],
  ["sort -ob a", "read a, write b"],
  ["rm -r a", "delete a/**"],
  ["cp a b c", "read a, read b, write c, write c/a, write c/b"],
  ["cp x/a .", "read x/a, write ., write ./a"],
  ["mv a b", "read a/**, delete a/**, write b/**"],
  ["chmod 600 a", "write a"],
  ["chmod -x a", "write a"],
  ["dd if=a of=b bs=1", "read a, write b"],
  ["tar czf a b", "read b/**, write a/**"],
  ["yq .env a", "read .env, read a"],
  ["curl -d @a -F f=@b;type=x -d c -o d https://x/.env", "read a, read b, write d"],
  ["curl file:///x/%2eenv", "read /x/.env"],
  ["git commit -m .env -F a", "read a"],
  [`git commit -m "$X"`, ""],
  ["git show HEAD:.env :0:a", "read .env, read a"],
  ["git log -- a", "name a"],
  ["git log -p -- a :!b", "read a"],
  ["git log -L 1,2:a", "read a"],
  ["git diff --stat a", "name a"],
  ["git rm --cached a", "name a"],
  ["git checkout -b x", ""],
  ["node --env-file=a b", "read b, read a"],
  ["tool a --in=b c=d @e", "read a, read c=d, read d, read @e, read e, read b"],
])("the files of %s", (line, expected) => {
  const files = use(line).files.map(
    ({ action, text, recursive }) => `${action} ${text}${recursive ? "/**" : ""}`,
  );
  expect(files.join(", ")).toBe(expected);
});

const SKIPS = { skipsHidden: true, obeysIgnoreFiles: true };

test.each([
  ["grep x a", undefined],
  ["grep -r x", { folders: ["."] }],
  [
    "grep -R x a --include=*.ts --exclude-dir b",
    { folders: ["a"], only: ["*.ts"], exceptFolders: ["b"], followsLinks: true },
  ],
  ["grep -r x --exclude=a --include=b", { folders: ["."], only: ["*", "b"] }],
  ["grep -r x a --include <glob>", { folders: ["a"], skipsHidden: false, obeysIgnoreFiles: false }],
  ["rg x -g !a -tts", { folders: ["."], globs: ["!a"], types: ["ts"], ...SKIPS }],
  ["rg --hidden x a", { folders: ["a"], ...SKIPS, skipsHidden: false }],
  ["rg x -g a --iglob B", { folders: ["."], skipsHidden: false, obeysIgnoreFiles: false }],
  ["rg --files", undefined],
  ["git grep x -- a", { folders: ["a"], obeysIgnoreFiles: true }],
  ["git grep x main", { folders: [".", "main"], obeysIgnoreFiles: true }],
  ["git diff -- src/*.ts", { folders: ["."], only: ["*.ts"], obeysIgnoreFiles: true }],
  ["git diff HEAD", undefined],
  ["diff -r a b", { folders: ["a", "b"], followsLinks: true }],
])("the search of %s", (line, expected) => {
  const { search } = use(line);
  expect(search && { ...search, folders: search.folders.map(({ text }) => text) }).toEqual(expected);
});

test("folders, lists of files and kinds of output", () => {
  expect(use("git -C a -C b status").folders.map(({ text }) => text)).toEqual(["a", "b"]);
  const lists = ["sha256sum -c a", "wc --files0-from=a", "sha256sum a"];
  expect(lists.map((line) => use(line).readsListed)).toEqual([true, true, false]);
  const outputs = {
    "git merge-base a b": "value",
    "date +%F": "value",
    "date +.env": "text",
    "git rev-parse .env": "text",
    "git ls-files": "names",
    "cat a": "text",
  };
  for (const [line, output] of Object.entries(outputs))
    expect([line, use(line).output]).toEqual([line, output]);
});
