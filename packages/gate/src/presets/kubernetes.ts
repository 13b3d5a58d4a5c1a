import type { PresetMapping, Take } from "../mapping/cases.ts";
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

const NAMESPACES = /\b(ns|namespaces?)\b/i;
const ONE_NAMESPACE = { resourceType: /^(ns|namespaces?)$/i, name: GIVEN };
const CLUSTER_WIDE =
  /^(ns|no|pv|sc|crds?|(namespace|node|persistentvolume|clusterrole(binding)?|customresourcedefinition)s?|storageclass(es)?)$/i;

const cluster = (action: Action): PresetMapping => fixed(action, "cluster", "current");
const namespace = (action: Action): PresetMapping =>
  taking(action, "namespace", "namespace", { or: "default" });
const secret = (action: Action): PresetMapping => taking(action, "secret", "name", { or: "*" });

/** For a tool that takes a kind of object and its name. A namespace is such an object too. */
const object = (action: Action): PresetMapping[] => [
  ...either({ resourceType: CLUSTER_WIDE }, cluster(action), namespace(action)),
  ...when(ONE_NAMESPACE, on(action, "namespace", "name")),
  ...(action === "read"
    ? [taking(action, "namespace", "resourceType", { find: /^(?:ns|namespaces?)\/(.+)/i })]
    : unless(ONE_NAMESPACE, when({ resourceType: NAMESPACES }, every(action, "namespace")))),
  ...when({ resourceType: /\bsecrets?\b/i }, secret(action)),
  // A name may bring a kind of its own, as in "secret/db".
  taking(action, "secret", "name", { find: /^secrets?(?:\.[^/]*)?\/(.+)/i }),
  taking(action, "namespace", "name", { find: /^(?:ns|namespaces?)(?:\.[^/]*)?\/(.+)/i }),
];
const allNamespaces = (action: Action): PresetMapping[] =>
  unless({ resourceType: CLUSTER_WIDE }, when({ allNamespaces: GIVEN }, every(action, "namespace")));

/** Paths are for kubectl and helm, wherever the server runs them, so none is rewritten. */
const file = (arg: string, take?: Take): PresetMapping => taking("read", "path", arg, take);

/** A manifest names namespaces of its own, and YAML has more ways to spell one than these patterns know. */
const manifest = (action: Action): PresetMapping[] => [
  taking(action, "namespace", "manifest", { find: /\bnamespace["']?\s*:\s*["']?([a-z\d][a-z\d-]*)/ }),
  ...when(
    { manifest: /\bkind["']?\s*:\s*["']?Namespace\b/ },
    taking(action, "namespace", "manifest", { find: /\bname["']?\s*:\s*["']?([a-z\d][a-z\d-]*)/ }),
  ),
  ...when({ manifest: /\bkind["']?\s*:\s*["']?Secret\b/ }, fixed(action, "secret", "*")),
  file("filename", { find: /(?:^|,)(?!https?:\/\/)([^,]+)/ }),
  taking("fetch", "url", "filename", { find: /(?:^|,)(https?:\/\/[^,]+)/ }),
  ...["manifest", "filename"].flatMap((arg) =>
    when({ [arg]: GIVEN }, could(fixed(action, "manifest", "*"), `${action} namespace`)),
  ),
];

const WORDS = ["subCommand", "resourceType", "name", "args[]", "flags"];
const inWords = (action: Action, type: string, find: RegExp): PresetMapping =>
  taking(action, type, "command", { with: WORDS, find });

const anyCommand = (action: Action): PresetMapping[] => [
  namespace(action),
  inWords(
    action,
    "namespace",
    /(?:\s(?:-n[= ]?|--namespace[= ]|(?:ns|namespaces?)[ /])|"namespace":")([a-z\d][a-z\d-]*)/,
  ),
  ...when({ allNamespaces: GIVEN }, every(action, "namespace")),
  ...when({ "args[]": /(^|\s)(-A|--all-namespaces)\b/ }, every(action, "namespace")),
  ...when({ flags: /"all-namespaces":(?!false)/ }, every(action, "namespace")),
  taking(action, "secret", "command", { with: WORDS, find: /[\s,]secrets?\b/i, as: "*" }),
];

/** For `mcp-server-kubernetes`. */
export const kubernetes = (): Preset => {
  const READS = /^(get|describe|logs|top|events|explain|version|api-resources|api-versions|cluster-info)$/;
  const folders = file("fromFile[]", { find: /^(?:[^=]*=)?(.+)/s });
  return preset(
    { name: /mcp-server-kubernetes/i, resourcesInclude: "namespace", harmlessResources: "k8s://**" },
    {
      returns: ["outside", "private"],
      tools: {
        kubectl_get: [
          object("read"),
          allNamespaces("read"),
          // With no namespace, the server lists the events of all.
          when({ resourceType: /^events$/i, namespace: /^$/ }, every("read", "namespace")),
        ],
        kubectl_describe: [object("read"), allNamespaces("read")],
        kubectl_logs: [namespace("read")],
        exec_in_pod: [
          also(namespace("execute"), "read", "write"),
          could(on("execute", "pod", "name"), "read secret"),
        ],
        kubectl_generic: [
          could(
            on("execute", "kubectl", "command"),
            "read namespace",
            "write namespace",
            "delete namespace",
            "read secret",
          ),
          when({ command: READS }, anyCommand("read")),
          when({ command: /^delete$/ }, anyCommand("delete")),
          unless({ command: READS }, unless({ command: /^delete$/ }, anyCommand("write"))),
          inWords(
            "read",
            "path",
            /(?:\s-f[= ]|(?:--|")(?:filename|from-file|from-env-file|patch-file)(?:[= ]|":"))(?:[^\s="]*=)?([^\s"]+)/,
          ),
        ],
      },
    },
    {
      returns: ["private"],
      tools: {
        kubectl_context: [either({ operation: /^(list|get)?$/ }, cluster("read"), cluster("write"))],
        kubectl_rollout: [
          either({ subCommand: /^(status|history)$/ }, namespace("read"), namespace("write")),
        ],
      },
    },
    {
      tools: {
        "ping explain_resource list_api_resources": [cluster("read")],
        kubectl_reconnect: [cluster("write")],
        kubectl_apply: [namespace("write"), manifest("write")],
        kubectl_create: [
          object("write"),
          manifest("write"),
          // A folder gives all its files.
          { ...folders, resource: { ...folders.resource, search: true } },
        ],
        kubectl_patch: [object("write"), file("patchFile")],
        kubectl_scale: [namespace("write")],
        kubectl_delete: [
          [...object("delete"), ...allNamespaces("delete"), ...manifest("delete")].map((request) =>
            request.action === "delete" ? also(request, "write") : request,
          ),
        ],
        "install_helm_chart upgrade_helm_chart": [
          could(namespace("write"), "write namespace"),
          file("valuesFile"),
          taking("fetch", "url", "repo", { find: /^([a-z]+:\/\/)(?:[^/]*@)?(.*)/is, as: "$1$2" }),
        ],
        uninstall_helm_chart: [also(namespace("delete"), "write")],
        // Draining a node evicts the pods of every namespace.
        node_management: [
          either(
            { operation: /^(un)?cordon$/ },
            cluster("write"),
            could(cluster("write"), "delete namespace"),
          ),
        ],
        cleanup: [could(cluster("delete"), "delete namespace")],
        // With no namespace, it takes that of kubectl's context.
        port_forward: [
          namespace("execute"),
          unless({ namespace: GIVEN }, could(cluster("execute"), "execute namespace")),
        ],
        stop_port_forward: [on("delete", "port-forward", "id")],
      },
    },
  );
};
