import type { PresetMapping } from "../mapping/cases.ts";
import {
  type Action,
  also,
  could,
  either,
  every,
  fixed,
  GIVEN,
  on,
  type Preset,
  preset,
  taking,
  unless,
  when,
} from "./format.ts";

const address = (action: Action, arg: string): PresetMapping =>
  on(action, "email", arg, { as: "email", optional: true });

const mail = (action: Action): PresetMapping[] => [
  ...["to[]", "cc[]", "bcc[]"].map((arg) => address(action, arg)),
  // The server copies these into the headers, where a new line could add recipients.
  ...["subject", "inReplyTo"].flatMap((arg) => when({ [arg]: /[\r\n]/ }, every(action, "email"))),
  also(on("read", "path", "attachments[]", { optional: true }), "send"),
];

/** For `@gongrzhe/server-gmail-autoauth-mcp`. */
export const gmail = (): Preset =>
  preset(
    { name: /server-gmail-autoauth/i },
    {
      returns: ["outside", "private"],
      tools: {
        read_email: [on("read", "message", "messageId")],
        search_emails: [every("read", "message")],
        download_attachment: [
          on("read", "message", "messageId"),
          on("write", "path", "savePath", { optional: true }),
          either(
            { filename: /[^/]/ },
            taking("write", "path", "filename", { from: "savePath", find: /^\/*(.+)/s }),
            // The mail's sender chose the name.
            could(fixed("write", "attachment", "*"), "write path"),
          ),
          unless({ savePath: GIVEN }, fixed("write", "path", ".")),
        ],
      },
    },
    {
      returns: ["private"],
      tools: {
        list_email_labels: [fixed("read", "label", "*")],
        list_filters: [fixed("read", "filter", "*")],
        get_filter: [on("read", "filter", "filterId")],
      },
    },
    {
      tools: {
        send_email: [mail("send")],
        draft_email: [fixed("write", "draft", "new"), mail("write")],
        modify_email: [on("write", "message", "messageId")],
        batch_modify_emails: [on("write", "message", "messageIds[]")],
        delete_email: [on("delete", "message", "messageId")],
        batch_delete_emails: [on("delete", "message", "messageIds[]")],
        "create_label get_or_create_label": [on("write", "label", "name")],
        update_label: [on("write", "label", "id")],
        delete_label: [on("delete", "label", "id")],
        create_filter: [fixed("write", "filter", "new"), address("send", "action.forward")],
        create_filter_from_template: [fixed("write", "filter", "new")],
        delete_filter: [on("delete", "filter", "filterId")],
      },
    },
  );
