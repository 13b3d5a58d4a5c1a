import { type Argument, type Invocation, type Role, type Table, valuesOf } from "../program.ts";

function localUrls(call: Invocation): (readonly [Role, Argument])[] {
  return [...call.operands, ...valuesOf(call, "url")].flatMap((it) => {
    const path = /^file:(?:\/\/[^/]*)?([^?#]*)/i.exec(it.text)?.[1];
    if (!path) return [];
    const text = path.replace(/%([0-7][\da-f])/gi, (_, code: string) =>
      String.fromCharCode(Number.parseInt(code, 16)),
    );
    return [["read", { ...it, text }] as const];
  });
}

/** Programs that talk to other machines. None is read-only, since an address can carry data away. */
export const NETWORK: Table = {
  curl: {
    flags: `X|request= H|header=data d|data|data-ascii|data-binary|data-urlencode|json=data data-raw= F|form=data
      form-string= T|upload-file=read o|output=write O|remote-name output-dir=write D|dump-header=write
      c|cookie-jar=write b|cookie=read trace=write trace-ascii=write stderr=write !!K|config=list netrc-file=read
      E|cert=read key=read cacert=read u|user= A|user-agent= e|referer= x|proxy= w|write-out=data m|max-time=
      connect-timeout= retry= r|range= url= url-query=data variable=data resolve= s|silent S|show-error L|location
      f|fail i|include I|head k|insecure v|verbose G|get g|globoff N|no-buffer compressed`,
    operands: "text*",
    unordered: true,
    files: localUrls,
  },
  wget: {
    flags: `O|output-document=write o|output-file=write a|append-output=write P|directory-prefix=write i|input-file=read
      post-file=read body-file=read post-data= header= method= T|timeout= t|tries= U|user-agent= q|quiet c|continue
      r|recursive spider no-check-certificate !!e|execute= !!config=read !!use-askpass=`,
    operands: "text*",
    unordered: true,
  },
  ssh: {
    flags: "i=name p= l= L= R= D= J= E=write t T v q n N f A !!o= !!F=read",
    stops: true,
    operands: "text*",
    version: "-V",
  },
  scp: {
    flags: "i=name P= J= r p q v C !!o= !!F=read !!S=",
    operands: "read* write",
    when: { r: { recursive: true } },
  },
  rsync: {
    flags: `a|archive r|recursive v|verbose z|compress n|dry-run h P progress u|update delete|del exclude= include=
      exclude-from=read files-from=list remove-source-files !!e|rsh= !!rsync-path=`,
    style: "exact",
    operands: "read* write",
    when: { "a|r": { recursive: true }, "remove-source-files": { operands: "move* write" } },
  },
};
