// Reads what people type. Each reader gives null for text that it cannot be sure of.

const DECIMAL = "[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]+)?";
const PART = "([0-9]+(?:[.,][0-9]+)?)";
const ANGLE = new RegExp(`^([+-])?${PART}(?:[°\\s]\\s*(?:${PART}(?:['\\s]\\s*(?:${PART}\\s*"?)?)?)?)?$`);
const MONTHS = "january february march april may june july august september october november december";
// The ISO 8601 forms that only a request from elsewhere holds: with seconds, an offset, a week or no dashes.
const ISO_DAY = "(?:19|2[0-9])[0-9]{2}-?(?:W[0-9]{2}-?[1-7]?|(?:0[1-9]|1[0-2])-?[0-3][0-9])";
const ISO_CLOCK = "[0-2][0-9](?::?[0-5][0-9](?::?[0-5][0-9](?:[.,][0-9]+)?)?)?";
const ISO_TIME = new RegExp(`^${ISO_DAY}(?:[T ]${ISO_CLOCK}(?:Z|[+-][0-9:]+)?)?$`, "i");
const DAY_FORMS = [
  "(?<year>[0-9]{4}) ?[-./年] ?(?<month>[0-9]{1,2}) ?[-./月] ?(?<day>[0-9]{1,2})[.日]?",
  "(?<day>[0-9]{1,2})\\. ?(?<month>[0-9]{1,2})\\. ?(?<year>[0-9]{4})",
  "(?<day>[0-9]{1,2})\\.?[ -]?(?<month>[a-z]{3,})\\.?[ -]?(?<year>[0-9]{4})",
  "(?<month>[a-z]{3,})\\.? (?<day>[0-9]{1,2}),? (?<year>[0-9]{4})",
  "(?<one>[0-9]{1,2})[-/](?<other>[0-9]{1,2})[-/](?<year>[0-9]{4})",
].map((form) => new RegExp(`^${form}(?:(?:t|,? +)(?<time>.+?) ?(?<half>[ap]m)?)?$`));
const UNIT_S = { d: 86_400, h: 3600, min: 60, m: 60, s: 1 };

/** With either decimal mark. "1,500" is refused, as it is 1.5 to some and 1500 to others. */
export function readNumber(text) {
  const typed = plain(text);
  if (!new RegExp(`^${DECIMAL}$`, "i").test(typed) || /^[+-]?[1-9][0-9]{0,2},[0-9]{3}$/.test(typed))
    return null;
  const value = decimal(typed);
  return Number.isFinite(value) ? value : null;
}

/** "8", "8.30" or "0830" as "08:30". */
export function readTimeOfDay(text) {
  const [, hours, minutes = "00"] = /^([0-9]{1,2})(?:[:.h]?([0-9]{2}))?$/.exec(plain(text)) ?? [];
  return hours ? `${hours.padStart(2, "0")}:${minutes}` : null;
}

/**
 * A date, with or without a time of day, in ISO 8601. A bare date stays bare, as its key gives its meaning.
 * "7/12/2027" is refused, as it is July to some and December to others.
 */
export function readDate(text) {
  const typed = plain(text);
  const parts = DAY_FORMS.map((form) => form.exec(typed.toLowerCase())?.groups).find(Boolean);
  const day = parts && readDay(parts);
  if (parts && (!day || !parts.time)) return day;
  const time = parts && readClock(parts.time, parts.half);
  if (time) return /^(([01].|2[0-3]):[0-5].|24:00)$/.test(time) ? `${day}T${time}` : null;
  return ISO_TIME.test(typed) ? typed : null;
}

function readDay({ year, month, day, one, other }) {
  if (one) {
    [month, day] = [Math.min(one, other), Math.max(one, other)];
    if (day <= 12 && day !== month) return null;
  }
  if (Number.isNaN(Number(month))) month = MONTHS.split(" ").findIndex((name) => name.startsWith(month)) + 1;
  const date = new Date(Date.UTC(year, month - 1, day));
  return year >= 1900 && date.getUTCMonth() === month - 1 ? date.toISOString().slice(0, 10) : null;
}

/** `half` is "am", "pm" or undefined. */
function readClock(text, half) {
  const time = readTimeOfDay(text);
  if (!time || !half) return time;
  const hours = Number(time.slice(0, 2));
  return hours > 12 ? null : readTimeOfDay(`${(hours % 12) + (half === "pm" ? 12 : 0)}${time.slice(2)}`);
}

/** "1:30", "1:30:15", "90 min" or "1 h 30 min" as seconds. */
export function readElapsed(text) {
  const typed = plain(text).toLowerCase();
  const watch = /^([0-9]+):([0-5][0-9])(?::([0-5][0-9]))?$/.exec(typed);
  if (watch) return watch[1] * 3600 + watch[2] * 60 + Number(watch[3] ?? 0);
  const amounts = new RegExp(`${PART}\\s*(min|[dhms])\\s*`, "g");
  if (!typed || typed.replace(amounts, "")) return typed === "0" ? 0 : null;
  return [...typed.matchAll(amounts)].reduce(
    (sum, [, amount, unit]) => sum + decimal(amount) * UNIT_S[unit],
    0,
  );
}

/** Latitude and longitude in their usual forms or in a map's link, or metres if `isFlat` or marked x and y. */
export function readPosition(text, isFlat) {
  const typed = plain(text).replace(/^[([]|[)\]]$/g, "");
  const marked = /^x\s*[=:]?\s*(\S+?)[,;\s]+y\s*[=:]?\s*(\S+)$/i.exec(typed);
  if (marked || isFlat) {
    const [x, y] = (marked?.slice(1) ?? halves(typed)).map(readNumber);
    return Number.isFinite(x) && Number.isFinite(y) ? { x, y } : null;
  }
  const [lat, lon] = degreesInLink(typed) ?? degreesWithLetters(typed) ?? halves(typed).map(readAngle);
  const isOnEarth =
    Number.isFinite(lat) && Number.isFinite(lon) && Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
  return isOnEarth ? { lat, lon } : null;
}

export function writePosition({ lat, lon, x, y }) {
  return x === undefined ? `${lat ?? ""}, ${lon ?? ""}` : `x ${x}, y ${y ?? ""}`;
}

function plain(text) {
  const marks = text
    .replace(/[º˚]/g, "°")
    .replace(/[″”“]|''/g, '"')
    .replace(/[′’‘]/g, "'");
  return marks.normalize("NFKC").replaceAll("−", "-").trim();
}

function decimal(text) {
  return Number(text.replace(",", "."));
}

/** A bare comma divides the two only where it cannot be a decimal mark. */
function halves(text) {
  const dividers = [/\s*[;/\t]\s*/, /\s*,\s+/, /\s+/, ...(/^[+-]?[0-9]+,[0-9]{3,}$/.test(text) ? [] : [/,/])];
  return dividers.map((divider) => text.split(divider)).find((parts) => parts.length === 2) ?? [];
}

function readAngle(text) {
  const [whole, sign, ...parts] = ANGLE.exec(text.trim()) ?? [];
  const [degrees, minutes, seconds] = parts.map((part) => decimal(part ?? "0"));
  if (!whole || minutes >= 60 || seconds >= 60) return NaN;
  const size = parts[1] ? Number((degrees + minutes / 60 + seconds / 3600).toFixed(7)) : degrees;
  return sign === "-" ? -size : size;
}

function degreesWithLetters(text) {
  const leading = /^([NSEW])([^A-Z]+?)[,;\s]*([NSEW])([^A-Z]+)$/.exec(text.toUpperCase());
  const trailing = /^([^A-Z]+)([NSEW])[,;\s]*([^A-Z]+)([NSEW])$/.exec(text.toUpperCase());
  if (!leading && !trailing) return null;
  const [first, firstSize, second, secondSize] =
    leading?.slice(1) ?? [2, 1, 4, 3].map((group) => trailing[group]);
  const sizes = new Map([
    [first, readAngle(firstSize)],
    [second, readAngle(secondSize)],
  ]);
  return [sizes.get("N") ?? -sizes.get("S"), sizes.get("E") ?? -sizes.get("W")];
}

/** A link's pin comes before the middle of its view. */
function degreesInLink(text) {
  if (!/^(https?|geo):/i.test(text)) return null;
  const forms = [
    "!3d#!4d#",
    "mlat=#&mlon=#",
    "[?&](?:q|query|ll)=#(?:,|%2C)#",
    "(?:geo:|@)#,#",
    "map=[0-9]+/#/#",
  ];
  const matches = forms.map((form) => new RegExp(form.replaceAll("#", "(-?[0-9.]+)"), "i").exec(text));
  return matches.find(Boolean)?.slice(1).map(Number) ?? [];
}
