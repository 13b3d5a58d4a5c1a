/** Offsets into a file's text. */
export interface Span {
  start: number;
  end: number;
}

/** A value in JSON or TOML, with the place where it is written. */
export interface Value extends Span {
  scalar?: unknown;
  items?: Value[];
  members?: Map<string, Member>;
}

/** The span runs from the first key, which in TOML may be a dotted one, to the value's end. */
export interface Member extends Span {
  name: string;
  value: Value;
  /** TOML may spell a table's name in several places. */
  keys: [Span, ...Span[]];
  /** In TOML, the lines and sections that make up the member. */
  parts: Span[];
  /** Whether commas part it from its neighbours, or else line breaks. */
  inBraces: boolean;
}

export interface Tree {
  root: Value;
  comments: Span[];
}

export type Fail = (offset: number, cause: string) => never;

export interface Syntax {
  name: "json" | "toml";
  parse(text: string, fail: Fail): Tree;
}

export function valueAt(value: Value | undefined, ...path: readonly string[]): Value | undefined {
  return path.reduce((here, name) => here?.members?.get(name)?.value, value);
}

export function textOf(value: Value | undefined): string | undefined {
  return typeof value?.scalar === "string" ? value.scalar : undefined;
}

export function membersOf(value: Value | undefined): Member[] {
  return [...(value?.members?.values() ?? [])];
}
