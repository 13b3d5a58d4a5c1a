import type { PresetMapping } from "../mapping/cases.ts";
import { type Action, could, every, fixed, on, type Preset, preset, unless } from "./format.ts";

/** Slack takes a channel's name in place of its id, and a name could be that of any. */
const channel = (action: Action): PresetMapping[] => [
  on(action, "channel", "channel_id", { ignoreCase: true }),
  ...unless({ channel_id: /^[CDGUW](?=[A-Z]*\d)[A-Z\d]+$/ }, every(action, "channel")),
];

/** For `@modelcontextprotocol/server-slack`. */
export const slack = (): Preset =>
  preset(
    { name: /slack mcp server|server-slack/i, isRemote: true },
    {
      returns: ["outside", "private"],
      tools: {
        "slack_get_channel_history slack_get_thread_replies": [channel("read")],
        // It shows each channel's topic. To refuse it would leave no way to find the others' ids.
        slack_list_channels: [could(fixed("read", "workspace", "channels"), "read channel")],
        slack_get_users: [every("read", "user")],
        slack_get_user_profile: [on("read", "user", "user_id", { ignoreCase: true })],
      },
    },
    { tools: { "slack_post_message slack_reply_to_thread slack_add_reaction": [channel("send")] } },
  );
