// When the fleet works, and when night or a pause stops it. A span is [from, to] in the plan's seconds.

import { DAY_S, secondsIntoDay } from "./clock.js";

const MAX_SPANS = 50_000;

export class WorkingTime {
  /** `clock` may be null if there is no calendar. */
  constructor(calendar, clock, untilS) {
    const hours = dailyHours(calendar?.working_hours ?? []);
    const pauses = (calendar?.pauses ?? []).map(({ from, to }) => [clock.seconds(from), clock.seconds(to)]);
    this.nights = hours.length ? between(shifts(hours, clock, untilS), untilS) : [];
    /** False for a night shift or a midday break, whose rest is no night. */
    this.restsByNight = hours.length === 1 && hours[0][0] > 0;
    this.pauses = within(merged(pauses), 0, untilS);
    this.open = between(merged([...this.nights, ...this.pauses]), Infinity);
  }

  /** The working parts of a stretch. */
  pieces(fromS, toS) {
    return within(this.open, fromS, toS);
  }

  workedS(fromS, toS) {
    return this.pieces(fromS, toS).reduce((sum, [from, to]) => sum + to - from, 0);
  }
}

/** The first index at which `holds` is true, in a list where it then stays true. */
export function firstWhere(items, holds) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Sorted spans, cut down to a stretch. */
export function within(spans, fromS, toS) {
  if (toS <= fromS) return [];
  const first = firstWhere(spans, (span) => span[1] > fromS);
  const last = firstWhere(spans, (span) => span[0] >= toS);
  return spans.slice(first, last).map(([from, to]) => [Math.max(from, fromS), Math.min(to, toS)]);
}

function merged(spans) {
  const apart = [];
  for (const [from, to] of [...spans].sort((one, other) => one[0] - other[0])) {
    const last = apart.at(-1);
    if (last && from <= last[1] + 1e-3) last[1] = Math.max(last[1], to);
    else if (from < to) apart.push([from, to]);
  }
  return apart;
}

function between(spans, untilS) {
  const edges = [0, ...spans.flat(), untilS];
  const gaps = Array.from({ length: edges.length / 2 }, (_, index) => edges.slice(2 * index, 2 * index + 2));
  return gaps.filter(([from, to]) => from < to);
}

function dailyHours(workingHours) {
  return merged(
    workingHours.flatMap((span) => {
      const [opens, closes] = [secondsIntoDay(span.from), secondsIntoDay(span.to)];
      return opens < closes
        ? [[opens, closes]]
        : [
            [opens, DAY_S],
            [0, closes],
          ];
    }),
  );
}

/** The spans in which the wall clock shows a working hour, a local day or a clock change at a time. */
function shifts(hours, clock, untilS) {
  const spans = [];
  let now = 0;
  while (now < untilS && spans.length < MAX_SPANS) {
    const wall = clock.wall(now);
    const midnight = now - (wall - Math.floor((wall + 5e-4) / DAY_S) * DAY_S);
    const end = Math.min(offsetHoldsUntil(clock, now, midnight), untilS);
    const today = hours.map(([opens, closes]) => [midnight + opens, midnight + closes]);
    spans.push(...within(today, now, end));
    now = end;
  }
  // Past so many spans, the service too takes all time for working time.
  return merged([...spans, [now, untilS]]);
}

function offsetHoldsUntil(clock, now, midnight) {
  const hasChanged = (second) => clock.offset(midnight + second + 5e-4) !== clock.offset(now + 5e-4);
  let [same, changed] = [Math.floor(now - midnight), DAY_S];
  while (changed - same > 1 && hasChanged(changed)) {
    const middle = (same + changed) >> 1;
    if (hasChanged(middle)) changed = middle;
    else same = middle;
  }
  return midnight + changed;
}
