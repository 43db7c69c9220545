// The timeline's fixed parts: a harvester's row, and the legend.

import { el, svg } from "../dom.js";
import { coloured, tag } from "./parts.js";
import { within } from "./working-time.js";

export function row(route, attention) {
  const onclick = () => {
    const isChosen = attention.selected?.route === route && !attention.selected.stop;
    attention.select(isChosen ? null : { route }, "timeline");
  };
  const button = el(
    "button",
    { type: "button", class: "plan-row-name", title: route.name, "aria-pressed": "false", onclick },
    tag(route),
    route.name !== route.tag && el("span", {}, route.name),
  );
  const drawing = svg("svg", { "aria-hidden": true });
  const track = el("div", { class: "plan-track" }, drawing);
  return { node: coloured(el("div", { class: "plan-row" }, button, track), route), button, track, drawing };
}

export function legend({ workingTime, beginsS, result }) {
  const entries = [
    ["cutting", "Cutting"],
    ["driving", "Driving"],
    ["waiting", "Waiting"],
    workingTime.nights.length > 0 && ["night", workingTime.restsByNight ? "Night" : "Off hours"],
    within(workingTime.pauses, beginsS, result.makespan_s).length > 0 && ["pause", "Rain or pause"],
    beginsS > 0 && ["past", "Past"],
  ].filter(Boolean);
  const entry = ([kind, name]) => el("li", {}, el("span", { class: `plan-swatch is-${kind}` }), name);
  return el("ul", { class: "plan-legend" }, entries.map(entry));
}
