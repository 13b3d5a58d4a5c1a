import { isRecord } from "@autent/core/util";
import type { ListedTool, ReaderMapping, RequestMapping } from "@autent/gate";
import { argumentNames } from "@autent/gate/internal";
import { type Argument, argumentsOf, MOST_ARGUMENTS, wordsOf } from "./arguments.ts";
import { proposeReaders } from "./readers.ts";

const URL_NAME = /(^|_)(url|href)s?$/;
const PATH_NAME = /(^|_)(path|file|filename|filepath|file_name|dir|directory|directories|folder|cwd)s?$/;
const PLACE_NAME = /^(source|src|destination|dest|target|from|to)s?$/;
/** Beside one of these, a path is on another machine, and making it absolute would break the call. */
const REMOTE_NAME = /^(owner|bucket|host|hostname)$/;
const DELETES = /(^|_)(delete|remove|rm|drop|destroy|purge)(_|$)/;
const SECRETS = /(^|_)(env|environment|secret|credential|password|token|api_key)s?(_|$)/;
const MOVES = /(^|_)(move|rename|mv|copy|cp)(_|$)/;
const RESERVED_TYPES = /^(path|url|tool|resource|prompt|script|)$/;

export interface Proposal {
  requests: (RequestMapping | ReaderMapping)[];
  /** Arguments that change what runs, and that no reader sees. A yes to a call with one must not be remembered. */
  unread: string[];
  /** It takes SQL, and nothing says which database reads it. */
  lacksDialect: boolean;
}

/** A first guess at what a tool does, from its schema and annotations. `about` is what is known of its server. */
export function proposeMapping(tool: ListedTool, about: string): Proposal {
  const hints = isRecord(tool.annotations) ? tool.annotations : {};
  const name = wordsOf(tool.name);
  const all = argumentsOf(tool);
  const { requests: read, taken, isCertain, ...rest } = proposeReaders(tool, all, about);
  const proposal = (more: RequestMapping[]): Proposal => ({ requests: [...read, ...more], ...rest });
  const isRemote = argumentNames(tool).some((each) => REMOTE_NAME.test(each));
  const places = all.flatMap((argument) => {
    const type = taken.includes(argument.path) ? undefined : placeType(argument);
    return type === undefined || (type === "path" && isRemote) ? [] : [{ ...argument, type }];
  });

  let action = DELETES.test(name) ? "delete" : "write";
  if (action === "write" && hints.readOnlyHint === true && hints.destructiveHint !== true) {
    // No rule would see a path or URL that isn't mapped, so such a call must not pass as a read.
    const isSeen =
      all.length < MOST_ARGUMENTS && places.every(({ certain }) => certain) && rest.unread.length === 0;
    action = isSeen && !SECRETS.test(name) ? "read" : "call";
  }
  const mappings = places
    .filter(({ certain }) => certain)
    .map(({ type, path }) => ({
      // A URL can carry data out, even in a read.
      action: type === "url" && action === "read" ? "fetch" : action,
      // A folder's secrets could be read at their new place.
      resource: { type, arg: path, ...(type === "path" && MOVES.test(name) && { recursive: true }) },
    }));
  if (mappings.length > 0 || isCertain) return proposal(mappings);

  for (const { words, path, schema, certain } of all) {
    const type = /^([a-z][a-z\d_]{0,40})_ids?$/.exec(words)?.[1] ?? "";
    const isId = schema.type === "string" || schema.type === "integer";
    if (certain && isId && !RESERVED_TYPES.test(type))
      return proposal([{ action, resource: { type, arg: path } }]);
  }
  return proposal([{ action, resource: { type: "tool", id: tool.name } }]);
}

function placeType({ words, schema }: Argument): "path" | "url" | undefined {
  const { type = "string", format, description } = schema;
  if (![type].flat().includes("string") || schema.enum) return undefined;
  if (format === "uri" || format === "url" || URL_NAME.test(words) || /(^|_)uris?$/.test(words)) return "url";
  const saysPath = typeof description === "string" && /\b(path|file|folder|directory)\b/i.test(description);
  const isPath = /^(file-|directory-)?path$/.test(typeof format === "string" ? format : "");
  return isPath || PATH_NAME.test(words) || (PLACE_NAME.test(words) && saysPath) ? "path" : undefined;
}
