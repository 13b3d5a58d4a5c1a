import { fields, mapOf, nameSchema, parse, quote, suggest } from "@autent/core/util";
import { z } from "zod";
import { READER_NAMES, READERS, type ReaderName } from "../readers/readers.ts";

export type Arguments = Readonly<Record<string, unknown>>;

/** Where a request's resource comes from. The types `path` and `url` are made canonical. */
export interface ResourceMapping {
  type: string;
  /** The reader that turns the argument into the requests that it really makes. */
  as?: ReaderName | Reader;
  /** The argument that holds the id: a dotted path, where `[]` gives one request per item. Several are joined with `/`. */
  arg?: string | readonly string[];
  /** For a shell command: the argument that holds its folder. The default is the server's root. */
  cwd?: string;
  /** The id is put in lower case, and rules on it ignore case. */
  ignoreCase?: boolean;
  /** A fixed id, in place of `arg`. */
  id?: string;
  /** Stands in for an `arg` that the call leaves out, and is forwarded in its place. */
  default?: string;
  /** Make no request if `arg` is left out, `null`, `""` or `[]`. A call with no request at all is refused. */
  optional?: boolean;
  /** Forward `arg`, `cwd` and `default` untouched. A value that can't be read isn't `invalid`: it asks while any resource of its type is restricted. */
  asGiven?: boolean;
  /** The default is the server's name. */
  namespace?: string;
  /** Fixed text, or `{ arg }`. */
  attributes?: Readonly<Record<string, string | { arg: string }>>;
  /** For a path: judge everything inside a folder too. The default for the action `delete`. */
  recursive?: boolean;
  /** For a path: the argument naming a folder whose contents will arrive here. Each is judged at its new place. */
  contentsOf?: string;
  /** The resource holds every resource of this type, so a deny or ask rule on any of those holds too. */
  includes?: string;
  /** For a path: the argument holding a glob that is matched from this folder. Where it starts is judged too. */
  glob?: string;
  /** For a path: the tool prints from the files below it. If it could print one that is denied or asked for, it asks. */
  search?: boolean | SearchMapping;
  /** The shell reader, with this mapping's action and type. Rules on the whole text hold too. */
  shell?: boolean;
}

/** What narrows a search, and how far its tool goes. */
export interface SearchMapping {
  /** The argument that holds globs, as ripgrep reads them: a list, or text with spaces or commas between them. */
  glob?: string;
  /** The argument that holds a name of ripgrep's for a type of file, such as `ts`. */
  type?: string;
  /** The tool leaves out what ripgrep would by `.gitignore`, `.ignore` and `.rgignore`. */
  obeysIgnoreFiles?: boolean;
  /** The tool follows the links that it finds. */
  followsLinks?: boolean;
}

/** One request that a call makes: an action, and where its resource comes from. */
export interface RequestMapping {
  action: string;
  resource: ResourceMapping;
  /** Arguments that only describe the call, and so are no part of a grant. */
  ignore?: readonly string[];
}

/** A mapping whose reader knows the type, and perhaps the action. */
export interface ReaderMapping extends Omit<RequestMapping, "action" | "resource"> {
  action?: string;
  resource: Omit<ResourceMapping, "type" | "as"> & { as: ReaderName | "path" | "url" | Reader };
}

/**
 * Turns an argument's text into the requests that it makes, each with a fixed `id`. One with no action
 * takes its mapping's. To refuse the text, throw an `AutentError`.
 *
 * @example
 * const topics: Reader = (text) => text.split(",").map((id) => ({ resource: { type: "topic", id } }));
 */
export type Reader = (text: string, args: Arguments) => Read | Promise<Read>;

type Read = readonly (ReaderMapping | { action?: string; resource: ResourceMapping })[];

/** The requests that a tool's call makes. In code, it may be a function of the arguments. */
export type ToolMapping = Requests | ((args: Arguments) => Requests | Promise<Requests>) | TypedMapping;

type Requests = RequestMapping | ReaderMapping | readonly (RequestMapping | ReaderMapping)[];

/**
 * A function that names its own type of arguments. With two unlike signatures, TypeScript doesn't infer
 * a parameter from this, so one with no annotation still gets `Arguments`.
 */
interface TypedMapping {
  (args: never): Requests | Promise<Requests>;
  <_>(args: never): Requests | Promise<Requests>;
}

const KEY = String.raw`[^.[\]]+`;
const argPath = z
  .string()
  .regex(
    new RegExp(String.raw`^${KEY}(\[\])*(\.${KEY}(\[\])*)*$`),
    'must be a dotted path, such as "path", "paths[]" or "entities[].name"',
  );
const singleArgPath = argPath.refine(
  (path) => !path.includes("[]"),
  "must name one value, so it can't have []",
);

const READERS_AS = ["path", "url", ...READER_NAMES];

/** Fills in what the reader knows. `path` and `url` are spelt as types. */
export function complete(mapping: RequestMapping | ReaderMapping): RequestMapping {
  const { as: reader, ...rest } = mapping.resource;
  if (reader === undefined) return mapping as RequestMapping;
  if (reader === "path" || reader === "url")
    return { ...mapping, resource: { ...rest, type: reader } } as RequestMapping;
  const type = typeof reader === "function" ? "*" : READERS[reader].type;
  return { ...mapping, action: mapping.action ?? "execute", resource: { ...rest, as: reader, type } };
}

/** Undefined where a mapping's action and type suit its reader. */
function readerProblem({
  action,
  resource,
}: {
  action?: string;
  resource: Record<string, unknown>;
}): string | undefined {
  const {
    as: reader,
    type,
    shell,
  } = resource as Partial<ResourceMapping> & Pick<ReaderMapping["resource"], "as">;
  const known =
    typeof reader === "string" && Object.hasOwn(READERS, reader) ? READERS[reader as ReaderName] : undefined;
  if (reader === undefined && type === undefined)
    return 'needs a "type" in its resource, or a reader in "as"';
  if (action === undefined && !known?.finds && typeof reader !== "function") return 'needs an "action"';
  if (reader === undefined) return undefined;
  const own = typeof reader === "function" ? "*" : (known?.type ?? reader);
  if ((type !== undefined && type !== own) || shell)
    return 'has "as", which gives the type. Leave out "type" and "shell"';
  if (known?.finds && (action ?? "execute").toLowerCase() !== "execute")
    return `has the reader ${quote(reader as string)}, which finds the actions itself. Leave out "action"`;
  return undefined;
}

const isLocal = ({ type, as: reader }: { type?: string; as?: unknown }): boolean =>
  [type, reader].some((name) => name === "path" || name === "url");
const isPath = ({ type, as: reader }: { type?: string; as?: unknown }): boolean =>
  (reader ?? type) === "path";

const requestMapping: z.ZodType<RequestMapping | ReaderMapping> = fields({
  action: nameSchema.optional(),
  ignore: z.array(singleArgPath).max(100).optional(),
  resource: fields({
    type: nameSchema.optional(),
    as: z
      .union([z.enum(READERS_AS), z.custom<Reader>((value) => typeof value === "function")], {
        error: ({ input }) =>
          `names no reader. ${suggest(String(input).replace(/^(ba|z)?sh$/, "shell"), READERS_AS)}`,
      })
      .optional(),
    arg: z
      .union(
        [argPath, z.array(singleArgPath).min(2)],
        'must be a dotted path, such as "path" or "paths[]", or a list of two or more to join',
      )
      .optional(),
    cwd: singleArgPath.optional(),
    ignoreCase: z.boolean().optional(),
    id: z.string().min(1).optional(),
    namespace: nameSchema.optional(),
    attributes: mapOf(
      z.union([z.string(), fields({ arg: singleArgPath })], "must be text, or { arg: … }"),
    ).optional(),
    recursive: z.boolean().optional(),
    contentsOf: singleArgPath.optional(),
    includes: nameSchema.optional(),
    default: z.string().min(1).optional(),
    optional: z.boolean().optional(),
    asGiven: z.boolean().optional(),
    glob: singleArgPath.optional(),
    search: z
      .union(
        [
          z.boolean(),
          fields({
            glob: singleArgPath.optional(),
            type: singleArgPath.optional(),
            obeysIgnoreFiles: z.boolean().optional(),
            followsLinks: z.boolean().optional(),
          }),
        ],
        "must be true, or name the arguments that filter it, as in { glob: include }",
      )
      .optional(),
    shell: z.boolean().optional(),
  })
    .refine(
      (resource) => !resource.search || (isPath(resource) && !resource.recursive && !resource.contentsOf),
      'can have "search" only with type: path, and without "recursive" or "contentsOf"',
    )
    .refine(
      ({ arg = ".", optional, default: fallback }) =>
        fallback === undefined || !(optional || typeof arg !== "string" || /[.[]/.test(arg)),
      'can have "default" only with an "arg" that is one key, and without "optional"',
    )
    .refine(({ arg, asGiven }) => !asGiven || arg !== undefined, 'can have "asGiven" only with "arg"')
    .refine(({ arg, optional }) => !optional || arg !== undefined, 'can have "optional" only with "arg"')
    .refine(
      (resource) => isPath(resource) || resource.glob === undefined,
      'can have "glob" only with type: path',
    )
    .refine(
      (resource) => !resource.shell || !(resource.includes || isLocal(resource)),
      'can\'t have "shell" with "includes", a path or a url',
    )
    .refine(
      (resource) => !resource.includes || !(resource.as || isLocal(resource)),
      'can\'t have "includes" with a path or a url, or with "as"',
    )
    .refine(
      (resource) => !Array.isArray(resource.arg) || !(resource.as || resource.shell || isLocal(resource)),
      'can\'t join arguments for a path, a url or a reader. Give "arg" one argument',
    )
    .refine(
      (resource) =>
        !resource.ignoreCase || !(resource.shell || isLocal(resource) || /shell$/.test(String(resource.as))),
      'can\'t have "ignoreCase" with a path, a url or a command',
    )
    .refine(
      ({ cwd, shell, as: reader }) => !cwd || shell || reader === "shell" || typeof reader === "function",
      'can have "cwd" only with as: shell',
    )
    .refine(
      ({ arg, id }) => (arg === undefined) !== (id === undefined),
      'needs either "arg" or "id", and not both',
    )
    .refine(
      (resource) => isPath(resource) || (resource.recursive ?? resource.contentsOf) === undefined,
      'can have "recursive" or "contentsOf" only with type: path',
    ),
}).superRefine((mapping, context) => {
  const misreads = mapping.resource.search && mapping.action?.toLowerCase() !== "read";
  const message = misreads ? 'has "search", so its action must be "read"' : readerProblem(mapping);
  if (message) context.addIssue({ code: "custom", message });
}) as z.ZodType<RequestMapping | ReaderMapping>;

export const requestMappings: z.ZodType<RequestMapping[]> = z
  .union([requestMapping, z.array(requestMapping).min(1)], "must be { action, resource }, or a list of those")
  .transform((mapping) => [mapping].flat().map(complete));

export function checkMappings(mappings: unknown, what: string): RequestMapping[] {
  return parse(requestMappings, mappings, what);
}
