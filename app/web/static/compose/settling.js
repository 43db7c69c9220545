// The controls that settle what a file leaves open: its coordinate system, its unit of area and its columns.

import { boundInput, boundSelect, button, labelled, suggestions, TEXT } from "../controls/inputs.js";
import { el } from "../dom.js";

const SYSTEMS = [
  ["EPSG:4326", "Latitude and longitude, as GPS gives them"],
  ["GCJ-02", "Chinese web maps"],
  ["EPSG:25832", "ETRS89, UTM zone 32N"],
  ["EPSG:25833", "ETRS89, UTM zone 33N"],
  ["EPSG:2154", "France, Lambert-93"],
  ["EPSG:27700", "British National Grid"],
];
const AREA_UNITS = [
  ["", "As the file says"],
  ["ha", "Hectares"],
  ["a", "Ares"],
  ["m2", "Square metres"],
  ["km2", "Square kilometres"],
  ["acre", "Acres"],
  ["mu", "Mu (亩)"],
];
const COLUMN_KEYS = {
  fields: {
    id: "Id",
    name: "Name",
    crop: "Crop",
    lat: "Latitude",
    lon: "Longitude",
    lat_lon: "Latitude and longitude",
    x: "x (east)",
    y: "y (north)",
    boundary: "Boundary (WKT)",
    area_ha: "Area",
    length_m: "Length",
    width_m: "Width",
    harvest_time_s: "Cutting time",
    max_header_width_m: "Widest header",
    speed_factor: "Speed factor",
    priority: "Priority",
    ready_at: "Ripe from",
    due_at: "Due by",
  },
  harvesters: {
    id: "Id",
    name: "Name",
    travel_speed_kmh: "Road speed",
    harvest_speed_kmh: "Cutting speed",
    header_width_m: "Header",
    field_efficiency: "Efficiency",
    setup_time_s: "Setup",
    turn_time_s: "One turn",
    crops: "Crops",
  },
};

/** What the dispatcher has said about one file. */
export class Settling {
  given = {};
  columns = [];
  #asked = new Set();
  #headings = new Set();

  constructor(subject) {
    this.subject = subject;
  }

  get query() {
    const named = this.columns
      .filter(({ heading }) => heading)
      .map(({ key, heading }) => [key, heading.trim()]);
    const columns = named.length ? JSON.stringify(Object.fromEntries(named)) : "";
    return new URLSearchParams(Object.entries({ ...this.given, columns }).filter(([, value]) => value));
  }

  get isAsked() {
    return this.#asked.size > 0;
  }

  /** Notes which controls the errors ask for, and the columns that they mention. */
  hear(errors) {
    for (const { pointer, detail } of errors) {
      const parameter = /^#\/(crs|area_unit|columns)$/.exec(pointer)?.[1];
      if (parameter) this.#asked.add(parameter);
      if (parameter !== "columns") continue;
      for (const [, heading] of detail.matchAll(/"([^"]+)"/g)) this.#headings.add(heading);
      const wanted = /columns=([a-z_]+):/.exec(detail)?.[1];
      for (const key of wanted === "lat" ? ["lat", "lon"] : [wanted]) {
        const isNew =
          Object.hasOwn(COLUMN_KEYS[this.subject], key) && !this.columns.some((one) => one.key === key);
        if (isNew) this.columns.push({ key });
      }
    }
  }

  /** Those that were asked for or are in use, or with `showsAll` every one. */
  controls({ showsAll = false } = {}) {
    const shows = (name) => showsAll || this.#asked.has(name) || this.query.has(name);
    const isForFields = this.subject === "fields";
    const system = boundInput(this.given, "crs", TEXT, { placeholder: "EPSG:25832" });
    const hint = "A code, or the text of a .prj file.";
    return [
      el(
        "div",
        { class: "controls" },
        isForFields &&
          shows("crs") && [labelled("Coordinate system", system, { hint }), suggestions(system, SYSTEMS)],
        isForFields &&
          shows("area_unit") &&
          labelled("Unit of the areas", boundSelect(this.given, "area_unit", AREA_UNITS)),
      ),
      shows("columns") && this.#columnControls(),
    ];
  }

  #columnControls() {
    const row = (column) => {
      const heading = boundInput(column, "heading");
      const key = boundSelect(column, "key", Object.entries(COLUMN_KEYS[this.subject]));
      const offered = suggestions(heading, [...this.#headings]);
      return el(
        "div",
        { class: "controls" },
        labelled("Value", key),
        labelled("Your column", heading),
        offered,
      );
    };
    if (!this.columns.length) this.columns.push({ key: "id" });
    const rows = el("div", { class: "stack tight" }, this.columns.map(row));
    const add = () => {
      this.columns.push({ key: "name" });
      rows
        .appendChild(row(this.columns.at(-1)))
        .querySelector("select")
        .focus();
    };
    return el(
      "fieldset",
      { class: "stack tight" },
      el("legend", null, "Columns"),
      el(
        "small",
        { class: "muted" },
        "Name the column that holds each value. Add a unit if it has none: Prep (min).",
      ),
      rows,
      el("div", null, button("Name another column", add, "small")),
    );
  }
}

/** The API advises a query parameter, where the page has a control. */
export function withoutParameters(detail) {
  return detail
    .replace(/with `(crs|area_unit|columns)`(, as in .*)?\.$/s, "below.")
    .replace(/Give `area_unit`.*$/s, "Choose it below.")
    .replace(/give crs=(\S+);/, "enter $1 below;")
    .replaceAll("`columns`", "Columns");
}
