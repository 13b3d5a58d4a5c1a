import { posix } from "node:path";
import { type Access, AutentError, type Limits, type Resource } from "@autent/core";
import { isRecord } from "@autent/core/util";
import { locate } from "../paths/place.ts";
import type { Touch } from "../paths/protection.ts";
import type { Search } from "../paths/search.ts";
import { readPath } from "../readers/path/index.ts";
import type { Place, Reading } from "../readers/reader.ts";
import { READERS, type ReaderName, readerNamed } from "../readers/readers.ts";
import { readUrl } from "../readers/url/index.ts";
import { badArgument, type Found, findArguments, idOf, replaceArguments } from "./arguments.ts";
import { givenSources, readAsGiven } from "./as-given.ts";
import { casesFor, widened } from "./cases.ts";
import { reachOf } from "./follow.ts";
import { globStarts } from "./glob.ts";
import { type Arguments, checkMappings, type Reader, type RequestMapping } from "./mapping.ts";
import { withSearch } from "./search.ts";
import { withWholeText } from "./shell.ts";
import { checkCount, readAttributes, type Source, sourcesOf } from "./sources.ts";

export interface Site {
  /** The server's name. */
  namespace: string;
  /** The folder that relative paths resolve against. */
  root: string;
  limits: Readonly<Limits>;
  /** Searches on behalf of a namespace. */
  searchIn(namespace: string): Search;
}

export interface MappedCall {
  requests: Access[];
  /** The arguments to forward: paths and URLs in the form that was judged. */
  args: Arguments;
  touches: Touch[];
  /** The arguments that are no part of a grant. */
  ignore?: string[];
  /** Why a reader couldn't tell all that it does. */
  unclear?: string;
  /** Its files were read from a command, so nobody has said what its other arguments mean. */
  runsCommand?: boolean;
}

/** One mapping, on one of the values that it takes from a call. */
interface Step {
  mapping: RequestMapping;
  all: readonly RequestMapping[];
  args: Arguments;
  source: Source;
  action: string;
  /** Its id is the text as it was given. */
  resource: Resource;
  place: Place;
}

/** Turns a call's arguments into requests. It throws an AutentError for arguments that don't fit. */
export async function mapCall(
  mappings: readonly RequestMapping[],
  args: Arguments,
  site: Site,
): Promise<MappedCall> {
  const all = casesFor(mappings, args);
  const mapped: MappedCall = { requests: [], touches: [], args };
  const changes: Found[] = [];
  const links: Found[] = [];

  for (const mapping of all) {
    const {
      type,
      arg,
      as: reader,
      shell,
      cwd,
      search,
      asGiven,
      namespace = site.namespace,
    } = mapping.resource;
    const name = shell ? "shell" : reader;
    // A reader that finds the actions has its own way with text that it can't read.
    const isLenient = asGiven && (name === undefined || (typeof name === "string" && !READERS[name].finds));
    const action = mapping.action.toLowerCase();
    const attributes = readAttributes(mapping.resource.attributes, args);
    const sources = (isLenient ? givenSources : sourcesOf)(mapping.resource, args, site.limits);
    checkCount(mapped.requests.length + sources.length, site.limits);
    if (mapping.ignore) mapped.ignore = [...(mapped.ignore ?? []), ...mapping.ignore];
    const [folder] = cwd === undefined ? [] : findArguments(args, cwd, { optional: true });
    const from = folder ? locate(idOf(folder, true), site.root).path : site.root;
    const place = {
      namespace,
      cwd: from,
      root: site.root,
      limits: site.limits,
      search: site.searchIn(namespace),
    };

    for (const source of sources) {
      const kind = { namespace, type, ...(attributes && { attributes }) };
      const read = async (id: string): Promise<Reading & { link?: string }> => {
        const step = { mapping, all, args, source, action, resource: { ...kind, id }, place };
        const reading =
          name === undefined
            ? readId(step)
            : await (typeof name === "function" ? readWithOwn(name, step, site) : readWith(name, step));
        return search ? withSearch(reading, search, args, place) : reading;
      };
      const given = isLenient ? "" : idOf(source, name !== undefined || type === "path" || type === "url");
      const reading: Reading & { link?: string } = await (isLenient
        ? readAsGiven(source, action, kind, read)
        : read(given));
      checkCount(mapped.requests.length + reading.requests.length, site.limits);
      for (const request of reading.requests)
        mapped.requests.push(widened(ignoringCase(request, mapping), mapping));
      for (const touch of reading.touches ?? []) mapped.touches.push(touch);
      if (reading.unclear) mapped.unclear ??= reading.unclear;
      if (name === "shell" || name === "powershell") mapped.runsCommand = true;

      if (typeof arg !== "string" || asGiven) continue;
      const { forward = given, link } = reading;
      const defaulted = mapping.resource.default !== undefined && args[arg] === undefined;
      if (forward !== given || defaulted) changes.push({ at: source.at, value: forward });
      if (link) links.push({ at: source.at, value: link });
    }
    // Servers differ on where these lead, and it must run in the folder that was judged.
    if (folder && !asGiven && /^~|(^|[\\/])\.\.([\\/]|$)/.test(String(folder.value)))
      changes.push({ at: folder.at, value: from });
  }
  // Links go last, as another mapping of the same argument may have put the target there.
  mapped.args = replaceArguments(args, [...changes, ...links]);
  return mapped;
}

function readId({ mapping, all, args, source, action, resource, place }: Step): Reading {
  const { arg, recursive = action === "delete", contentsOf, glob, includes } = mapping.resource;
  checkLength(resource.id, source, place.limits);
  if (resource.type === "url") return readUrl(resource.id, action, resource);
  if (resource.type !== "path")
    return { requests: [{ action, resource, includes, ...(source.aliases && { aliases: source.aliases }) }] };
  const use = {
    action,
    recursive,
    reach: reachOf(mapping, all),
    isRewritten: arg !== undefined && !mapping.resource.asGiven,
    from: contentsOf && idOf(findArguments(args, contentsOf)[0] as Found, true),
    starts: glob ? findArguments(args, glob).flatMap(globStarts) : [],
  };
  return readPath(resource, use, place);
}

async function readWith(name: ReaderName, step: Step): Promise<Reading> {
  const { mapping, action, resource, place } = step;
  const { finds, separate } = READERS[name];
  const reading = await readerNamed(name)(resource.id, place);
  if (reading.requests.length === 0) throw new Error(`The ${name} reader made no request.`);
  const { attributes } = resource;
  const requests = reading.requests.map((request): Access => {
    const own = { ...request };
    if (!finds) own.action = action;
    if (separate) own.separate = true;
    if (attributes)
      own.resource = { ...own.resource, attributes: { ...attributes, ...own.resource.attributes } };
    return own;
  });
  if (name === "remote-path") checkRemote(requests[0]?.resource.id ?? "", step);
  return {
    ...reading,
    requests: mapping.resource.shell ? withWholeText(requests, action, resource, place.limits) : requests,
  };
}

/** A server that puts both in one URL would leave the repository that was judged. */
function checkRemote(id: string, { all, source, place }: Step): void {
  checkLength(id, source, place.limits);
  const climbs = /^\.\.(\/|$)/.test(posix.normalize(String(source.value).replace(/^\/+/, "")));
  if (climbs && all.some(({ resource }) => Array.isArray(resource.arg)))
    throw badArgument(source.at, 'leads out of the place that the call names. Write it without ".."');
}

async function readWithOwn(
  reader: Reader,
  { mapping, args, resource, place }: Step,
  site: Site,
): Promise<Reading> {
  const found = [await reader(resource.id, args)].flat();
  if (found.length === 0)
    throw new AutentError("invalid_input", "The mapping's reader found no request in the call.");
  const completed = found.map((each) => (isRecord(each) ? { action: mapping.action, ...each } : each));
  const inner = { ...site, namespace: place.namespace, root: place.cwd };
  const { requests, touches } = await mapCall(checkMappings(completed, "result of a reader"), {}, inner);
  return { requests: requests.map((request) => ({ ...request, separate: true })), touches };
}

function ignoringCase(request: Access, { resource: { ignoreCase } }: RequestMapping): Access {
  if (!ignoreCase) return request;
  return { ...request, resource: { ...request.resource, id: request.resource.id.toLowerCase() }, ignoreCase };
}

function checkLength(id: string, { at }: Found, { resourceIdBytes }: Limits): void {
  if (Buffer.byteLength(id) > resourceIdBytes)
    throw badArgument(at, `is longer than ${resourceIdBytes} bytes (limits.resourceIdBytes)`);
}
