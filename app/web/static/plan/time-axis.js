// Where a moment lies on the timeline, and which moments get a label.

import { duration } from "../words.js";
import { DAY_S } from "./clock.js";
import { roundStep } from "./geometry.js";
import { firstWhere, within } from "./working-time.js";

const STEPS_S = [1, 2, 5, 10, 15, 30].concat(
  [1, 2, 5, 10, 15, 30].map((minutes) => minutes * 60),
  [1, 2, 3, 6, 12].map((hours) => hours * 3600),
);
const SHORT_NIGHT = 0.08;
const MAX_DAYS = 4000;

export class TimeAxis {
  /** Pixels from the first moment to the last. */
  width = 1;

  /** Of a replan's past, only the last stretch is shown. */
  constructor(plan, shortensNights) {
    this.clock = plan.clock;
    this.toS = Math.max(plan.result.makespan_s, plan.beginsS + 1);
    this.fromS = Math.max(0, plan.beginsS - (this.toS - plan.beginsS) * 0.06);
    this.shortNights = shortensNights ? within(plan.workingTime.nights, this.fromS, this.toS) : [];
    // Pairs of a moment and its distance along the axis. Between two, time runs evenly.
    this.knots = [[this.fromS, 0]];
    const runTo = (seconds, weight) => {
      const [lastS, along] = this.knots.at(-1);
      if (seconds > lastS) this.knots.push([seconds, along + (seconds - lastS) * weight]);
    };
    for (const [from, to] of this.shortNights) {
      runTo(from, 1);
      runTo(to, SHORT_NIGHT);
    }
    runTo(this.toS, 1);
    this.length = this.knots.at(-1)[1];
  }

  x(seconds) {
    return (this.#across(seconds, 0, 1) / this.length) * this.width;
  }

  seconds(x) {
    return this.#across((x / this.width) * this.length, 1, 0);
  }

  /** The local days as {x, text}, thinned until their labels have room. */
  days() {
    if (!this.clock) return [];
    const [first, last] = [this.fromS, this.toS].map((at) => Math.floor(this.clock.wall(at) / DAY_S));
    const days = [];
    for (let day = first; day <= last; day += Math.ceil((last - first + 1) / MAX_DAYS)) {
      const seconds = Math.max(this.clock.fromWall(day * DAY_S), this.fromS);
      days.push({ x: this.x(seconds), text: this.clock.day(seconds) });
    }
    // Where all days fit by their weekday alone, none is skipped.
    const gapPx = days.length <= 10 && days[2]?.x - days[1]?.x >= 30 ? 28 : 84;
    // The first day may be a sliver, and must not crowd out the second.
    return spaced(days[1]?.x < Math.min(gapPx, 28) ? days.slice(1) : days, gapPx);
  }

  /** Round times between two positions, as {x, text}. */
  ticks(left, right) {
    const gapPx = this.clock ? 40 : 76;
    const leastS = Math.max((gapPx * 1.1 * this.length) / this.width, this.clock ? 60 : 1);
    // With a calendar, the days' labels take over from there.
    const daysS = this.clock ? null : DAY_S * (leastS <= DAY_S ? 1 : roundStep((2.5 * leastS) / DAY_S));
    const stepS = STEPS_S.find((step) => step >= leastS) ?? daysS;
    if (!stepS) return [];
    const offsetS = (seconds) => (this.clock ? this.clock.wall(seconds) : seconds);
    const ticks = [];
    let seconds = this.seconds(left);
    while ((seconds += (stepS - (offsetS(seconds) % stepS)) % stepS) <= this.seconds(right)) {
      const isInNight = within(this.shortNights, seconds + 0.01, seconds + 1).length > 0;
      const text = this.clock ? this.clock.time(seconds) : seconds ? duration(seconds) : "0";
      // A clock change can put a step off the round times.
      const isRound = Math.abs(offsetS(seconds) - Math.round(offsetS(seconds) / stepS) * stepS) < 0.01;
      if (isRound && !isInNight) ticks.push({ x: this.x(seconds), text });
      seconds += 0.5;
    }
    return spaced(ticks, gapPx);
  }

  #across(value, from, to) {
    const next = firstWhere(this.knots, (knot) => knot[from] >= value);
    if (next === 0 || next === this.knots.length) return this.knots.at(next ? -1 : 0)[to];
    const [before, after] = [this.knots[next - 1], this.knots[next]];
    return before[to] + ((value - before[from]) / (after[from] - before[from])) * (after[to] - before[to]);
  }
}

function spaced(labels, gapPx) {
  let lastX = -Infinity;
  return labels.filter(({ x }) => x - lastX >= gapPx && ((lastX = x), true));
}
