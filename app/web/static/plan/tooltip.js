// One line about what is under the pointer.

import { el, fill } from "../dom.js";
import { count, moment, momentAfter } from "../words.js";
import { labelOf } from "./model.js";
import { tag } from "./parts.js";

/** The same in words alone, for a screen reader. */
export function spoken(plan, subject) {
  const { route, field, stop, number } = subject;
  const which = stop ? `Stop ${number} of ${route.visits.length} of ${route.name}: ` : "";
  return `${which}${(field ?? route).name}. ${describe(plan, subject)}.`;
}

/** Its node goes into a positioned parent, and `show` takes a position within that. */
export function tooltip(plan) {
  const node = el("div", { class: "plan-tooltip", hidden: true, "aria-hidden": true });
  function show(subject, [x, y] = [0, 0]) {
    node.hidden = !subject;
    if (!subject) return;
    const { route, field, stop } = subject;
    fill(
      node,
      route && tag(route, stop ? labelOf(subject) : route.tag),
      el("strong", {}, (field ?? route).name),
      el("small", {}, stop && `${route.name} · `, describe(plan, subject)),
    );
    const left = Math.min(x - node.offsetWidth / 2, node.parentNode.clientWidth - node.offsetWidth - 4);
    const above = y - node.offsetHeight - 20;
    node.style.translate = `${Math.max(left, 4)}px ${above < 4 ? y + 22 : above}px`;
  }
  return { node, show };
}

function describe({ clock }, { route, field, stop }) {
  if (!field) return count(route.visits.length, "stop");
  if (!stop) return "Left out";
  const times = `${moment(clock, stop.start_s)} to ${momentAfter(clock, stop.end_s, stop.start_s)}`;
  return [times, stop.late_s && "late", field.partCut && "part cut"].filter(Boolean).join(", ");
}
