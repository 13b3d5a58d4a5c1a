import { posix } from "node:path";
import { isStorable, quote } from "@autent/core/util";
import { type BuiltInReader, unreadable } from "../reader.ts";
import { lenientReadings } from "../url/lenient.ts";

const tidy = (path: string): string => posix.normalize(path).replace(/(?<=.)\/$/, "");
const climbs = (path: string): number => path.split("/").filter((part) => part === "..").length;

export const read: BuiltInReader = (text, { namespace }) => {
  if (!isStorable(text)) throw unreadable(`The path ${quote(text)} holds a character that no file name can.`);
  const readings = lenientReadings(text);
  // An allow on one folder must not pass what a server would take out of it.
  if (readings.some((other) => climbs(other) !== climbs(text) || (climbs(text) > 0 && /%2f|\\/i.test(text))))
    throw unreadable(`The path ${quote(text)} hides ".." behind escapes. Write it plainly.`);
  const id = tidy(text);
  // Most servers take "/docs" and "docs" for the same.
  const aliases = new Set(
    [id, ...readings.map(tidy)].flatMap((path) => [path, path.startsWith("/") ? path.slice(1) : `/${path}`]),
  );
  const others = [...aliases].filter((alias) => alias !== id && alias !== "" && isStorable(alias));
  const looseId = id !== id.normalize("NFC") || undefined;
  return {
    requests: [
      { action: "read", resource: { namespace, type: "remote-path", id }, aliases: others, looseId },
    ],
  };
};
