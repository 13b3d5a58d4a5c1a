import { expect, test } from "vitest";
import { project } from "./support.ts";

async function afterAlways(first: string) {
  const { gate, token, verdict, dir } = await project();
  let message = "";
  const ask = (prompt) => {
    message = prompt.message;
    return "always";
  };
  const { allowed } = await gate.authorize({ token, tool: "run", args: { command: first } }, { ask });
  expect([allowed, await verdict(first)]).toEqual([true, "allow"]);
  return { verdict, lead: message.split("\n")[0].replace(dir, "") };
}

test.each([
  ["python3 - <<'X'\nprint(1)\nX", "python3 - <<'X'\nprint(2)\nX", "ask"],
  ["echo 'select 1' | psql", "echo 'drop table a' | psql", "ask"],
  ["psql <<< 'select 1'", "psql", "ask"],
  ["cd dist && rm -r *.js", "cd src && rm -r *.js", "ask"],
  ["cd dist; make", "cd src; make", "ask"],
  ["find src -name '*.pyc' | xargs rm", "find src -name '*.ts' | xargs rm", "ask"],
  ["find src -name '*.pyc' -exec rm {} +", "find src -name '*.ts' -exec rm {} +", "ask"],
  ["for f in a b; do mytool $f; done", "for f in c d; do mytool $f; done", "ask"],
  ["NODE_ENV=test make deploy", "NODE_ENV=production make deploy", "ask"],
  ["export NODE_ENV=test; make deploy", "export NODE_ENV=production; make deploy", "ask"],
  ["cd dist && make", "ls && cd dist && make 2>&1 | tail", "allow"],
  ["cd . && git push | tail", "git push", "allow"],
])("after always on %j, %j: %s", async (first, second, right) => {
  expect(await (await afterAlways(first)).verdict(second)).toBe(right);
});

test("a prompt leads with the command as it was written, and its folder", async () => {
  expect((await afterAlways("cd dist && rm -r *")).lead).toBe('Approve: rm -r * (in "/dist")');
});

test("a script may stand beside a read of the policy file, but not name it", async () => {
  const { verdict } = await project();
  expect(await verdict("source env.sh && git diff autent.yaml")).toBe("ask");
  expect(await verdict('cat autent.yaml; eval "$X" autent.yaml')).toBe("deny");
});
