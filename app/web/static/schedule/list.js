// The cooperative's schedules, newest first.

import { whileBusy } from "../controls/feedback.js";
import { button } from "../controls/inputs.js";
import { el, fill } from "../dom.js";
import { scheduleLink } from "../links.js";
import { getJson, pause, ServiceError } from "../service/calls.js";
import { clockOf, count, duration, moment } from "../words.js";
import { badge, createdAt, isFinished, titleOf } from "./parts.js";

const PAGE_SIZE = 20;
const REFRESH_S = 3;

export async function showList(screen, { signal, onDrawn }) {
  const body = el("tbody");
  const outlet = el("div");
  const rows = new Map();
  // The cursor of each page that has an unfinished schedule.
  const livePages = new Set();
  let next = null;

  async function load(cursor) {
    const query = new URLSearchParams({ limit: PAGE_SIZE, ...(cursor && { cursor }) });
    const page = await getJson(`schedules?${query}`, { signal });
    livePages[page.items.every(isFinished) ? "delete" : "add"](cursor);
    // The link stays, as it may have the focus.
    for (const item of page.items) {
      const row = rows.get(item.id);
      while (row?.cells[1]) row.deleteCell(1);
      row?.append(...cells(item));
    }
    return page;
  }

  async function extend() {
    const page = await load(next);
    const added = page.items.map((item) =>
      rows.set(item.id, el("tr", null, nameCell(item), cells(item))).get(item.id),
    );
    body.append(...added);
    next = page.next;
    older.hidden = next === null;
    return added[0];
  }

  const showOlder = async () => (await extend())?.querySelector("a").focus();
  const older = button("Show older schedules", () => whileBusy(older, outlet, showOlder));
  await extend();
  const headings = ["Schedule", "Status", "Harvest done", "Left standing", "Made"].map((text) =>
    el("th", { scope: "col" }, text),
  );
  const content = rows.size
    ? el("table", { class: "schedule-list" }, el("thead", null, el("tr", null, headings)), body)
    : el(
        "p",
        { class: "muted" },
        "There are no schedules yet. Each plan that you solve will be listed here.",
      );
  fill(
    screen,
    el(
      "div",
      { class: "stack" },
      el(
        "header",
        { class: "row spread" },
        el("h1", null, "Schedules"),
        el("a", { class: "button primary", href: "#/" }, "Plan a harvest"),
      ),
      el("div", { class: "card" }, content),
      outlet,
      el("div", null, older),
    ),
  );
  onDrawn();

  for (;;) {
    await pause(REFRESH_S, signal);
    for (const cursor of [...livePages]) {
      await load(cursor).catch((error) => {
        if (!(error instanceof ServiceError && error.isPassing)) throw error;
      });
    }
  }
}

function nameCell(schedule) {
  const link = el("a", { href: scheduleLink(schedule.id) }, titleOf(schedule));
  return el("th", { scope: "row" }, link, schedule.parent_id && el("span", { class: "muted" }, " (replan)"));
}

function cells(schedule) {
  const { result } = schedule;
  return [
    el("td", null, badge(schedule.status)),
    el("td", { "data-label": "Done" }, result && finish(result)),
    el(
      "td",
      { "data-label": "Left standing" },
      result && (result.unassigned.length ? count(result.unassigned.length, "field") : "none"),
    ),
    el("td", { "data-label": "Made" }, createdAt(schedule)),
  ];
}

/** The list has no calendars, but `finish_at` carries its zone's offset, and its start tells a stand-in. */
function finish({ finish_at: finishAt, makespan_s: seconds }) {
  const hasDates = finishAt && Math.abs(Date.parse(finishAt) / 1000 - seconds) > 1;
  return hasDates ? moment(clockOf({ calendar: { start_at: finishAt } }), 0) : `after ${duration(seconds)}`;
}
