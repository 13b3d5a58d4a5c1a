// Amounts are whole numbers of the smallest decimal place that a JavaScript number can have, so no sum is rounded.

const PLACES = 324;
const LONGEST_SHOWN = 40;
const powers: bigint[] = [];

/** Reads what `String` makes of a number or a bigint that isn't negative, and what `toText` wrote. */
export function toUnits(value: string | number | bigint): bigint {
  const [digits = "", exponent = "0"] = String(value).split("e");
  const [whole = "", fraction = ""] = digits.split(".");
  const shift = PLACES + Number(exponent) - fraction.length;
  powers[shift] ??= 10n ** BigInt(shift);
  return BigInt(whole + fraction) * powers[shift];
}

export function toText(units: bigint): string {
  const digits = String(units).padStart(PLACES + 1, "0");
  const point = digits.length - PLACES;
  let end = digits.length;
  while (end > point && digits[end - 1] === "0") end--;
  return end === point ? digits.slice(0, point) : `${digits.slice(0, point)}.${digits.slice(point, end)}`;
}

/** For a reason, which hundreds of digits would swamp. */
export function show(units: bigint): string {
  const text = toText(units);
  if (text.length <= LONGEST_SHOWN) return text;
  const rounded = Number(text);
  if (!Number.isFinite(rounded)) return `more than ${Number.MAX_VALUE}`;
  return toUnits(rounded) === units ? String(rounded) : `about ${rounded}`;
}

/** Text that a store can compare: a smaller rank means a smaller amount. Amounts that are very near may share one. */
export function rankOf(units: bigint): string {
  const bits = new DataView(new ArrayBuffer(8));
  bits.setFloat64(0, Number(toText(units)));
  return bits.getBigUint64(0).toString(16).padStart(16, "0");
}
