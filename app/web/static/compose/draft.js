// The request that the dispatcher is writing. It outlives errors, other screens and reloads.

import { readPosition, writePosition } from "../controls/reading.js";
import { deviceMemory } from "../memory.js";

const SAVE_DELAY_MS = 400;

export const TYPICAL_HARVESTER = {
  travel_speed_kmh: 20,
  harvest_speed_kmh: 5,
  header_width_m: 6,
  field_efficiency: 0.75,
  setup_time_s: 600,
  turn_time_s: 30,
};

class Draft {
  /** The depot is kept as typed, as its meaning depends on the fields. `request` may hold keys with no control. */
  content = deviceMemory.read("draft") ?? blankContent();
  /** The messages of each field and harvester, by the object itself, so that they follow their row. */
  rowMessages = new WeakMap();
  /** Warnings that wait for the form to be drawn. */
  warnings = [];
  /** The last replacement or removal, with the content from before it. */
  undoable = null;
  isKept = true;
  onSaved = () => {};
  #timer = null;

  get request() {
    return this.content.request;
  }

  /** Whether positions are metres on a flat map. The first field that shows it decides. */
  get isFlat() {
    const placed = this.request.fields.find((field) => field.boundary || typeof field.location === "object");
    return placed ? placed.location?.x !== undefined : /^\s*x/i.test(this.content.depot ?? "");
  }

  /** The published algorithms can only count fields. */
  get #canCountHectares() {
    const { fields, options } = this.request;
    const hasArea = (field) => field.boundary || field.area_ha || field.length_m;
    return (options.algorithm ?? "mwoa") === "mwoa" && fields.every(hasArea);
  }

  toRequest() {
    const { calendar, options: typedOptions, travel, ...rest } = this.request;
    const { when_short: chosen, ...options } = typedOptions;
    if (chosen || this.#canCountHectares) options.when_short = chosen || "most_area";
    const filled = (object) => Object.entries(object).filter(([, value]) => value?.length !== 0);
    return {
      ...rest,
      depot: readPosition(this.content.depot ?? "", this.isFlat),
      ...(this.content.hasCalendar && { calendar: Object.fromEntries(filled(calendar)) }),
      ...(Object.keys(options).length > 0 && { options }),
      ...(Object.keys(travel).length > 0 && { travel }),
    };
  }

  /** Takes over a whole request, or with null starts afresh. */
  load(request, description, warnings = []) {
    this.change(description, () => (this.content = request ? contentOf(request) : blankContent()));
    this.warnings = warnings.map((warning) => ({ ...warning, isWarning: true }));
  }

  /** Makes a change that can be undone until the next edit. */
  change(description, apply) {
    const { fields, harvesters } = this.request;
    const before = {
      ...this.content,
      request: { ...this.request, fields: [...fields], harvesters: [...harvesters] },
    };
    apply();
    this.edited();
    this.undoable = { description, before };
  }

  undo() {
    this.content = this.undoable.before;
    this.edited();
  }

  edited() {
    this.undoable = null;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.save(), SAVE_DELAY_MS);
  }

  save() {
    if (this.#timer === null) return;
    clearTimeout(this.#timer);
    this.#timer = null;
    this.isKept = deviceMemory.write("draft", this.content);
    // The fields came from a file, and the rest was typed.
    if (!this.isKept)
      deviceMemory.write("draft", { ...this.content, request: { ...this.request, fields: [], travel: {} } });
    this.onSaved();
  }
}

function blankContent() {
  const tomorrow = new Date(Date.now() + (24 * 60 - new Date().getTimezoneOffset()) * 60_000);
  const calendar = {
    start_at: `${tomorrow.toISOString().slice(0, 10)}T08:00`,
    timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    working_hours: [{ from: "10:00", to: "20:00" }],
    pauses: [],
  };
  const harvesters = [{ id: "1", name: "Combine 1", ...TYPICAL_HARVESTER }];
  return { hasCalendar: true, request: { fields: [], harvesters, calendar, options: {}, travel: {} } };
}

function contentOf({ depot, ...request }) {
  const calendar = request.calendar ?? blankContent().request.calendar;
  return {
    depot: depot ? writePosition(depot) : "",
    hasCalendar: Boolean(request.calendar),
    request: {
      ...request,
      harvesters: request.harvesters ?? [],
      calendar: { ...calendar, working_hours: calendar.working_hours ?? [], pauses: calendar.pauses ?? [] },
      options: request.options ?? {},
      travel: request.travel ?? {},
    },
  };
}

export const draft = new Draft();

addEventListener("pagehide", () => draft.save());
document.addEventListener("visibilitychange", () => draft.save());
