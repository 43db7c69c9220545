// The buttons above a schedule.

import { draft } from "../compose/draft.js";
import { showDialog } from "../controls/dialog.js";
import { announce, whileBusy } from "../controls/feedback.js";
import { button } from "../controls/inputs.js";
import { el } from "../dom.js";
import { scheduleLink } from "../links.js";
import { call, download, schedulePath } from "../service/calls.js";
import { hasPlan, titleOf } from "./parts.js";

const FORMATS = { csv: "CSV", xlsx: "XLSX", geojson: "GeoJSON" };

/** A failure is explained in `outlet`. */
export function actionBar({ schedule, request, outlet }) {
  const { id } = schedule;
  const busyButton = (label, work, style, attributes) => {
    const control = button(label, () => whileBusy(control, outlet, work), style, attributes);
    return control;
  };

  function edit() {
    const description = `The form now holds ${titleOf(schedule)}.`;
    draft.load(request, description, schedule.result?.warnings);
    location.hash = "#/";
  }

  async function remove() {
    const isConfirmed = await showDialog({
      title: "Delete this schedule?",
      content: el("p", null, el("strong", null, titleOf(schedule)), " and its links will be gone for good."),
      action: { value: "delete", label: "Delete", isFinal: true },
    });
    if (!isConfirmed) return;
    await call(schedulePath(id), { method: "DELETE" });
    announce("The schedule is deleted.");
    location.replace("#/schedules");
  }

  const downloads = Object.entries(FORMATS).map(([suffix, label]) =>
    busyButton(label, () => download(schedulePath(id, `/routes.${suffix}`), `routes.${suffix}`), "", {
      "aria-label": `Download ${label}`,
    }),
  );
  return el(
    "div",
    { class: "row actions no-print" },
    hasPlan(schedule) && [
      el("a", { class: "button primary", href: scheduleLink(id, "/replan") }, "Replan"),
      el("a", { class: "button", href: scheduleLink(id, "/sheets") }, "Drivers' sheets"),
    ],
    button("Edit and solve again", edit),
    hasPlan(schedule) && el("span", { class: "joined", role: "group", "aria-label": "Downloads" }, downloads),
    busyButton("Delete", remove, "danger"),
  );
}
