// Explains the marks that this map uses.

import { el } from "../dom.js";
import { labelOf } from "./model.js";
import { mark, tag } from "./parts.js";

export function mapLegend({ fields, routes }, places) {
  const hasOwnEnd = ({ start, end }) => end?.kind === "end" && `${end.point}` !== `${start.point}`;
  const label = (visit) => tag(visit.route, labelOf(visit));
  const first = routes.find((route) => route.visits.length)?.visits[0];
  const shared = fields.find((field) => field.visits.length > 1);
  const entries = [
    first && [label(first), "Harvester and stop"],
    shared && [el("span", {}, shared.visits.slice(0, 2).map(label)), "Shared"],
    [mark("depot"), "Depot"],
    places.some((place) => place.kind === "start") && [mark("start"), "Own start"],
    routes.some(hasOwnEnd) && [mark("end"), "Own end"],
    fields.some((field) => field.leftOut) && [mark("leftOut"), "Left out"],
    fields.some((field) => field.partCut) && [mark("partCut"), "Part cut"],
    fields.some((field) => field.lateS) && [mark("late"), "Late"],
    fields.some((field) => field.moves.length) && [mark("moved"), "Moved"],
    first && "Lines show the order, not the roads",
  ];
  return el(
    "ul",
    { class: "plan-legend" },
    entries.map((entry) => entry && el("li", {}, entry)),
  );
}
