// One schedule: its progress and then its plan.

import { announce, notice } from "../controls/feedback.js";
import { el, fill } from "../dom.js";
import { scheduleLink } from "../links.js";
import { showPlan } from "../plan/view.js";
import { getJson } from "../service/calls.js";
import { actionBar } from "./actions.js";
import { badge, createdAt, hasPlan, isFinished, loadSchedule, titleOf } from "./parts.js";
import { showProgress } from "./progress.js";

export async function showSchedule(screen, { id, signal, onDrawn }) {
  const [loaded, { tiles }] = await Promise.all([
    loadSchedule(id, signal),
    getJson("static/settings.json", { signal }),
  ]);
  const { request } = loaded;
  let { schedule } = loaded;
  const [status, actions, outlet, body] = [el("span"), el("div"), el("div"), el("div")];
  const title = el("h1", null, titleOf(schedule));
  const facts = el(
    "div",
    { class: "row muted" },
    status,
    el("span", null, "Made ", createdAt(schedule)),
    schedule.parent_id &&
      el(
        "span",
        null,
        "Replanned from ",
        el("a", { href: scheduleLink(schedule.parent_id) }, "the plan before"),
      ),
  );
  const heading = el(
    "header",
    { class: "row spread" },
    el("div", { class: "heading" }, title, facts),
    actions,
  );
  fill(screen, el("div", { class: "stack" }, heading, outlet, body));
  onDrawn();

  if (!isFinished(schedule)) {
    schedule = await showProgress(body, {
      schedule,
      request,
      signal,
      onStatus: (now) => fill(status, badge(now)),
    });
    if (body.contains(document.activeElement)) title.focus();
    announce(hasPlan(schedule) ? "The plan is ready." : "The job ended with no plan.");
  }
  fill(status, badge(schedule.status));
  fill(actions, actionBar({ schedule, request, outlet }));
  fill(body, !hasPlan(schedule) && whyNoPlan(schedule));
  if (hasPlan(schedule)) signal.addEventListener("abort", showPlan(body, { schedule, request, tiles }));
}

function whyNoPlan({ error }) {
  if (error) return notice("danger", "No plan could be made", error.detail);
  return notice("warn", "Stopped before there was a plan", "Choose Edit and solve again to start afresh.");
}
