export interface Encoding {
  name: "utf8" | "utf16le" | "utf16be";
  mark: "" | "\uFEFF";
}

/** `flawAt` is where the bytes stop being text, and so couldn't be written back as they were. */
export function decode(bytes: Buffer): { text: string; encoding: Encoding; flawAt?: number } {
  const [first, second] = bytes;
  // With no mark, the first character is ASCII, and one of its two bytes is zero.
  const isBig = (first === 0xfe && second === 0xff) || first === 0;
  const name = isBig ? "utf16be" : (first === 0xff && second === 0xfe) || second === 0 ? "utf16le" : "utf8";
  const whole = isBig
    ? Buffer.from(bytes.subarray(0, bytes.length & ~1))
        .swap16()
        .toString("utf16le")
    : bytes.toString(name === "utf8" ? "utf8" : "utf16le");
  const encoding: Encoding = { name, mark: whole.startsWith("\uFEFF") ? "\uFEFF" : "" };
  const text = whole.slice(encoding.mark.length);
  if (encode(text, encoding).equals(bytes)) return { text, encoding };
  return { text, encoding, flawAt: name === "utf8" ? text.indexOf("\uFFFD") : text.length };
}

export function encode(text: string, { name, mark }: Encoding): Buffer {
  const bytes = Buffer.from(mark + text, name === "utf8" ? "utf8" : "utf16le");
  return name === "utf16be" ? bytes.swap16() : bytes;
}
