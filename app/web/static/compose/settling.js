// The controls that settle what a file leaves open: its coordinate system, its unit of area and its columns.

import { boundInput, boundSelect, button, labelled, suggestions, TEXT, tickBox } from "../controls/inputs.js";
import { el } from "../dom.js";
import { AREA_UNITS, COLUMN_KEYS, SYSTEMS } from "./settling-choices.js";

/** What the dispatcher has said about one file. */
export class Settling {
  given = {};
  columns = [];
  #asked = new Set();
  #headings = new Set();
  /** The names of two columns that may be degrees or metres. */
  #axes = null;
  #isFlat = false;

  constructor(subject) {
    this.subject = subject;
  }

  get query() {
    const named = this.columns
      .filter(({ heading }) => heading)
      .map(({ key, heading }) => [key, heading.trim()]);
    if (this.#isFlat) named.push(["x", `${this.#axes[0]} (m)`], ["y", `${this.#axes[1]} (m)`]);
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
      this.#axes = /"([^"]+)" and "([^"]+)" may be degrees or metres/.exec(detail)?.slice(1) ?? this.#axes;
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
      this.#axes &&
        tickBox(
          `${this.#axes.join(" and ")} are metres on a flat map`,
          this.#isFlat,
          (isTicked) => (this.#isFlat = isTicked),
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
    .replace(/give crs=(\S+); for metres .*/, "enter $1 below, and for metres tick the box.")
    .replaceAll("`columns`", "Columns");
}
