// Inputs that write straight into an object. Text that cannot be read is stored as typed, so it is never lost.

import { el, svg } from "../dom.js";
import { Clock } from "../plan/clock.js";
import { readDate, readNumber, readPosition, readTimeOfDay, writePosition } from "./reading.js";

const LOCAL_MINUTE = /^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}$/;
let lastId = 0;

/**
 * @typedef {object} Kind How a value is shown and read.
 * @property {(value: any) => string | null} [write]
 * @property {(text: string) => any} [read] Null if it cannot be read.
 * @property {(value: any) => string | false} [fault] What is wrong, to follow the input's label.
 * @property {(value: any) => object} [attributes]
 */

export const TEXT = {};
export const TIME_OF_DAY = { read: readTimeOfDay, attributes: () => ({ size: 5, class: "time-of-day" }) };
export const LIST = {
  write: (items) => (Array.isArray(items) ? items.join(", ") : null),
  read: (text) =>
    text
      .split(/[,;，、]/)
      .map((item) => item.trim())
      .filter(Boolean),
};
export const DATE_ADVICE = "a date such as 12 Jul 2027 or 2027-07-12, with or without a time (14:30).";
/** Text, since the browser's own box for a date and time reads as empty until both are complete. */
export const TIME = {
  write: (value) => (LOCAL_MINUTE.test(value) ? value.replace("T", " ") : null),
  read: readDate,
  fault: (value) => !readDate(String(value)) && `must be ${DATE_ADVICE}`,
  attributes: () => ({ placeholder: "YYYY-MM-DD hh:mm", "data-bare-date": "start" }),
};
/** A time for which a bare date means the end of that day. */
export const DEADLINE = { ...TIME, attributes: () => ({ ...TIME.attributes(), "data-bare-date": "end" }) };

/** `scale` is the API's value for 1 as shown. `range` is as shown, since the API's message would be in its own unit. */
export function numberKind({ scale = 1, range } = {}) {
  const shown = (value) => (scale === 1 ? value : Number((value / scale).toPrecision(6)));
  return {
    write: (value) => (typeof value === "number" ? String(shown(value)) : null),
    read: (text) => (readNumber(text) === null ? null : Number((readNumber(text) * scale).toPrecision(15))),
    fault(value) {
      if (typeof value === "string")
        return "must be a number with no unit or thousands separator, such as 7.5.";
      const isOutside = range && (shown(value) < range[0] || shown(value) > range[1]);
      return isOutside && `must be from ${range[0]} to ${range[1].toLocaleString("en")}.`;
    },
    attributes: () => ({ inputmode: "decimal" }),
  };
}

export function positionKind(isFlat) {
  return {
    write: (value) => (typeof value === "object" ? writePosition(value) : null),
    read: (text) => readPosition(text, isFlat()),
    fault: (value) => typeof value === "string" && positionAdvice(isFlat()),
  };
}

export function positionAdvice(isFlat) {
  return isFlat
    ? "must be x and y in metres, such as 120, 45."
    : "must be a latitude and then a longitude, such as 52.05, 11.35.";
}

/** An empty input removes the key, so that the API's default holds. */
export function boundInput(owner, key, kind = TEXT, attributes = {}) {
  const value = owner[key] ?? "";
  const asText = () => (typeof value === "object" ? JSON.stringify(value) : String(value));
  return el("input", {
    type: "text",
    autocomplete: "off",
    spellcheck: "false",
    value: kind.write?.(value) ?? asText(),
    ...kind.attributes?.(value),
    ...attributes,
    oninput({ target }) {
      if (target.value.trim()) owner[key] = kind.read?.(target.value) ?? target.value;
      else delete owner[key];
    },
  });
}

/** `choices` are pairs of a value and its label. */
export function boundSelect(owner, key, choices, attributes = {}) {
  return el(
    "select",
    { ...attributes, oninput: ({ target }) => (owner[key] = target.value) },
    choices.map(([value, label]) => el("option", { value, selected: value === owner[key] }, label)),
  );
}

/** Messages whose pointer is `pointer`, or lies below it, are shown here. */
export function labelled(label, input, { hint, pointer, beside, wide } = {}) {
  input.id ||= newId();
  const isDate = "bareDate" in input.dataset;
  if (isDate) hint = [dateReading(input), hint];
  const hintId = hint && newId();
  if (hint) input.setAttribute("aria-describedby", hintId);
  return el(
    "div",
    { class: wide ? "control wide" : "control", "data-pointer": pointer, "data-label": label },
    el("label", { for: input.id }, label),
    beside ? el("div", { class: "row" }, input, beside) : isDate ? withDayPicker(input) : input,
    hint && el("small", { id: hintId, class: "muted" }, hint),
  );
}

/** Says how a date box is read, so that a bare date or a mix-up of day and month is no surprise. */
function dateReading(input) {
  const reading = el("span", { class: "date-reading" });
  const show = () => {
    const date = readDate(input.value) ?? "";
    const clock = /^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9:]{5})?$/.test(date) && new Clock({ start_at: date });
    const time = clock && (date.includes("T") ? clock.time(0) : `${input.dataset.bareDate} of day`);
    reading.textContent = clock ? `${clock.longDay(0)}, ${time}` : "";
  };
  input.addEventListener("input", show);
  show();
  return reading;
}

/** Adds a button that opens the browser's calendar. Choosing a day there keeps the time that was typed. */
function withDayPicker(input) {
  const picker = el("input", {
    type: "date",
    tabindex: -1,
    "aria-hidden": true,
    oninput() {
      input.value = picker.value && picker.value + typed().slice(10).replace("T", " ");
      input.dispatchEvent(new Event("input", { bubbles: true }));
    },
  });
  const typed = () => /^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9:]{5})?/.exec(readDate(input.value))?.[0] ?? "";
  const open = () => {
    picker.value = typed().slice(0, 10);
    picker.showPicker();
  };
  const outline = svg("path", { d: "M2 4H16V16H2ZM2 8H16M6 2V5M12 2V5" });
  const icon = svg("svg", { viewBox: "0 0 18 18", "aria-hidden": true }, outline);
  const opener = button(icon, open, "quiet", { "aria-label": "Choose a day", title: "Choose a day" });
  return el("div", { class: "date-box" }, input, picker, opener);
}

export function tickBox(label, checked, onChange) {
  const oninput = ({ target }) => onChange(target.checked);
  return el(
    "label",
    { class: "tick" },
    el("input", { type: "checkbox", checked, oninput }),
    el("span", null, label),
  );
}

/** A list of suggestions for `input`, to be put beside it. `choices` are values, or pairs with a label. */
export function suggestions(input, choices) {
  const list = el(
    "datalist",
    { id: newId() },
    choices.map((choice) => [choice].flat()).map(([value, label]) => el("option", { value }, label)),
  );
  input.setAttribute("list", list.id);
  return list;
}

export function button(label, onclick, style = "", attributes = {}) {
  return el("button", { class: `button ${style}`, type: "button", onclick, ...attributes }, label);
}

export function newId() {
  return `control-${(lastId += 1)}`;
}
