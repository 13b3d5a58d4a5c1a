import { AutentError } from "@autent/core";
import type { PartialRequest } from "@autent/core/internal";
import { pathId } from "../paths/canonical.ts";
import { locate } from "../paths/place.ts";
import { READERS } from "../readers/readers.ts";
import { normaliseUrl } from "../readers/url/index.ts";
import { dependsOnCall } from "./cases.ts";
import type { Site } from "./map-call.ts";
import type { RequestMapping } from "./mapping.ts";

/** A mapping's requests, as far as they are known without arguments. */
export function partialRequestsOf(
  mappings: readonly RequestMapping[],
  tool: string | undefined,
  site: Site,
): PartialRequest[] {
  const certain = mappings.filter((mapping) => !mapping.resource.optional && !dependsOnCall(mapping));
  if (certain.length === 0) return [{ tool, resource: {} }];
  return certain.map(({ action, resource }) => {
    const { type, id, as: reader, shell, ignoreCase, namespace = site.namespace } = resource;
    if (typeof reader === "function") return { tool, resource: {} };
    if (shell) return { tool, action, resource: { namespace } };
    if (reader && READERS[reader].finds) return { tool, resource: { namespace } };
    const isKnown = id !== undefined && !reader && !ignoreCase;
    return {
      tool,
      action,
      resource: { namespace, type, id: isKnown ? canonicalId(type, id, site) : undefined },
    };
  });
}

function canonicalId(type: string, id: string, { root }: Site): string {
  if (type === "path") return pathId(locate(id, root).path);
  return type === "url" ? normaliseUrl(id).href : id;
}

/** Reading any of the resources that a URI template stands for. */
export function templateRequest(template: unknown, namespace: string): PartialRequest {
  if (typeof template !== "string") throw new AutentError("invalid_input", "The URI template must be text.");
  const [start = ""] = template.split("{");
  // A link may lead anywhere, so the start of a path says nothing of the file that will be judged.
  if (/^file:/i.test(start)) return { action: "read", resource: { namespace, type: "path" } };
  const sample = `${start}x`;
  const isNormal = URL.canParse(sample) && normaliseUrl(sample, { userName: true }).href === sample;
  return { action: "read", resource: { namespace, ...(isNormal && { type: "resource", idPrefix: start }) } };
}
