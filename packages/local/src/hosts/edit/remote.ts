import { quote } from "@autent/core/util";
import { flagOf, headerFlags, type ProxyLine } from "../config/proxy-line.ts";
import { isPlainUrl } from "../config/secrets.ts";
import { pairsOf, transportOf, urlKeyOf, wordsOf } from "../config/shape.ts";
import { type Member, membersOf, textOf, type Value, valueAt } from "../syntax/tree.ts";
import { type Document, type Edit, replacement } from "./document.ts";
import { setAside } from "./set-aside.ts";
import { literal } from "./stdio.ts";

const URL_VARIABLE = "AUTENT_UPSTREAM_URL";

/** The table of headers becomes the environment where it stands, so that no secret is copied or moved. */
export function wrapRemote(document: Document, path: string[], proxy: readonly string[]): void {
  const { host } = document;
  const entry = document.at(path);
  const urlKey = urlKeyOf(entry, host) as string;
  const transport = transportOf(entry, host);
  const variables = variablesFor(membersOf(valueAt(entry, host.headers)).map(({ name }) => name));
  const byName = pairsOf(valueAt(entry, "env_http_headers"));
  const bearer = textOf(valueAt(entry, "bearer_token_env_var"));
  const flags = [
    ...(transport ? ["--transport", transport] : []),
    ...[...variables, ...byName].flatMap(([name, variable]) => ["--header-from-env", `${name}=${variable}`]),
    ...(bearer ? ["--bearer-from-env", bearer] : []),
  ];
  const passed = [...byName.map(([, variable]) => variable), ...(bearer ? [bearer] : [])];

  const inTheWay = [
    ...(host.remoteOnly ?? []),
    ...["command", "args", "transport", host.env, "url"].filter((key) => key !== urlKey),
    ...(textOf(valueAt(entry, "type")) === remoteType(document, transport) ? [] : ["type"]),
    ...(variables.size === 0 ? [host.headers] : []),
  ];
  for (const key of inTheWay) setAside(document, path, key);

  const headers = document.member(path, host.headers);
  const type = document.member(path, "type");
  document.apply([
    ...(type ? [retype(document, type, host.types.stdio)] : []),
    ...(headers ? document.rename(headers, host.env) : []),
    ...membersOf(headers?.value).flatMap((header) =>
      document.rename(header, variables.get(header.name) as string),
    ),
  ]);

  const url = document.member(path, urlKey) as Member;
  const isPlain = isPlainUrl(textOf(url.value) ?? "");
  const upstream = isPlain
    ? [literal("--upstream"), document.source(url.value)]
    : ["--upstream-from-env", URL_VARIABLE].map(literal);
  const words = [...[...proxy, ...flags].map(literal), ...upstream];
  const hidden = document.pair(URL_VARIABLE, document.source(url.value));
  const lastHeader = membersOf(document.member(path, host.env)?.value).at(-1);
  document.apply([
    ...document.rename(url, "command"),
    replacement(url.value, host.commandIsList ? list(words) : words[0]),
    document.addAfter(url, [
      ...(host.commandIsList ? [] : [document.pair("args", list(words.slice(1)))]),
      ...(passed.length > 0 ? [document.pair("env_vars", list(passed.map(literal)))] : []),
      ...(isPlain || lastHeader ? [] : [document.pair(host.env, `{ ${hidden} }`)]),
    ]),
    ...(!isPlain && lastHeader ? [document.addAfter(lastHeader, [hidden])] : []),
  ]);
}

export function unwrapRemote(document: Document, path: string[], line: ProxyLine): void {
  const { host } = document;
  const inEnv = [...path, host.env];
  const urlVariable = flagOf(line, "--upstream-from-env") ?? "";
  const url = urlSource(document, path, line) ?? document.member(inEnv, urlVariable)?.value;
  if (!url)
    throw document.refusal(
      `the URL of ${quote(path.at(-1) ?? "")} is not in its entry. Unwrap that one by hand`,
    );
  const urlText = typeof url === "string" ? url : document.source(url);

  const names = new Map(headerFlags(line).map(([name, variable]) => [variable, name]));
  const variables = membersOf(document.member(path, host.env)?.value);
  // Those that were added since must not be sent to the server as headers.
  const own = variables.filter(({ name }) => name !== urlVariable && !names.has(name));
  const ownText = own.map((member) => document.text.slice(member.keys[0].start, member.end));
  if (own[0] && host.remoteOnly) {
    const where = `${quote(own[0].name)} out of the ${host.env} of ${quote(path.at(-1) ?? "")}`;
    throw document.refusal(`${host.name} allows a remote server no variables. Take ${where} first`);
  }
  const remove = (from: string[], name: string): void => {
    const member = document.member(from, name);
    if (member) document.apply(document.remove(member));
  };
  if (variables.some(({ name }) => names.has(name)))
    for (const name of [urlVariable, ...own.map((it) => it.name)]) remove(inEnv, name);
  else remove(path, host.env);
  if (host.passesByName) remove(path, "env_vars");
  remove(path, "args");

  const transport = flagOf(line, "--transport");
  const [command, type, env] = ["command", "type", host.env].map((name) => document.member(path, name)) as [
    Member,
    Member?,
    Member?,
  ];
  document.apply([
    ...document.rename(command, (transport === "http" && host.httpUrl) || "url"),
    replacement(command.value, urlText),
    document.addAfter(command, own.length > 0 ? [document.pair(host.env, `{ ${ownText.join(", ")} }`)] : []),
    ...(type ? [retype(document, type, remoteType(document, transport))] : []),
    ...(env ? document.rename(env, host.headers) : []),
    ...membersOf(env?.value).flatMap((variable) =>
      document.rename(variable, names.get(variable.name) as string),
    ),
  ]);
}

function urlSource(document: Document, path: string[], { flags }: ProxyLine): string | undefined {
  const flag = flags.findLast(({ name }) => name === "--upstream");
  if (!flag) return undefined;
  const word = wordsOf(document.at(path))[flag.at] as Value;
  return word.scalar === flag.value ? document.source(word) : literal(flag.value);
}

function remoteType({ host }: Document, transport: string | undefined): string {
  return transport === "sse" ? "sse" : host.types.remote;
}

function retype(document: Document, { value }: Member, type: string): Edit {
  return replacement(value, document.source(value).replace(/\w+/, type));
}

function list(literals: readonly string[]): string {
  return `[${literals.join(", ")}]`;
}

/** A shell on the way to the proxy would drop a variable whose name has a hyphen. */
function variablesFor(headers: readonly string[]): Map<string, string> {
  const names = headers.map((name) => `AUTENT_HEADER_${name.toUpperCase().replace(/\W/g, "_")}`);
  return new Map(
    names.map((name, at) => [headers[at] as string, names.indexOf(name) === at ? name : `${name}_${at}`]),
  );
}
