// Inputs that write straight into an object. Text that cannot be read is stored as typed, so it is never lost.

import { el } from "../dom.js";
import { readNumber, readPosition, readTimeOfDay, writePosition } from "./reading.js";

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
/** A time with an offset or seconds, or a bare date, would not survive the browser's picker. */
export const TIME = {
  attributes: (value) =>
    !value || LOCAL_MINUTE.test(value) ? { type: "datetime-local", max: "2999-12-31T23:59" } : {},
};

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
  const hintId = hint && newId();
  if (hint) input.setAttribute("aria-describedby", hintId);
  return el(
    "div",
    { class: wide ? "control wide" : "control", "data-pointer": pointer, "data-label": label },
    el("label", { for: input.id }, label),
    beside ? el("div", { class: "row" }, input, beside) : input,
    hint && el("small", { id: hintId, class: "muted" }, hint),
  );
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
