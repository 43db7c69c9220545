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

const CLEARANCE_PX = 40;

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
    if (source !== "details") uncoverSelection(board, source === "map" || source === "notice");
  });
  const node = el(
    "div",
    { class: "plan" },
    summary(plan, attention),
    notices(plan, attention),
    board,
    fleetTable(plan),
    voice,
  );
  container.append(node);
  return () => {
    ending.abort();
    node.remove();
  };
}

/** On a phone the details rise from the bottom of the screen, and must not hide what was just chosen. */
function uncoverSelection(board, isOnMap) {
  const card = board.querySelector(".plan-details");
  const marker = board.querySelector(
    isOnMap ? ".plan-ring.is-selected" : '.plan-row-name[aria-pressed="true"]',
  );
  if (!marker || marker.hidden || getComputedStyle(card).position !== "sticky") return;
  const hiddenPx = marker.getBoundingClientRect().bottom + CLEARANCE_PX - card.getBoundingClientRect().top;
  if (hiddenPx > 0) window.scrollBy(0, hiddenPx);
}
