export function decode(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/** What else a name may come to mean, on a server that puts it in a URL as it is. */
export function lenientReadings(name: string): string[] {
  if (!/[%?#\\\t\n\r]|^\s|\s$/.test(name)) return [];
  const inUrl = name.replace(/[\t\n\r]/g, "").replaceAll("\\", "/");
  const readings = [inUrl, inUrl.replace(/[?#].*/s, "")].flatMap((text) => [
    text.trim(),
    decode(text.trim()),
  ]);
  return [...new Set(readings)].filter((text) => text !== name && text !== "");
}
