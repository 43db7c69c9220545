// Each harvester's figures: the timeline in words.

import { el } from "../dom.js";
import { area, distance, duration, moment, number } from "../words.js";
import { sheetsAddress } from "./model.js";
import { folded, tag } from "./parts.js";

const HEADINGS = [
  "Harvester",
  "Stops",
  "Area",
  "Cutting",
  "Driving",
  "Waiting",
  "Distance",
  "Done",
  "Driver",
];
const SHOWN = 12;

export function fleetTable(plan) {
  const row = (route) => {
    const { figures, visits } = route;
    const waitS = visits.reduce(
      (sum, { stop }) => sum + plan.workingTime.workedS(stop.arrival_s, stop.start_s),
      0,
    );
    const cells = [
      number(visits.length),
      figures.area_ha ? area(figures.area_ha) : "–",
      ...[figures.harvest_s, figures.travel_s, waitS].map((seconds) =>
        seconds >= 0.5 ? duration(seconds) : "–",
      ),
      figures.distance_m ? distance(figures.distance_m) : "–",
      figures.completion_s ? moment(plan.clock, figures.completion_s) : "Stays put",
      el("a", { href: sheetsAddress(plan, route), "aria-label": `Sheet for ${route.name}` }, "Sheet"),
    ];
    const name = el("th", { scope: "row" }, tag(route), route.name !== route.tag && [" ", route.name]);
    return el(
      "tr",
      {},
      name,
      cells.map((cell, index) => el("td", { "data-label": HEADINGS[index + 1] }, cell)),
    );
  };
  const body = el("tbody");
  const more = folded(body, plan.routes, row, SHOWN);
  const head = el(
    "thead",
    {},
    el(
      "tr",
      {},
      HEADINGS.map((heading) => el("th", { scope: "col" }, heading)),
    ),
  );
  return el(
    "section",
    { class: "card plan-fleet", "aria-label": "Routes" },
    el("h2", {}, "Routes"),
    el("div", { class: "plan-table" }, el("table", {}, head, body)),
    more,
  );
}
