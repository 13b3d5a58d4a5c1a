// The days and hours in which a rule or a scope entry holds.
import { z } from "zod";
import type { During } from "../store/shapes.ts";
import { closest, fields, quote } from "../util/index.ts";

export interface CompiledDuring {
  /** As a refusal tells it, such as `on mon-fri, 09:00-18:00 (Europe/Berlin)`. */
  readonly text: string;
  test(now: string | undefined): boolean;
}

const WEEK = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const SHORT = WEEK.map((day) => day.slice(0, 3));
const MINUTES_A_DAY = 24 * 60;
const DASH = /[-\u2013]/;

const endsOf = (range: string): string[] => range.split(DASH).map((end) => end.trim().toLowerCase());
const dayOf = (name: string): number =>
  name.length < 3 ? -1 : WEEK.findIndex((day) => day.startsWith(name));

/** The days of `tue` or `fri-mon`, with Monday as 0, or what is wrong with the text. */
function readDays(text: string): number[] | string {
  const ends = endsOf(text).map(dayOf);
  const [first = -1, last = first] = ends;
  if (ends.length <= 2 && !ends.includes(-1))
    return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, offset) => (first + offset) % 7);
  if (/^week(day|end)/i.test(text)) return "differs between countries. Name the days, as in mon-fri.";
  return `is not a day. Use ${SHORT.join(", ")}, or a range such as mon-fri.`;
}

function minuteOf(time: string): number {
  const [, hours, minutes] = /^(\d\d?):([0-5]\d)$/.exec(time) ?? [];
  return Number(hours) * 60 + Number(minutes);
}

/** The first minute and the one after the last, or what is wrong with the text. */
function readHours(text: string): [from: number, to: number] | string {
  const ends = endsOf(text);
  const [from = Number.NaN, to = Number.NaN] = ends.map(minuteOf);
  if (ends.length !== 2 || !(from <= MINUTES_A_DAY && to <= MINUTES_A_DAY))
    return 'is not one range on the 24-hour clock, such as "09:00-18:00". For two ranges, write two rules.';
  if (from === MINUTES_A_DAY) return "starts when the day is over. Start it at 00:00.";
  if (from === to) return "could be no time or all day. For all day, leave hours out.";
  const [, end = ""] = ends;
  // Read as it stands, "9:00-5:00" would be twenty hours.
  if (to < from && from < 13 * 60 && /^[1-9]:/.test(end)) {
    const afternoon = `${Number(end[0]) + 12}${end.slice(1)}`;
    return `ends before it starts. Write ${afternoon} for the afternoon, or 0${end} for the next morning.`;
  }
  return [from, to];
}

/** Gives the minute of the week, from Monday's midnight, that a zone's clocks show at an instant. */
type WallClock = (now: string) => number;

// Making a formatter is slow, and so is using one, so each zone keeps its own and its last minute.
const clocks = new Map<string, WallClock>();

function clockOf(zone: string): WallClock | undefined {
  const key = zone.toLowerCase();
  if (clocks.has(key)) return clocks.get(key);
  let format: Intl.DateTimeFormat;
  try {
    const shown = { weekday: "short", hour: "numeric", minute: "numeric", hourCycle: "h23" } as const;
    format = new Intl.DateTimeFormat("en-US", { ...shown, timeZone: zone });
  } catch {
    return undefined;
  }
  let last: { start: string; minute: number } | undefined;
  clocks.set(key, (now) => {
    if (last && now.startsWith(last.start)) return last.minute;
    const parts = format.formatToParts(new Date(now));
    const part = (type: string): string => parts.find((each) => each.type === type)?.value ?? "";
    const day = dayOf(part("weekday").toLowerCase());
    const minute = day * MINUTES_A_DAY + Number(part("hour")) * 60 + Number(part("minute"));
    last = { start: now.slice(0, "2000-01-01T00:00".length), minute };
    return minute;
  });
  return clocks.get(key);
}

function zoneProblem(zone: string): string | undefined {
  const fix = "Name a place, as in Europe/Berlin or America/New_York, or write UTC.";
  // Node 20 knows no offsets, EST has no summer time, and BST is read as Bangladesh.
  if (/^(utc|gmt)?[-+\u2212]\d/i.test(zone) || /^(?!utc|gmt)([a-z]{3}|[a-z]{2}[sd]t)$/i.test(zone))
    return `is an offset or an abbreviation, which doesn't say when the clocks change. ${fix}`;
  if (clockOf(zone)) return undefined;
  const zones = Intl.supportedValuesOf("timeZone");
  const city = `/${zone.split("/").at(-1)?.replaceAll(" ", "_").toLowerCase()}`;
  const meant = zones.find((name) => name.toLowerCase().endsWith(city)) ?? closest(zone, zones);
  return `is not a time zone. ${meant ? `Did you mean ${quote(meant)}?` : fix}`;
}

/** Text that `read` can use. Where it can't, `read` gives the reason as text. */
function readBy(read: (text: string) => unknown, otherwise: string): z.ZodType<string> {
  return z.string(otherwise).superRefine((text, context) => {
    const problem = read(text);
    if (typeof problem === "string")
      context.addIssue({ code: "custom", message: `is ${quote(text)}, which ${problem}` });
  });
}

export const duringSchema: z.ZodType<During> = fields({
  days: z
    .array(readBy(readDays, "must be a day, such as mon"))
    .min(1, "must not be an empty list. Leave the key out for every day.")
    .optional(),
  hours: readBy(readHours, 'must be one range, such as "09:00-18:00"').optional(),
  zone: readBy(zoneProblem, "must name a time zone, such as Europe/Berlin or UTC"),
}).refine(({ days, hours }) => days ?? hours, 'needs "days", "hours" or both');

/** From a minute of the week to the one after the last. */
type Stretch = readonly [from: number, to: number];

/** A range that passes midnight belongs to the day on which it starts. Undefined for what the schema refuses. */
function stretchesOf({ days = SHORT, hours = "00:00-24:00" }: During): Stretch[] | undefined {
  const range = readHours(hours);
  const open = [...new Set(days.flatMap<number | string>(readDays))];
  if (typeof range === "string" || !open.every((day) => typeof day === "number")) return undefined;
  const [from, to] = range;
  // Sunday's night runs on into the start of the week.
  return open
    .flatMap((day) => (day === 6 ? [day, -1] : day))
    .map((day) => [day * MINUTES_A_DAY + from, (from < to ? day : day + 1) * MINUTES_A_DAY + to]);
}

function isWithin(stretches: readonly Stretch[], minute: number): boolean {
  return stretches.some(([from, to]) => minute >= from && minute < to);
}

/** `restricts` is the answer where this process can't tell, as for a stored zone that is newer than its Node. */
export function compileDuring(during: During, restricts: boolean): CompiledDuring {
  const { days, hours, zone } = during;
  const [clock, stretches] = [clockOf(zone), stretchesOf(during)];
  return {
    text: `${[days && `on ${days.join(", ")}`, hours].filter(Boolean).join(", ")} (${zone})`,
    test: (now) => (clock && stretches && now !== undefined ? isWithin(stretches, clock(now)) : restricts),
  };
}

/** How much of `inner`'s time is in `outer`'s. Where that is hard to tell, as between zones, the answer is "some". */
export function sharedTime(outer: During | undefined, inner: During | undefined): "all" | "some" | "none" {
  if (!outer) return "all";
  if (outer.zone !== inner?.zone) return "some";
  const [wide = [], narrow = []] = [outer, inner].map(stretchesOf);
  // Nothing changes between one edge and the next.
  const shared = [0, ...wide.flat(), ...narrow.flat()]
    .filter((minute) => minute >= 0 && minute < 7 * MINUTES_A_DAY && isWithin(narrow, minute))
    .map((minute) => isWithin(wide, minute));
  if (!shared.includes(false)) return "all";
  return shared.includes(true) ? "some" : "none";
}
