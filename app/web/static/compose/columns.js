// What the tables of fields and harvesters show. A column with `more` is behind the row's More button.

import { DEADLINE, LIST, numberKind, positionKind, TEXT, TIME } from "../controls/inputs.js";
import { duration, number } from "../words.js";
import { draft, TYPICAL_HARVESTER } from "./draft.js";

const NUMBER = numberKind();
const PERCENT = numberKind({ scale: 0.01, range: [0.1, 100] });
const MINUTES = numberKind({ scale: 60, range: [0, 16_000_000] });
const POSITION = positionKind(() => draft.isFlat);

const column = (key, label, kind, options = {}) => ({ key, label, kind, ...options });
const more = (key, label, kind, placeholder) =>
  column(key, label, kind, { more: true, placeholder: () => placeholder });

function otherSize({ harvest_time_s: seconds, length_m: length, width_m: width, boundary }) {
  if (typeof seconds === "number") return duration(seconds);
  if (boundary) return "From boundary";
  return length > 0 && width > 0 ? `${number(length)} × ${number(width)} m` : null;
}

export const FIELDS = {
  key: "fields",
  noun: "field",
  newItem: (id) => ({ id }),
  columns: [
    column("id", "Id", TEXT),
    column("name", "Name", TEXT, { wide: true }),
    column("crop", "Crop", TEXT),
    // A boundary decides the size, so a typed area would change nothing.
    column("area_ha", "Area (ha)", NUMBER, {
      placeholder: otherSize,
      isFixed: (field) => Boolean(field.boundary),
    }),
    column("location", "Position", POSITION, {
      wide: true,
      placeholder: (field) => field.boundary && "From boundary",
    }),
    more("ready_at", "Ripe from", TIME),
    more("due_at", "Due by", DEADLINE),
    {
      ...more("priority", "Priority (1 to 10)", NUMBER, "1"),
      hint: "Higher is cut sooner, and is the last to be late or left standing.",
    },
    more("max_harvesters", "Harvesters at once", NUMBER),
    more("length_m", "Length (m)", NUMBER),
    more("width_m", "Width (m)", NUMBER),
    more("max_header_width_m", "Widest header (m)", NUMBER),
    more("speed_factor", "Speed factor", NUMBER, "1"),
  ],
};

export const HARVESTERS = {
  key: "harvesters",
  noun: "harvester",
  /** Most fleets have machines that are alike. */
  newItem(id, last = TYPICAL_HARVESTER) {
    const figures = Object.keys(TYPICAL_HARVESTER).filter((key) => key in last);
    return { id, name: `Combine ${id}`, ...Object.fromEntries(figures.map((key) => [key, last[key]])) };
  },
  columns: [
    column("id", "Id", TEXT),
    column("name", "Name", TEXT, { wide: true }),
    column("travel_speed_kmh", "Road speed (km/h)", NUMBER),
    column("harvest_speed_kmh", "Cutting speed (km/h)", NUMBER),
    column("header_width_m", "Header (m)", NUMBER),
    column("field_efficiency", "Efficiency (%)", PERCENT, { placeholder: () => "100" }),
    column("setup_time_s", "Setup (min)", MINUTES, { placeholder: () => "0" }),
    column("crops", "Crops", LIST, {
      wide: true,
      placeholder: ({ crops }) => (crops?.length === 0 ? "None" : "All"),
    }),
    more("turn_time_s", "One turn (s)", NUMBER, "0"),
    more("start", "Sets out from", POSITION, "The depot"),
    more("available_from", "Available from", TIME),
    more("available_until", "Available until", DEADLINE),
  ],
};

/** What is wrong with the rows before the service sees them. */
export function unreadableCells({ key: list, columns }) {
  return draft.request[list].flatMap((item, index) =>
    columns.flatMap(({ key, label, kind }) => {
      const fault = item[key] !== undefined && item[key] !== null && kind.fault?.(item[key]);
      return fault ? [{ pointer: `#/${list}/${index}/${key}`, detail: `${label} ${fault}` }] : [];
    }),
  );
}
