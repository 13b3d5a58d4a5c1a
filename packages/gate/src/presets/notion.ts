import type { PresetMapping } from "../mapping/cases.ts";
import { type Action, also, every, fixed, type Preset, preset, taking, unless, when } from "./format.ts";

const ID = String.raw`([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})`;

/** Pages, blocks and databases share one kind of id, which Notion takes with or without its dashes. */
function ids(action: Action, arg: string): PresetMapping {
  const take = { find: new RegExp(ID, "i"), as: "$1-$2-$3-$4-$5", alias: "$1$2$3$4$5" };
  const request = taking(action, "page", arg, take);
  const named = { ...request, resource: { ...request.resource, ignoreCase: true } };
  return action === "read" || action === "write" ? named : also(named, "write");
}

const page = (action: Action, arg: string): PresetMapping[] => [
  ids(action, arg),
  ...unless({ [arg]: new RegExp(`^${ID}$`, "i") }, every(action, "page")),
];

/** A parent is an object, or that object's JSON. One with no id is the workspace. */
const parent = (action: Action): PresetMapping[] => [
  ids(action, "parent"),
  ...unless({ parent: new RegExp(ID, "i") }, fixed(action, "workspace", "top")),
  ...unless({ parent: /^[^\\]*$/ }, every(action, "page")),
];

const TRASHED = /^true$/;

/** For `@notionhq/notion-mcp-server`. */
export const notion = (): Preset =>
  preset(
    { name: /notion api|notion-mcp-server/i, isRemote: true },
    {
      returns: ["outside", "private"],
      tools: {
        "API-post-search": [every("read", "page")],
        "API-retrieve-a-page API-retrieve-a-page-property API-retrieve-page-markdown": [
          page("read", "page_id"),
        ],
        "API-retrieve-a-block API-get-block-children API-retrieve-a-comment": [page("read", "block_id")],
        "API-retrieve-a-data-source API-query-data-source API-list-data-source-templates": [
          page("read", "data_source_id"),
        ],
        "API-retrieve-a-database API-post-database-query": [page("read", "database_id")],
      },
    },
    {
      returns: ["private"],
      tools: { "API-get-user API-get-users API-get-self": [fixed("read", "user", "*")] },
    },
    {
      tools: {
        "API-post-page API-create-a-data-source": [parent("write")],
        "API-patch-page": [
          page("write", "page_id"),
          when({ in_trash: TRASHED }, ids("delete", "page_id")),
          when({ archived: TRASHED }, ids("delete", "page_id")),
        ],
        "API-update-page-markdown": [page("write", "page_id")],
        // A page can be read at its new place.
        "API-move-page": [page("read", "page_id"), page("write", "page_id"), parent("write")],
        "API-patch-block-children": [page("write", "block_id")],
        "API-update-a-block": [
          page("write", "block_id"),
          when({ archived: TRASHED }, ids("delete", "block_id")),
        ],
        "API-delete-a-block": [page("delete", "block_id")],
        "API-update-a-data-source": [page("write", "data_source_id")],
        "API-create-a-comment": [parent("send")],
      },
    },
  );
