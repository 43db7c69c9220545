// Figures and times as people read them. Times are in the calendar's zone, whatever the browser's.

import { Clock } from "./plan/clock.js";

const ROUNDINGS = { nearest: Math.round, up: Math.ceil, down: Math.floor };
const formats = new Map();

/** "1,491.5", with at most that many decimals. */
export function number(value, decimals = 0) {
  if (!formats.has(decimals)) {
    formats.set(decimals, new Intl.NumberFormat("en", { maximumFractionDigits: decimals }));
  }
  return formats.get(decimals).format(value);
}

/** "1 field", "1,491 fields". */
export function count(amount, one, many = `${one}s`) {
  return `${number(amount)} ${amount === 1 ? one : many}`;
}

/**
 * "45 s", "42 min 56 s", "31 h 5 min". Never days, as a working day has no fixed length.
 * @param {"nearest" | "up" | "down"} rounding
 */
export function duration(seconds, rounding = "nearest") {
  const round = ROUNDINGS[rounding];
  const [whole, large, small] =
    round(seconds) < 3600 ? [round(seconds), "min", "s"] : [round(seconds / 60), "h", "min"];
  const parts = [];
  if (whole >= 60) parts.push(`${number(Math.floor(whole / 60))} ${large}`);
  if (whole % 60 || !whole) parts.push(`${whole % 60} ${small}`);
  return parts.join(" ");
}

/** A time from the plan's start, as a stopwatch shows it: "0:42:56". */
export function stopwatch(seconds) {
  const whole = Math.round(seconds);
  const pad = (part) => String(part).padStart(2, "0");
  return `${Math.floor(whole / 3600)}:${pad(Math.floor(whole / 60) % 60)}:${pad(whole % 60)}`;
}

/** A share from 0 to 1 as "4.2%". */
export function percent(share, rounding = "nearest", decimals = 1) {
  const steps = 10 ** decimals;
  const exact = Number((share * 100 * steps).toPrecision(12));
  return `${number(ROUNDINGS[rounding](exact) / steps, decimals)}%`;
}

export function distance(metres) {
  if (metres < 999.5) return `${number(metres, metres < 10 ? 1 : 0)} m`;
  return `${number(metres / 1000, metres < 100_000 ? 1 : 0)} km`;
}

export function area(hectares) {
  if (hectares > 0 && hectares < 0.1) return `${number(hectares * 10_000)} m²`;
  return `${number(hectares, hectares < 1 ? 2 : hectares < 100 ? 1 : 0)} ha`;
}

/** What to call a field or a harvester of a request. */
export function nameOf(item) {
  return item.name?.trim() || String(item.id);
}

/**
 * The request's clock, or null if its times are mere durations: it has no calendar, or only the stand-in
 * that a replan of such a request gets.
 */
export function clockOf(request, result = null) {
  if (!request.calendar) return null;
  const clock = new Clock(request.calendar, result?.finish_at);
  return clock.startTimestamp === 0 ? null : clock;
}

/** A point in the plan: "Thu 22 Jul, 14:05", or "0:42:56" if `clock` is null. */
export function moment(clock, seconds) {
  return clock ? `${clock.day(seconds)}, ${clock.time(seconds)}` : stopwatch(seconds);
}

/** The same, but only "14:05" if it is on the day of `sinceSeconds`. */
export function momentAfter(clock, seconds, sinceSeconds) {
  const isSameDay = clock && clock.dayNumber(seconds) === clock.dayNumber(sinceSeconds);
  return isSameDay ? clock.time(seconds) : moment(clock, seconds);
}
