// The controls that settle what a file leaves open: coordinate system, unit, encoding, dates, layer, columns.

import { boundInput, boundSelect, button, labelled, suggestions, TEXT, tickBox } from "../controls/inputs.js";
import { el } from "../dom.js";
import { AREA_UNITS, COLUMN_KEYS, DATE_ORDERS, ENCODINGS, PARAMETERS, SYSTEMS } from "./settling-choices.js";

// A message may end with the values that settle it, as in: Choices: "dmy" (7 April 2027), "mdy" (4 July 2027).
const CHOICES = / Choices: (".*)\.$/s;
const CHOICE = /"(.+?)"(?: \((.*?)\))?(?=, "| and [0-9,]+ more$|$)/gs;
const NAMED_GUESS = /`(crs|encoding|date_order|layer)`/;
const GUESSES = new Map([
  ["encoding_guessed", "encoding"],
  ["encoding_assumed", "encoding"],
  ["sheet_skipped", "layer"],
]);

/** What the dispatcher has said about one file. */
export class Settling {
  given = {};
  columns = [];
  #asked = new Set();
  /** The parameters that the last reading warned it had guessed. */
  guessed = [];
  #choices = new Map();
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
      const parameter = Object.keys(PARAMETERS).find((name) => pointer === `#/${name}`);
      if (parameter) this.#asked.add(parameter);
      this.#noteChoices(parameter, detail);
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

  hearWarnings(warnings) {
    const guessed = warnings.map(({ code, detail }) => {
      const parameter = GUESSES.get(code) ?? NAMED_GUESS.exec(detail)?.[1];
      this.#noteChoices(parameter, detail);
      return parameter;
    });
    this.guessed = [...new Set(guessed.filter(Boolean))];
  }

  /** Of several messages the first counts, as it is the one at the top. */
  #noteChoices(parameter, detail) {
    const listed = [...(CHOICES.exec(detail)?.[1] ?? "").matchAll(CHOICE)].map((found) => found.slice(1));
    if (listed.length && !this.#choices.has(parameter)) this.#choices.set(parameter, listed);
  }

  /** The controls of the parameters that `shows` accepts: by default, those asked for or in use. */
  controls(shows = (name) => this.#asked.has(name) || this.query.has(name)) {
    const isForFields = this.subject === "fields";
    const select = (name, choices) => this.#control(name, boundSelect(this.given, name, choices));
    const text = (name, placeholder, hint, usual = []) => {
      const input = boundInput(this.given, name, TEXT, { placeholder });
      return [this.#control(name, input, hint), suggestions(input, usual)];
    };
    return [
      el(
        "div",
        { class: "controls" },
        isForFields &&
          shows("crs") &&
          text("crs", "EPSG:25832", "A code, or the text of a .prj file.", SYSTEMS),
        isForFields && shows("area_unit") && select("area_unit", AREA_UNITS),
        shows("encoding") &&
          text("encoding", "Automatic", "Decides how letters such as ę are read.", ENCODINGS),
        shows("date_order") && select("date_order", DATE_ORDERS),
        shows("layer") && text("layer", "Automatic", "One name, or several with commas."),
      ),
      shows("crs") &&
        this.#axes &&
        tickBox(
          `${this.#axes.join(" and ")} are metres on a flat map`,
          this.#isFlat,
          (isTicked) => (this.#isFlat = isTicked),
        ),
      shows("columns") && this.#columnControls(),
    ];
  }

  /** With a button for each value that the service offered. */
  #control(name, input, hint) {
    const control = labelled(PARAMETERS[name], input, { hint });
    const choices = this.#choices.get(name) ?? [];
    const buttons = choices.map(([value, gives]) => {
      const choose = () => {
        input.value = value;
        input.dispatchEvent(new Event("input"));
      };
      return button([value, " ", el("small", { class: "muted" }, gives)], choose, "small");
    });
    const markChosen = () =>
      buttons.forEach((one, at) => one.setAttribute("aria-pressed", choices[at][0] === input.value));
    input.addEventListener("input", markChosen);
    markChosen();
    if (buttons.length) control.append(el("div", { class: "row choices" }, buttons));
    return control;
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
  const labels = { ...COLUMN_KEYS.fields, ...COLUMN_KEYS.harvesters };
  const pair = (_, lead, key) => `${lead === "," ? " and " : ""}“${labels[key] ?? key}”: `;
  return detail
    .replace(CHOICES, "")
    .replace(/, as in columns=\w+:YOUR COLUMN/, "")
    .replace(/Give `area_unit`.*$/s, "Choose it below.")
    .replace(/give crs=(\S+); for metres .*/, "enter $1 below, and for metres tick the box.")
    .replace(/columns=.*/s, (example) => example.replace(/(columns=|,)([a-z_]+):/g, pair))
    .replace(/\b(?:crs|encoding|date_order|layer)=/g, "")
    .replace(/(with )?`(crs|area_unit|encoding|date_order|layer|columns)`/g, (_, lead, name) =>
      lead ? `under “${PARAMETERS[name]}”` : `“${PARAMETERS[name]}”`,
    );
}
