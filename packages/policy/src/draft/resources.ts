// The arguments that name what a call acts on: paths, URLs, addresses and ids.

import type { ListedTool, ReaderMapping, RequestMapping } from "@autent/gate";
import { openingOf, verbsIn } from "./actions.ts";
import { type Argument, descriptionOf, isText, mayBe } from "./arguments.ts";
import { idTypeOf, typeFor } from "./ids.ts";
import type { Server } from "./server.ts";
import * as W from "./words.ts";

export type Guess = RequestMapping | ReaderMapping;

export interface ResourceGuess {
  requests: Guess[];
  /** It could reach a file or an address that no request names. */
  hasUnseen: boolean;
  /** It uploads a file, or saves one wherever it is told to. */
  transfers: boolean;
}

interface Named extends Argument {
  type: string;
}

const READERS = ["remote-path", "email"] as const;
const isPath = ({ type }: Named): boolean => type.endsWith("path");

export function guessResources(
  tool: ListedTool,
  all: readonly Argument[],
  action: string,
  server: Server,
): ResourceGuess {
  const name = server.ownWords(tool).join("_");
  const opening = openingOf(tool).join("_");
  const named = namedIn(tool, all, server);
  const mapped = named.filter(({ nameable }) => nameable);
  const outputs = mapped.filter((each) => isPath(each) && isWrittenTo(each));
  const paths = mapped.filter((each) => isPath(each) && !outputs.includes(each));
  const uploads =
    paths.length > 0 && /(^|_)upload(s|ing)?_/.test(`${name}_${W.wordsOf(descriptionOf(tool))}_`);
  const searches = action === "read" && searchesContents(name, opening, paths, all, server);
  const ownerOf = ({ words }: Argument): Argument | undefined => {
    const start = words.replace(/repo(sitory)?(_name|_slug)?$/, "");
    return all.find(
      (each) => each.words.replace(/repo(sitory)?_/, "") === `${start}owner` && !/[.[]/.test(each.path),
    );
  };

  const requests = mapped.map((argument): Guess => {
    const { type, path, certain, schema } = argument;
    const owner = type === "repo" && !/[.[]/.test(path) ? ownerOf(argument) : undefined;
    const isAlways = certain && !path.includes("[]");
    const isOutput = outputs.includes(argument);
    // With no folder named, a tool looks at the one that it works in.
    const looksHere =
      type === "path" &&
      action === "read" &&
      !isOutput &&
      paths.length === 1 &&
      !isAlways &&
      !/[.[]/.test(path);
    const resource = {
      ...(READERS.some((reader) => reader === type) ? { as: type } : { type }),
      arg: owner ? [owner.path, path] : path,
      ...(looksHere ? { default: "." } : !isAlways && { optional: true }),
      ...((type === "repo" || type === "table") && { ignoreCase: true }),
      // A folder's secrets could be read at their new place.
      ...(type === "path" &&
        W.says(name, W.MOVES) &&
        !isOutput &&
        !/^(target|to|new)/.test(argument.words) && { recursive: true }),
      ...(type === "path" && searches && !isOutput && { search: { followsLinks: true } }),
      ...(!(isAlways && schema.type === "integer") && { asGiven: true }),
    };
    let own = action;
    // A URL can carry data out, even in a read.
    if (type === "url" && action === "read") own = "fetch";
    else if (isOutput && action === "read") own = "write";
    else if (
      type === "path" &&
      !isOutput &&
      action !== "delete" &&
      (uploads || W.says(`${name}_${argument.within}_${argument.words}`, W.UPLOADS)) &&
      !/download|save|export/.test(name)
    )
      own = "read";
    return { action: own, resource } as Guess;
  });

  const isSearchSeen =
    paths.length > 0 ? paths.every(({ type }) => type === "path") : server.files === "local";
  const namesFolder = requests.some(({ resource }) => resource.search && !resource.optional);
  if (searches && isSearchSeen && !namesFolder && !paths.some(({ certain }) => certain))
    requests.push(
      ...server.places.map((id) => ({
        action,
        resource: { type: "path", id, search: { followsLinks: true } },
      })),
    );
  const hasUnnamed = named.some((each) => !each.nameable && (isPath(each) || each.type === "url"));
  return {
    requests,
    hasUnseen: hasUnnamed || (searches && !isSearchSeen),
    transfers: uploads || (outputs.length > 0 && /download|export|save/.test(name)),
  };
}

function isWrittenTo({ words, description }: Argument): boolean {
  return (
    W.says(words, W.OUTPUTS) ||
    /\b(to|will be|is) (saved?|write|written|stored?|output)\b|^(save|write|output)\b|\boutput (file|path|dir)/i.test(
      description,
    )
  );
}

function searchesContents(
  name: string,
  opening: string,
  paths: readonly Named[],
  all: readonly Argument[],
  server: Server,
): boolean {
  if (W.says(name, W.PRINTS_FILES)) return true;
  const hasGlob = all.some(({ words }) => /(^|_)(glob|pattern)s?$/.test(words));
  if (/(^|_)(read|cat)_/.test(`${name}_`) && hasGlob) return true;
  if (!W.says(name, W.SEARCHES) && !/^(search|grep)/.test(opening)) return false;
  const said = [name, opening, ...all.map(({ words }) => words)].join("_");
  if (W.says(said, W.CONTENTS) && W.says(`${name}_${opening}`, W.FILES)) return true;
  if (paths.length === 0 && !(server.files === "local" && W.says(name, W.FILES))) return false;
  // Only a search that says so goes by names alone.
  return (
    W.says(said, W.CONTENTS) ||
    !/(^|_)(names?|filenames?|glob|large|duplicate)(_|$)/.test(`${name}_${opening}`)
  );
}

/** One entry for each argument, however many shapes its schema allows. */
function namedIn(tool: ListedTool, all: readonly Argument[], server: Server): Named[] {
  const words = server.ownWords(tool);
  const verbs = verbsIn(words);
  const verb = verbs[0]?.at === 0 ? verbs[0] : verbs.at(-1);
  const subject = words.filter((_, at) => at !== (verb?.at ?? 0) || (!verb && words.length === 1));
  const found = new Map<string, Named>();
  for (const argument of all) {
    const key = argument.path.replaceAll("[]", "");
    if (key === "" || found.has(key) || !mayBe(argument, "string", "integer", "number")) continue;
    let type = isText(argument) ? placeType(argument, tool, all, server) : undefined;
    // The name that a new thing gets is not yet one that a rule could be about.
    const isNewName =
      argument.words === "name" &&
      (argument.within === "" || W.WRAPPERS.has(W.singular(argument.within))) &&
      /^(create|add|update|copy|attach)$/.test(verb?.word ?? "") &&
      (verb?.word !== "update" ||
        all.some((each) => each.certain && (each.words === "id" || idTypeOf(each.words))));
    // A bare number is a count or a position more often than an id.
    const isCount = !mayBe(argument, "string") && !/(^|_)([gi]?ids?|number|project)$/.test(argument.words);
    if (!isNewName && !isCount) type ??= typeFor(argument, subject, server.types);
    if (type !== undefined) found.set(key, { ...argument, type });
  }
  return [...found.values()];
}

function placeType(
  argument: Argument,
  tool: ListedTool,
  all: readonly Argument[],
  server: Server,
): string | undefined {
  const { words, within, schema, description } = argument;
  const format = typeof schema.format === "string" ? schema.format : "";
  const [said, name] = [W.wordsOf(description), W.wordsOf(tool.name)];
  const isLink =
    /^(endpoint|link|website|webhook)s?$/.test(words) &&
    (/(^|_)url(_|$)/.test(said) || name.includes("webhook"));
  if (/^ur[il]$/.test(format) || W.endsIn(words, W.URLS) || isLink) return "url";

  const isMail = W.says(`${said}_${name}`, W.MAIL) || all.some((each) => /^(subject|b?cc)$/.test(each.words));
  const isAddress =
    format === "email" ||
    W.endsIn(words, W.ADDRESSES) ||
    (words === "address" && W.says(within, W.ADDRESSES));
  if (
    (isAddress || (isMail && W.endsIn(words, W.RECIPIENTS) && !/date|time/.test(`${words}${format}`))) &&
    !W.says(words, W.SENDERS)
  )
    return "email";

  const saysPath =
    /(^|_)(path|file|folder|directory)(_|$)/.test(said) || (said === "" && W.says(name, W.FILES));
  const isNamed =
    W.endsIn(words, W.PATHS) &&
    !W.endsIn(words, W.NO_FILES) &&
    !/^(project|repo|group|namespace)_(full_)?path$/.test(server.files === "local" ? "" : words);
  const saysFile =
    /^([a-z]+_){0,4}(file_paths?|(directory|folder)_(to|where|path)|paths?_(to|of)_([a-z]+_){0,3}(file|folder|director))/.test(
      said,
    );
  const isData = /(^|_)base64(_|$)/.test(said) && !/(^|_)path(_|$)/.test(`${said}_${words}`);
  if (
    isData ||
    !(isNamed || saysFile || /^(file-|directory-)?path$/.test(format) || (W.PLACES.has(words) && saysPath))
  )
    return undefined;

  if (server.files === "unreachable" || /(^|_)remote(_|$)/.test(words)) return "remote-path";
  if (/(^|_)local(_|$)/.test(words)) return "path";
  if (words === "path" && W.says(said, W.ROUTES) && !/file|folder|director/.test(said)) return "remote-path";
  const isBeside = all.some((each) => W.says(each.words, W.REMOTE_ARGUMENTS));
  const isOwnFile = W.says(`${name}_${within}_${words}`, W.UPLOADS) && (saysFile || /path/.test(words));
  if (isBeside) return /(^|_)local(ly)?(_|$)/.test(said) ? "path" : "remote-path";
  return server.files === "local" || W.says(said, W.LOCAL) || isOwnFile ? "path" : "remote-path";
}
