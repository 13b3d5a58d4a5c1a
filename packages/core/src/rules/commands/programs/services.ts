import { has, type Invocation, type Program, type Table, valuesOf } from "../program.ts";

function reads(flags = "", more: Program = {}): Program {
  return { flags, readOnly: "listed", operands: "text*", ...more };
}

const LISTING = reads("a|all q|quiet f|filter= format= no-trunc n|last= l|latest s|size digests");
const LOGS = reads("f|follow n|tail= since= until= t|timestamps details no-color no-log-prefix");
const REMOVING: Program = { flags: "f|force v|volumes a|all filter=", operands: "text*", unordered: true };
const RUNNING: Program = {
  flags: `d|detach i|interactive t|tty T rm privileged e|env= env-file=read v|volume= mount= p|publish= w|workdir=
    u|user= name= network|net= entrypoint= platform= cap-add= pid= restart= l|label= m|memory=`,
  stops: true,
  operands: "text*",
  files: (call) =>
    valuesOf(call, "volume").map((it) => ["read", { ...it, text: it.text.split(":")[0] ?? "" }]),
};
const BUILDING: Program = {
  flags: "t|tag= f|file=read build-arg= target= platform= no-cache push",
  operands: "name*",
};

// `inspect` and `config` print a container's environment, so they are left out.
const COMPOSE: Program = {
  flags: "f|file=read p|project-name= profile= env-file=read project-directory=name",
  style: "exact",
  leading: true,
  sub: {
    ps: reads(`${LISTING.flags} services status=`),
    ls: LISTING,
    images: LISTING,
    logs: LOGS,
    top: reads(),
    version: reads("short"),
    up: { flags: "d|detach build force-recreate remove-orphans" },
    down: { flags: "v|volumes rmi= remove-orphans t|timeout=" },
    rm: REMOVING,
    run: RUNNING,
    exec: RUNNING,
  },
};
const STORED: Program = { sub: { "ls|list": LISTING, "rm|remove": REMOVING, prune: REMOVING } };
const CONTAINERS: Table = {
  logs: LOGS,
  port: reads(),
  diff: reads(),
  stats: reads("a|all no-stream format="),
  run: RUNNING,
  exec: RUNNING,
  create: RUNNING,
  cp: { operands: "read write", recursive: true },
};

const DOCKER: Program = {
  flags: "c|context= l|log-level= D|debug !H|host= !tls !tlsverify !tlscacert= !tlscert= !tlskey= !!config=",
  style: "exact",
  leading: true,
  version: "-v",
  short: Object.fromEntries([
    ..."rm run exec create start stop kill restart logs port diff stats cp"
      .split(" ")
      .map((it) => [it, `container ${it}`]),
    ..."build push pull tag".split(" ").map((it) => [it, `image ${it}`]),
    ["ps", "container ls"],
    ["images", "image ls"],
    ["rmi", "image rm"],
  ]),
  sub: {
    version: reads("f|format="),
    info: reads("f|format="),
    container: { sub: { ...STORED.sub, ...CONTAINERS } },
    image: { sub: { ...STORED.sub, build: BUILDING } },
    volume: STORED,
    network: STORED,
    context: { sub: { "ls|list": LISTING, show: reads() } },
    system: {
      sub: { df: reads("v|verbose"), info: reads(), prune: { flags: "a|all f|force volumes filter=" } },
    },
    compose: COMPOSE,
  },
};

/** Any word that isn't known could be `secret`. */
function showsNoSecret(call: Invocation): boolean {
  const formats = valuesOf(call, "o").every(
    ({ text, known }) => known === "text" && !/^[\w-]+-file/.test(text),
  );
  return (
    formats &&
    call.operands.every(({ text, known }) => known === "text" && !/(?:^|,)secrets?(?:$|[,./])/i.test(text))
  );
}

const SELECTING = "A|all-namespaces l|selector= field-selector= o|output=";
const CHANGING: Program = {
  flags: `${SELECTING} f|filename=read k|kustomize=name all force dry-run? grace-period= R|recursive`,
  operands: "text*",
};

const KUBECTL: Program = {
  flags: `n|namespace= context= cluster= request-timeout= !user= !s|server= !token= !as= !as-group= !v=
    !insecure-skip-tls-verify !!kubeconfig=read`,
  style: "exact",
  version: false,
  sub: {
    get: reads(
      `${SELECTING} w|watch show-labels no-headers sort-by= L|label-columns= ignore-not-found !f|filename=read !raw=`,
      { provided: showsNoSecret },
    ),
    describe: reads(`${SELECTING} show-events`, { provided: showsNoSecret }),
    logs: reads(
      "f|follow p|previous c|container= l|selector= tail= since= since-time= timestamps all-containers prefix",
    ),
    top: reads(`${SELECTING} containers sort-by=`),
    events: reads(`${SELECTING} for= w|watch`),
    explain: reads("recursive"),
    version: reads("client short o|output="),
    "api-resources": reads("namespaced o|output= api-group="),
    "api-versions": reads(),
    "cluster-info": reads("", { sub: {} }),
    config: {
      sub: { "current-context": reads(), "get-contexts": reads("o|output="), "get-clusters": reads() },
    },
    auth: { sub: { "can-i": reads("list A|all-namespaces"), whoami: reads() } },
    rollout: { sub: { status: reads("w|watch timeout="), history: reads("revision=") } },
    apply: CHANGING,
    create: { ...CHANGING, flags: `${CHANGING.flags} from-file=read from-env-file=read from-literal=` },
    replace: CHANGING,
    delete: {
      ...CHANGING,
      sub: {
        "namespace|namespaces|ns": { operands: "text*", unordered: true },
        "pod|pods|po": { operands: "text*", unordered: true },
        "deployment|deployments|deploy": { operands: "text*", unordered: true },
        "service|services|svc": { operands: "text*", unordered: true },
        "node|nodes|no": { operands: "text*", unordered: true },
      },
    },
    exec: { flags: "i|stdin t|tty c|container=", operands: "text*" },
    cp: { flags: "c|container=", operands: "read write", recursive: true },
  },
};

const SHOWN = "json= q|jq= t|template= !w|web";
/** gh's own jq can print the environment. */
function printsNoEnvironment(call: Invocation): boolean {
  return valuesOf(call, "jq").every(
    ({ text, known }) => known === "text" && !/(?<![.\w])(?:env|ENV)\b/.test(text),
  );
}
/** A repository on another host would be sent the request. */
function staysHome(call: Invocation): boolean {
  const isElsewhere = /^(?!https:\/\/github\.com\/)(?:\w+:\/\/|[\w-]+\.[\w.:-]+\/[^/]+\/)/;
  return (
    printsNoEnvironment(call) &&
    ![...call.operands, ...valuesOf(call, "R")].some(({ text }) => isElsewhere.test(text))
  );
}
const VIEW = reads(`${SHOWN} c|comments log log-failed j|job= v|verbose exit-status b|branch=`, {
  provided: staysHome,
});
const LIST = reads(
  `${SHOWN} L|limit= s|state|status= A|author= a|assignee= l|label= S|search= B|base= H|head= b|branch= workflow= d|draft
  m|milestone= u|user= e|event= owner= language= sort=`,
  { provided: staysHome },
);
const POSTING: Program = {
  flags: "t|title= b|body= F|body-file=read B|base= H|head= l|label= a|assignee= d|draft",
  operands: "text*",
};
const ITEMS: Table = {
  view: VIEW,
  "list|ls": LIST,
  status: VIEW,
  "create|new": POSTING,
  comment: POSTING,
  edit: POSTING,
};

const GH: Program = {
  flags: "R|repo=",
  style: "exact",
  sub: {
    pr: {
      sub: {
        ...ITEMS,
        diff: reads("name-only patch color=", { provided: staysHome }),
        checks: reads(`${SHOWN} watch required fail-fast i|interval=`, { provided: staysHome }),
        merge: {
          flags: "admin auto s|squash m|merge r|rebase d|delete-branch t|subject= b|body=",
          operands: "text*",
        },
        "checkout|co": {},
      },
    },
    issue: { sub: ITEMS },
    run: { sub: { view: VIEW, "list|ls": LIST, watch: reads("exit-status i|interval=") } },
    workflow: { sub: { view: VIEW, "list|ls": LIST } },
    release: { sub: { view: VIEW, "list|ls": LIST, "create|new": {} } },
    repo: { sub: { view: VIEW, "list|ls": LIST, "create|new": {}, delete: {} } },
    label: { sub: { "list|ls": LIST } },
    search: { sub: { repos: LIST, issues: LIST, prs: LIST, code: LIST, commits: LIST } },
    auth: { sub: { status: reads() } },
    status: reads(),
    version: reads(),
    api: reads(
      "q|jq= t|template= paginate slurp i|include silent X|method= !H|header= !f|raw-field= !F|field=data !input=read",
      {
        harmless: /^(?:H|header)=(?:Accept|X-GitHub-Api-Version): ?[\w./+-]+$/i,
        provided: (call) =>
          printsNoEnvironment(call) &&
          call.operands.every(
            ({ text, known }) => known === "text" && /^\/?(?!graphql)[\w{][^:]*$/.test(text),
          ) &&
          (!has(call, "X") ||
            valuesOf(call, "X").every(({ text, known }) => known === "text" && text === "GET")),
      },
    ),
  },
};

/** Programs that manage containers, clusters, clouds and forges. */
export const SERVICES: Table = {
  "docker|podman": DOCKER,
  "docker-compose": COMPOSE,
  kubectl: KUBECTL,
  gh: GH,
  helm: {
    flags: "n|namespace= kube-context= !!kubeconfig=read !!post-renderer=",
    style: "exact",
    version: false,
    sub: {
      "list|ls": reads("A|all-namespaces a|all o|output="),
      "history|hist": reads(),
      version: reads("short"),
      "uninstall|delete|del|un": {},
      install: {},
      upgrade: {},
    },
  },
  "terraform|tofu": {
    flags: "chdir=folder no-color json !auto-approve !destroy !var= !var-file=read !target= !out=write",
    style: "words",
    version: "-version",
    sub: { version: reads(), plan: {}, apply: {}, destroy: {}, init: {} },
  },
  aws: { flags: "profile= region= output= query= endpoint-url= no-cli-pager debug recursive force", sub: {} },
  gcloud: { flags: "project= account= configuration= format= q|quiet", style: "exact", sub: {} },
};
