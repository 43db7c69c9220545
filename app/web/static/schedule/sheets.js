import { el, fill } from "../dom.js";
import { scheduleLink } from "../links.js";
import { showSheets } from "../sheets/view.js";
import { backLink, hasPlan, loadSchedule } from "./parts.js";

export async function showDriversSheets(screen, { id, harvesterId = null, signal }) {
  const { schedule, request } = await loadSchedule(id, signal);
  if (!hasPlan(schedule)) return location.replace(scheduleLink(id));
  const body = el("div");
  const title = el("h1", { class: "no-print" }, harvesterId === null ? "Drivers' sheets" : "Driver's sheet");
  fill(screen, el("div", null, backLink(schedule), title, body));
  signal.addEventListener("abort", showSheets(body, { schedule, request, harvesterId }));
}
