const WRAPPED = /^=\?base64\?(.*)\?=$/;

export function decodeHeader(value: string): string {
  const inner = WRAPPED.exec(value)?.[1];
  return inner === undefined ? value : Buffer.from(inner, "base64").toString();
}

export function encodeHeader(text: string): string {
  const isPlain = /^[!-~]([ -~]*[!-~])?$/.test(text) && !WRAPPED.test(text);
  return isPlain ? text : `=?base64?${Buffer.from(text).toString("base64")}?=`;
}
