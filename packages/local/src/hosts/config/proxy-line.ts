/** What a command line that runs `autent proxy` says. */
export interface ProxyLine {
  /** The index of the word `proxy`. */
  at: number;
  /** Each flag, with its value and that value's index in the line. */
  flags: { name: string; value: string; at: number }[];
  /** The index of the server's own command, which is past the end for a remote server. */
  serverAt: number;
}

const AUTENT = /(^|[\\/])autent(@[^\\/]*|\.cmd|\.exe|[\\/]dist[\\/]cli\.js)?$/i;
const SWITCHES = ["--observe", "--allow-http"];
const CHECKOUT = /[\\/]cli\.js$/;

export function proxyLineOf(line: readonly string[]): ProxyLine | undefined {
  const at = line.indexOf("proxy");
  const program = line[at - 1] ?? "";
  const flags: ProxyLine["flags"] = [];
  let next = at + 1;
  for (; /^--./.test(line[next] ?? ""); next++) {
    const [name = "", joined] = (line[next] as string).split(/=(.*)/s);
    if (joined === undefined && !SWITCHES.includes(name)) next++;
    flags.push({ name, value: joined ?? line[next] ?? "", at: next });
  }
  const isOurs =
    AUTENT.test(program) || (CHECKOUT.test(program) && flags.some(({ name }) => name === "--policy"));
  return isOurs ? { at, flags, serverAt: line[next] === "--" ? next + 1 : next } : undefined;
}

export function flagOf(line: ProxyLine, name: string): string | undefined {
  return line.flags.findLast((flag) => flag.name === name)?.value;
}

/** Each header's name, with the variable that holds its value. */
export function headerFlags({ flags }: ProxyLine): [string, string][] {
  return flags
    .filter(({ name }) => name === "--header-from-env")
    .map(({ value }) => value.split("=", 2) as [string, string]);
}
