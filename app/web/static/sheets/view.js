// The drivers' sheets of one schedule, for paper and for a phone.

import { el } from "../dom.js";
import { buildPlan, sheetsAddress } from "../plan/model.js";
import { sheet } from "./sheet.js";

/** Draws one harvester's sheet, or all if `harvesterId` is null. Returns a function that takes them away. */
export function showSheets(container, { schedule, request, harvesterId = null }) {
  const plan = buildPlan(schedule, request);
  const chosen = plan.routes.find((route) => route.id === harvesterId);
  const moving = plan.routes.filter((route) => route.visits.length || route.figures.completion_s);
  const idle = plan.routes.filter((route) => !moving.includes(route));
  const isUnknown = harvesterId !== null && !chosen;

  const choice = el(
    "select",
    {},
    el("option", {}, "All drivers"),
    plan.routes.map((route) => el("option", { selected: route === chosen }, route.name)),
  );
  const onsubmit = (event) => {
    event.preventDefault();
    location.hash = sheetsAddress(plan, plan.routes[choice.selectedIndex - 1]);
  };
  const tools = el(
    "form",
    { class: "sheets-tools no-print", onsubmit },
    el("label", {}, "Driver", choice),
    el("button", { class: "button" }, "Show"),
    el("button", { type: "button", class: "button primary", onclick: () => window.print() }, "Print"),
  );
  const notice = (kind, text) => el("p", { class: `notice ${kind} no-print` }, text);
  const node = el(
    "div",
    { class: "sheets" },
    tools,
    isUnknown && notice("danger", `This plan has no harvester "${harvesterId}". Choose a driver above.`),
    harvesterId === null &&
      idle.length > 0 &&
      notice("", `No work for ${idle.map(({ name }) => name).join(", ")}.`),
    !isUnknown && (chosen ? [chosen] : moving).map((route) => sheet(plan, route)),
  );
  container.append(node);
  return () => node.remove();
}
