import { DECISION_CODES, rulesSchema } from "@autent/core/internal";
import { ERROR_CODES } from "@autent/core/util";
import { z } from "zod";
import { type Entry, OPERATIONS } from "./operations/table.ts";
import { actorArguments } from "./perform.ts";

const decision = z.object({
  code: z.enum(DECISION_CODES),
  reason: z.string(),
  ruleIds: z.array(z.string()),
  grantId: z.string().optional(),
  approval: z.enum(["client", "operator"]).optional(),
  chargeId: z.string().optional(),
  retryAt: z.string().optional(),
  auditId: z.string().optional(),
});
const events = z
  .array(z.looseObject({ type: z.string() }))
  .optional()
  .describe("The changes that this request made.");
const answer = (result: z.ZodType): z.ZodType => z.object({ ok: z.literal(true), result, events });
const failure = z.object({
  error: z.object({
    code: z.enum([...ERROR_CODES, "internal"]),
    message: z.string(),
    context: z.looseObject({}).optional(),
  }),
  events,
});

const DESCRIPTION =
  'Each operation is a method of the autent API, and its body holds that method\'s arguments by name. The actor of a change is always the caller. A bigint is written {"$autent":"bigint","value":"1"}, and an object that has the key "$autent" is wrapped as {"$autent":"object","value":{…}}.';

/** A recursive schema refers to its own root, which here is not the document's. */
function toJson(schema: z.ZodType, name: string): z.core.JSONSchema.BaseSchema {
  const { $schema, ...json } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  return JSON.parse(JSON.stringify(json).replaceAll('"$ref":"#', `"$ref":"#/components/schemas/${name}`));
}

function inputOf(entry: Entry, name: string): object {
  const narrow = rulesSchema
    .optional()
    .describe("The caller's own rules, which can only make a decision stricter.");
  const json = toJson(entry.narrows ? entry.input.extend({ narrow }) : entry.input, name);
  for (const argument of actorArguments(entry)) {
    const schema = json.properties?.[argument];
    if (typeof schema === "object") schema.required = schema.required?.filter((key) => key !== "actor");
  }
  return json;
}

export function openApiDocument(origin: string): object {
  const content = (name: string): object => ({
    "application/json": { schema: { $ref: `#/components/schemas/${name}` } },
  });
  const schemas: Record<string, object> = {
    Answer: toJson(answer(z.unknown().optional().describe("What the method returns.")), "Answer"),
    DecisionAnswer: toJson(answer(decision), "DecisionAnswer"),
    Failure: toJson(failure, "Failure"),
  };
  const paths: Record<string, object> = {};
  for (const entry of OPERATIONS) {
    const { group, method, needs, also, anonymous, decides } = entry;
    const name = `${group}.${method}`;
    schemas[name] = inputOf(entry, name);
    paths[entry.path] = {
      post: {
        operationId: name,
        tags: [group],
        description: [needs && `Needs \`_auth.${needs}\`, held by a root session.`, also]
          .filter(Boolean)
          .join(" "),
        security: anonymous ? [] : [{ session: [] }],
        requestBody: { required: true, content: content(name) },
        responses: {
          200: { description: "The result.", content: content(decides ? "DecisionAnswer" : "Answer") },
          default: { description: "An AutentError.", content: content("Failure") },
        },
      },
    };
  }
  return {
    openapi: "3.1.0",
    info: { title: "autent", version: "1", description: DESCRIPTION },
    servers: [{ url: origin }],
    paths,
    components: { schemas, securitySchemes: { session: { type: "http", scheme: "bearer" } } },
  };
}
