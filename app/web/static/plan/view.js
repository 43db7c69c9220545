// The plan of one schedule, as a dispatcher reads it.

import { el } from "../dom.js";
import { Attention } from "./attention.js";
import { details } from "./details.js";
import { fleetTable } from "./fleet-table.js";
import { planMap } from "./map.js";
import { buildPlan } from "./model.js";
import { notices, summary } from "./summary.js";
import { timeline } from "./timeline.js";
import { spoken } from "./tooltip.js";

/**
 * Draws a schedule that has a result, and returns a function that takes it away again.
 * `tiles` is null or {url, attribution}.
 */
export function showPlan(container, { schedule, request, tiles }) {
  const plan = buildPlan(schedule, request);
  const attention = new Attention();
  const ending = new AbortController();
  const voice = el("div", { class: "visually-hidden plan-voice", "aria-live": "polite" });
  const board = el(
    "div",
    { class: "card plan-board", onkeydown: ({ key }) => key === "Escape" && attention.select(null, "keys") },
    planMap(plan, attention, tiles, ending.signal),
    timeline(plan, attention, ending.signal),
    details(plan, attention),
  );
  attention.on("select", (subject, source) => {
    voice.textContent = subject ? spoken(plan, subject) : "";
    if (source === "notice") board.querySelector(".plan-map").scrollIntoView({ block: "nearest" });
  });
  const node = el("div", { class: "plan" }, summary(plan), notices(plan, attention), board, fleetTable(plan), voice);
  container.append(node);
  return () => {
    ending.abort();
    node.remove();
  };
}
