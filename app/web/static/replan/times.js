// A replan's times are dates in the plan's zone, or without a calendar the time since its start.

import { DATE_ADVICE, TIME } from "../controls/inputs.js";
import { readDate, readElapsed } from "../controls/reading.js";
import { Clock } from "../plan/clock.js";
import { clockOf, moment, stopwatch } from "../words.js";

// Work may be this far behind its plan. Any later, the plan is an old one that is only being looked at.
const OVERRUN_S = 7 * 86_400;

export function timesOf(schedule, request) {
  const clock = clockOf(request, schedule.result);
  const stepS = clock ? 60 : 1;
  // The same second of the minute as a wall clock's.
  const phase = clock?.startTimestamp ?? 0;
  const roundUp = (seconds) => Math.ceil((seconds + phase) / stepS) * stepS - phase;
  const firstS = roundUp(earliestS(schedule, request));
  const lastS = Math.max(schedule.result.makespan_s, firstS);
  const presentS = clock && roundUp(Date.now() / 1000 - clock.startTimestamp);
  const isUnderWay = Boolean(clock) && presentS >= firstS && presentS <= lastS + OVERRUN_S;
  const shared = { hasDates: Boolean(clock), stepS, firstS, lastS, defaultS: isUnderWay ? presentS : firstS };
  const words = (seconds) => moment(clock, seconds);
  if (!clock) {
    return {
      ...shared,
      words,
      kind: { attributes: () => ({ placeholder: "1:30" }) },
      hint: "Time since the plan's start, as in 1:30 or 90 min.",
      advice: "Give hours and minutes, as in 1:30 or 90 min.",
      write: stopwatch,
      read: (text) => readElapsed(text ?? ""),
    };
  }
  const write = (seconds) => new Date(Math.round(clock.wall(seconds)) * 1000).toISOString().slice(0, 16);
  const first = write(firstS);
  return {
    ...shared,
    words,
    kind: TIME,
    // The first day starts before the plan does, so as the time now its bare date means the plan's beginning.
    nowKind: { ...TIME, read: (text) => (readDate(text) === first.slice(0, 10) ? first : readDate(text)) },
    hint: `In the plan's time zone, ${clock.zone}.`,
    advice: `Give ${DATE_ADVICE}`,
    write,
    read: (text) => (readDate(text ?? "") ? clock.seconds(readDate(text)) : null),
  };
}

/** A replan's own now is not in its request, but none of its harvesters is available before it. */
function earliestS(schedule, request) {
  if (!schedule.parent_id) return 0;
  const clock = new Clock(request.calendar, schedule.result.finish_at);
  const starts = request.harvesters.map(({ available_from: from }) => (from ? clock.seconds(from) : 0));
  return Math.max(Math.min(...starts), 0);
}
