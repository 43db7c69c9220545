// Turns a plan's seconds into the calendar's wall clock and back, by the same rules as the service.

export const DAY_S = 86_400;

const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);
const LAST_TIMESTAMP = Date.UTC(9999, 11, 30) / 1000;
const ISO_TIME = /^([0-9W-]{7,10})(?:[T ]([0-9][0-9:.,]*)(Z|[+-][0-9:]+)?)?$/;

export class Clock {
  #format = null;
  #fixedOffset = 0;
  #offsetsByDay = new Map();

  /** `sample` is a time with the zone's offset, for a browser that does not know the zone's name. */
  constructor(calendar, sample) {
    this.#format = calendar.timezone ? zoneFormat(calendar.timezone) : null;
    if (!this.#format) this.#fixedOffset = readTime(sample ?? calendar.start_at).offset ?? 0;
    this.zone = this.#format ? calendar.timezone.replaceAll("_", " ") : offsetName(this.#fixedOffset);
    this.startTimestamp = 0;
    this.startTimestamp = this.seconds(calendar.start_at);
  }

  /** An ISO 8601 time of the request, in seconds from the plan's start. */
  seconds(text, { endsDay = false } = {}) {
    const { wall, offset, isBareDate } = readTime(text);
    if (offset !== null) return wall - offset - this.startTimestamp;
    return this.fromWall(wall + (endsDay && isBareDate ? DAY_S : 0));
  }

  /** What the wall clock shows, as seconds from its own 1970. */
  wall(seconds) {
    return this.startTimestamp + seconds + this.offset(seconds);
  }

  /** A wall time that a clock change skips or repeats takes the offset from before the change. */
  fromWall(wall) {
    const naive = wall - this.startTimestamp;
    const before = this.offset(naive - DAY_S);
    const after = this.offset(naive + DAY_S);
    const isAfter = this.offset(naive - before) !== before && this.offset(naive - after) === after;
    return naive - (isAfter ? after : before);
  }

  /** How many seconds the zone is ahead of UTC at that point of the plan. */
  offset(seconds) {
    if (!this.#format) return this.#fixedOffset;
    const timestamp = Math.min(this.startTimestamp + seconds, LAST_TIMESTAMP);
    const day = Math.floor(timestamp / DAY_S);
    const atDayStart = this.#dayOffset(day);
    return atDayStart === this.#dayOffset(day + 1) ? atDayStart : this.#lookUp(Math.floor(timestamp));
  }

  /** "14:05" */
  time(seconds) {
    return this.#shown(seconds).toISOString().slice(11, 16);
  }

  /** "Thu 22 Jul" */
  day(seconds) {
    const date = this.#shown(seconds);
    const [weekday, month] = [WEEKDAYS[date.getUTCDay()], MONTHS[date.getUTCMonth()]];
    return `${weekday.slice(0, 3)} ${date.getUTCDate()} ${month.slice(0, 3)}`;
  }

  /** "Thursday 22 July 2027" */
  longDay(seconds) {
    const date = this.#shown(seconds);
    const [weekday, month] = [WEEKDAYS[date.getUTCDay()], MONTHS[date.getUTCMonth()]];
    return `${weekday} ${date.getUTCDate()} ${month} ${date.getUTCFullYear()}`;
  }

  /** Equal for two points on the same local day. */
  dayNumber(seconds) {
    return Math.floor(this.#shown(seconds).getTime() / 1000 / DAY_S);
  }

  /** To the nearest minute, as a date whose UTC parts are the wall clock's. */
  #shown(seconds) {
    const rounded = Math.round((this.startTimestamp + seconds) / 60) * 60 - this.startTimestamp;
    return new Date(Math.min(this.wall(rounded), LAST_TIMESTAMP) * 1000);
  }

  #dayOffset(day) {
    if (!this.#offsetsByDay.has(day)) this.#offsetsByDay.set(day, this.#lookUp(day * DAY_S));
    return this.#offsetsByDay.get(day);
  }

  #lookUp(timestamp) {
    const parts = this.#format.formatToParts(timestamp * 1000);
    const { year, month, day, hour, minute, second } = Object.fromEntries(
      parts.map((part) => [part.type, Number(part.value)]),
    );
    return Date.UTC(year, month - 1, day, hour, minute, second) / 1000 - timestamp;
  }
}

/** "8:30" or "08:30:15" as seconds. */
export function secondsIntoDay(text) {
  return text.split(":").reduce((sum, part, index) => sum + Number(part) * 60 ** (2 - index), 0);
}

function zoneFormat(timeZone) {
  const parts = ["year", "month", "day", "hour", "minute", "second"].map((part) => [part, "numeric"]);
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone, hourCycle: "h23", ...Object.fromEntries(parts) });
  } catch {
    return null;
  }
}

function offsetName(offset) {
  if (!offset) return "UTC";
  return `UTC${offset < 0 ? "−" : "+"}${new Date(Math.abs(offset) * 1000).toISOString().slice(11, 16)}`;
}

function readTime(text) {
  const [, date, time, zone] = ISO_TIME.exec(text.toUpperCase());
  const sign = zone?.startsWith("-") ? -1 : 1;
  return {
    wall: readDate(date.replaceAll("-", "")) + (time ? readTimeOfDay(time) : 0),
    offset: zone ? sign * readTimeOfDay(zone.slice(1)) : null,
    isBareDate: !time,
  };
}

/** "20270719", or the week date "2027W291". */
function readDate(digits) {
  const year = Number(digits.slice(0, 4));
  if (digits[4] !== "W") return Date.UTC(year, digits.slice(4, 6) - 1, Number(digits.slice(6))) / 1000;
  const firstMonday = 4 - ((new Date(Date.UTC(year, 0, 4)).getUTCDay() + 6) % 7);
  return Date.UTC(year, 0, firstMonday + 7 * (digits.slice(5, 7) - 1) + ((digits[7] ?? 1) - 1)) / 1000;
}

function readTimeOfDay(text) {
  const digits = text.replaceAll(":", "").replace(",", ".");
  return digits.slice(0, 2) * 3600 + digits.slice(2, 4) * 60 + Number(digits.slice(4));
}
