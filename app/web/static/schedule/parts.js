// What the screens about schedules share.

import { el } from "../dom.js";
import { scheduleLink } from "../links.js";
import { getJson, schedulePath } from "../service/calls.js";

const STATUSES = {
  queued: "Waiting",
  running: "Solving",
  succeeded: "Solved",
  cancelled: "Stopped",
  failed: "Failed",
};
const CREATED = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

export async function loadSchedule(id, signal) {
  const paths = [schedulePath(id), schedulePath(id, "/request")];
  const [schedule, request] = await Promise.all(paths.map((path) => getJson(path, { signal })));
  return { schedule, request };
}

export function isFinished({ status }) {
  return status !== "queued" && status !== "running";
}

export function hasPlan(schedule) {
  return isFinished(schedule) && schedule.status !== "failed" && schedule.result !== null;
}

export function titleOf({ name, id }) {
  return name?.trim() || `Schedule ${id.slice(0, 8)}`;
}

export function badge(status) {
  return el("span", { class: `badge ${status}` }, STATUSES[status] ?? status);
}

export function createdAt({ created_at: time }) {
  return el("time", { datetime: time }, CREATED.format(new Date(time)));
}

export function backLink(schedule) {
  return el("p", { class: "no-print" }, el("a", { href: scheduleLink(schedule.id) }, "← Back to the plan"));
}
