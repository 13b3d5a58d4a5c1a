import { AutentError } from "@autent/core";
import { shellWord } from "@autent/gate/internal";

const SECRET_NAME = /key|token|secret|pass|auth|sig|cred/i;
const LONGEST_PLAIN_VALUE = 23;

/** The errors don't quote the text, which may hold a password. */
export function serverAddress(given: string | URL): URL {
  const url = URL.canParse(String(given)) ? new URL(given) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new AutentError(
      "invalid_input",
      "Give the server's whole URL, such as https://mcp.example.com/mcp.",
    );
  if (url.username || url.password)
    throw new AutentError("invalid_input", "The server's URL holds a name or password. Leave those out.");
  url.hash = "";
  return url;
}

/** Whether a token can travel there unseen. */
export function isPrivateRoute({ protocol, hostname }: URL): boolean {
  return (
    protocol === "https:" || (protocol === "http:" && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname))
  );
}

/** The URL for a message, which a model may read: less any value in its query that could be a key. */
export function shown({ origin, pathname, search }: URL): string {
  const query = search.replace(/([^?&=]*)=([^&]*)/g, (whole, name: string, value: string) =>
    SECRET_NAME.test(name) || value.length > LONGEST_PLAIN_VALUE ? `${name}=...` : whole,
  );
  return `${origin}${pathname}${query}`;
}

/** The server names the scopes, and a person will paste this, so what no scope looks like is dropped. */
export function loginCommand(url: URL, scope = ""): string {
  const scopes = new Set(scope.split(" ").filter((each) => /^\w[\w.:/@*+=~-]{0,199}$/.test(each)));
  const flags = [...scopes].slice(0, 100).flatMap((each) => ["--scope", each]);
  return ["autent", "login", shown(url), ...flags].map(shellWord).join(" ");
}
