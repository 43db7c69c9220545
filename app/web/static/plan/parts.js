// Small pieces that several views of the plan use.

import { el, fill, svg } from "../dom.js";
import { area, number, percent } from "../words.js";

/** The marks of a field's state, each in a square of 16 around 0, 0. The map draws the same paths. */
export const MARKS = {
  leftOut: {
    colour: "#a8261c",
    ink: "#fff",
    body: "M-7-7H7V7H-7Z",
    sign: "M-3.2-3.2L3.2 3.2M3.2-3.2L-3.2 3.2",
  },
  partCut: { colour: "#fff", ink: "#a8261c", body: "M-7-7H7V7H-7Z", sign: "M-6 6L6-6M0 6L6 0M4.5 6L6 4.5" },
  late: { colour: "#f5b921", ink: "#1c2620", body: "M0-8L8 7H-8Z", sign: "M0-2.6V1.4M0 4.2V4.3" },
  moved: {
    colour: "#1c2620",
    ink: "#fff",
    body: "M0-8L8 0L0 8L-8 0Z",
    sign: "M-3.4 0H3M.6-2.6L3.2 0L.6 2.6",
  },
  depot: { colour: "#1c2620", ink: "#fff", body: "M0-8L8-1.5H6V7H-6V-1.5H-8Z", sign: "M0 3V6" },
  start: { colour: "#fff", ink: "#1c2620", body: "M-7-7H7V7H-7Z", sign: "M-2.4-3.4L3.4 0L-2.4 3.4Z" },
  end: { colour: "#fff", ink: "#1c2620", body: "M-7-7H7V7H-7Z", sign: "M-2.6 4.2V-4L3.6-1.6L-2.6.8" },
};

export function mark(kind) {
  const { colour, ink, body, sign } = MARKS[kind];
  return svg(
    "svg",
    { class: "plan-mark", viewBox: "-9 -9 18 18", "aria-hidden": true },
    svg("path", { d: body, fill: colour, stroke: ink === "#fff" ? colour : ink }),
    svg("path", { d: sign, fill: "none", stroke: ink, "stroke-width": 1.8, "stroke-linecap": "round" }),
  );
}

export function tag(route, text = route.tag) {
  return coloured(el("span", { class: "plan-tag" }, text), route);
}

export function coloured(node, route) {
  node.style.setProperty("--route", route.colour);
  return node;
}

export function iconButton(label, path, onclick) {
  const icon = svg("svg", { viewBox: "-9 -9 18 18", "aria-hidden": true }, svg("path", { d: path }));
  return el(
    "button",
    { type: "button", class: "plan-icon", "aria-label": label, title: label, onclick },
    icon,
  );
}

export const ICONS = {
  plus: "M-6 0H6M0-6V6",
  minus: "M-6 0H6",
  fit: "M-7-3V-7H-3M3-7H7V-3M7 3V7H3M-3 7H-7V3",
  close: "M-5-5L5 5M5-5L-5 5",
  back: "M2-6L-4 0L2 6",
  on: "M-2-6L4 0L-2 6",
};

/** What a visit cuts: "10.8 ha", "32 ha, 33% of the field", or "" if nothing is known. */
export function amountOf({ field, stop }) {
  const share = stop?.share ?? 1;
  const part =
    share < 0.9995 && `${percent(share, "nearest", share < 0.01 || share > 0.99 ? 1 : 0)} of the field`;
  return [field.areaHa !== null && area(field.areaHa * share), part].filter(Boolean).join(", ");
}

/** What stays standing of a part-cut field: "20 ha, 50% of the field". */
export function restOf(field) {
  return amountOf({ field, stop: field.partCut });
}

/** Makes the buttons and links in `list` one tab stop, with the arrow keys to move among them. */
export function roving(list) {
  const items = () => [...list.querySelectorAll("button, a")];
  const rest = (current) => items().forEach((item) => (item.tabIndex = item === current ? 0 : -1));
  rest(items()[0]);
  list.addEventListener("focusin", ({ target }) => items().includes(target) && rest(target));
  list.addEventListener("keydown", (event) => {
    const all = items();
    const at = all.indexOf(event.target);
    const next = all[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: all.length - 1 }[event.key]];
    if (at < 0 || !next) return;
    event.preventDefault();
    next.focus();
  });
  return list;
}

/** Shows the first few items in `list`, and returns a button for the rest, which are built on demand. */
export function folded(list, items, build, shown) {
  const folds = items.length > shown + 1;
  let isOpen = false;
  const button = el("button", { type: "button", class: "button small plan-fold" });
  const show = () => {
    fill(list, (folds && !isOpen ? items.slice(0, shown) : items).map(build));
    list.querySelectorAll("button, a").forEach((item, index) => (item.tabIndex = index ? -1 : 0));
    list.classList.toggle("is-open", isOpen);
    button.textContent = isOpen ? "Show fewer" : `Show all ${number(items.length)}`;
    button.setAttribute("aria-expanded", isOpen);
  };
  button.addEventListener("click", () => {
    isOpen = !isOpen;
    show();
  });
  show();
  roving(list);
  return folds && button;
}

/** Pairs of a term and its value. A false pair is skipped. */
export function facts(lines) {
  return el(
    "dl",
    {},
    lines.map((line) => line && [el("dt", {}, line[0]), el("dd", {}, line[1])]),
  );
}
