// The details of one field, or of one stop in it.

import { el } from "../dom.js";
import { duration, moment, momentAfter, percent } from "../words.js";
import { labelOf } from "./model.js";
import { amountOf, facts, iconButton, ICONS, mark, restOf, tag } from "./parts.js";
import { dueText, REASONS } from "./summary.js";

/** `choose` makes the listener that selects a subject. */
export function fieldCard(plan, subject, choose) {
  const { field, route, stop, number } = subject;
  const link = (to, text) => el("button", { type: "button", class: "plan-link", onclick: choose(to) }, text);
  const others = field.visits.filter((visit) => visit !== subject);
  const lines = [
    stop && ["Harvester", link({ route }, route.name)],
    stop && ["Arrives", moment(plan.clock, stop.arrival_s)],
    stop && ["Starts", momentAfter(plan.clock, stop.start_s, stop.arrival_s)],
    stop && ["Finishes", momentAfter(plan.clock, stop.end_s, stop.start_s)],
    stop && ["In the field", duration(plan.workingTime.workedS(stop.start_s, stop.end_s))],
    field.crop && ["Crop", field.crop],
    amountOf(subject) && ["Area", amountOf(subject)],
    field.shareDone > 0 && ["Already cut", percent(field.shareDone, "nearest", 0)],
    field.readyS !== null && ["Ripe", moment(plan.clock, field.readyS)],
    field.dueS !== null && ["Due", dueText(plan, field)],
    others.length > 0 && [
      "Shared with",
      others.map((other, index) => [index > 0 && ", ", link(other, other.route.name)]),
    ],
    field.moves.length > 0 && [
      "Moved from",
      [...new Set(field.moves.map((move) => move.from.name))].join(", "),
    ],
    !field.name.endsWith(field.id) && ["Id", field.id],
  ];
  const stepper = (label, icon, to) => Object.assign(iconButton(label, icon, choose(to)), { disabled: !to });
  return [
    title(stop ? tag(route, labelOf(subject)) : mark("leftOut"), field.name, choose),
    field.leftOut &&
      el(
        "p",
        { class: "notice danger" },
        `Left out. ${REASONS[field.leftOut.reason]}. `,
        field.leftOut.detail,
      ),
    field.partCut && el("p", { class: "notice danger" }, `Part cut. Left standing: ${restOf(field)}.`),
    stop?.late_s > 0 &&
      el("p", { class: "notice warn" }, mark("late"), ` ${duration(stop.late_s, "up")} late`),
    facts(lines),
    stop &&
      el(
        "footer",
        {},
        stepper("Previous stop", ICONS.back, route.visits[number - 2]),
        `Stop ${number} of ${route.visits.length}`,
        stepper("Next stop", ICONS.on, route.visits[number]),
      ),
  ];
}

export function title(badge, name, choose) {
  return el(
    "header",
    {},
    badge,
    el("h2", {}, name),
    iconButton("Clear the selection", ICONS.close, choose(null)),
  );
}
