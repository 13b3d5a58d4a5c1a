// Prints the decision on each call of the form TOOL=TEXT. It has no top-level await, so that it can be bundled.
import { createAutent, memoryStore } from "autent";
import { createGate, loadPolicy } from "autent/gate";

async function main() {
  const policy = await loadPolicy("readers.yaml");
  const autent = await createAutent({ store: memoryStore(), rules: policy.rules });
  await autent.principals.register({ id: "user-1", type: "user" });
  await autent.clients.register({ id: "app-1", type: "app" });
  const { token } = await autent.sessions.issue({ principal: "user-1", client: "app-1" });
  const gate = createGate({ autent, policy, server: "box" });
  for (const call of process.argv.slice(2)) {
    const [tool, text] = call.split("=");
    const { code, reason } = (await gate.authorize({ token, tool, args: { text } })).decision;
    console.log(code === "invalid" ? `${code}: ${reason}` : code);
  }
  await autent.close();
}

main();
