import { atMost, each, has, type Invocation, type Program, type Table, valuesOf } from "../program.ts";

const TELLS: Program = { readOnly: "any", operands: "text*" };

function listed(flags: string, more: Program = {}): Program {
  return { flags, operands: "text*", readOnly: "listed", ...more };
}

/** An `e` with no dash prints each process's environment. Some take one with a dash so too, beside BSD's flags. */
function showsNoEnvironment(call: Invocation): boolean {
  const first = call.words[1]?.text ?? "";
  if (/^[a-zA-Z]*e/.test(first) || (has(call, "e") && has(call, "x|u"))) return false;
  return (
    each(/^[\d,]+$/)(call) &&
    valuesOf(call, "o|O").every(({ text, known }) => known === "text" && !/env/.test(text))
  );
}

/** Programs that tell of the machine, or manage it. */
export const SYSTEM: Table = {
  "whoami|nproc|arch|logname|id|uname": { ...TELLS, output: "value" },
  "groups|tty|uptime|free|cal|locale|getconf|lscpu|lsblk|lsb_release|sw_vers|vmstat|pidof|pstree|w": TELLS,
  date: listed(
    "u|utc|universal R|rfc-email I|iso-8601? rfc-3339= d|date= r|reference=name v= !s|set= !f|file=read",
    // Any other operand sets the clock.
    {
      provided: each(/^\+/),
      output: (call) =>
        each(/^\+(?:%[YymdHMSsFTNjzZ])(?:%[YymdHMSsFTNjzZ]|[-_:T])*$/)(call) ? "value" : "text",
    },
  ),
  hostname: listed("s|short f|fqdn d|domain i I", { provided: atMost(0), output: "value" }),
  printenv: listed("", {
    provided: (call) =>
      call.operands.length > 0 &&
      each(
        /^(?:PATH|HOME|PWD|USER|SHELL|LANG|TERM|TZ|TMPDIR|EDITOR|CI|NODE_ENV|VIRTUAL_ENV|JAVA_HOME|GOPATH)$/,
      )(call),
  }),
  ps: listed(
    "a A e x u f F l j w H L T r c m h o|format= O= p|pid= ppid= U= C= g= t= sort= forest no-headers",
    {
      dashless: true,
      provided: showsNoEnvironment,
    },
  ),
  top: listed("b n= l= o= p= d= c", { provided: (call) => has(call, "b|l") }),
  man: listed("k f w", { provided: each(/^[\w-]+$/) }),
  journalctl: listed(
    "u|unit= n|lines? f|follow e x r k b|boot? p|priority= S|since= U|until= o|output= no-pager user",
  ),
  ip: listed("4 6 br brief o j s", {
    style: "words",
    provided: (call) =>
      atMost(2)(call) &&
      /^(?:a|addr|address|r|route|l|link)(?: show| list)?$/.test(
        call.operands.map(({ text }) => text).join(" "),
      ),
  }),
  pgrep: listed("f|full l|list-name a|list-full x|exact i n o c|count v u= P= d="),
  lsof: listed("i? n P t a l w s? p= u= c= d=", {
    operands: "name*",
    provided: ({ operands }) => !operands.some(({ text }) => text.startsWith("+")),
  }),
  "ss|netstat": listed("t|tcp u|udp l|listening n|numeric p|processes a|all x 4 6 s r i e o v H"),
  "kill|pkill|killall": { flags: "s|signal= #", operands: "text*", unordered: true, version: false },
  systemctl: {
    flags: "user system no-pager a|all l|full q|quiet t|type= state= failed n|lines= !now !f|force",
    sub: {
      "status|is-active|is-enabled|is-failed|list-units|list-unit-files|list-timers": listed(""),
      start: {},
      stop: {},
      restart: {},
    },
  },
  "apt|apt-get": {
    flags:
      "installed upgradable q|quiet !y|yes|assume-yes !s|simulate|dry-run !t= !!o|option= !!c|config-file=read",
    sub: {
      "list|show|search|policy": listed(""),
      install: { unordered: true },
      remove: { unordered: true },
      purge: { unordered: true },
    },
  },
  dpkg: {
    flags: "l|list L|listfiles s|status S|search !i|install !r|remove !P|purge",
    when: { "l|L|s|S": { readOnly: "listed" } },
  },
  brew: {
    sub: {
      "list|ls": listed("versions formula cask 1"),
      install: { unordered: true },
      "uninstall|remove|rm": { unordered: true },
    },
  },
  crontab: { flags: "l !r !e !u=", version: false },
};
