// One driver's sheet: where to start, the stops of each day, and where to end.

import { el } from "../dom.js";
import { departureS } from "../plan/model.js";
import { amountOf, facts, mark, restOf } from "../plan/parts.js";
import { dueText } from "../plan/summary.js";
import { within } from "../plan/working-time.js";
import { area, count, distance, duration, moment, momentAfter, number } from "../words.js";
import { sketch } from "./sketch.js";

const HEADINGS = ["Done", "No.", "Field", "Arrive", "Start", "Finish", "Position"];
const MAX_PAUSES = 5;
const MAX_CARRIED_DAYS = 14;

export function sheet(plan, route) {
  const { visits, figures } = route;
  const totals = [
    count(visits.length, "stop"),
    figures.area_ha > 0 && area(figures.area_ha),
    distance(figures.distance_m),
  ];
  return el(
    "article",
    { class: "card sheet", "aria-label": `Sheet for ${route.name}` },
    el(
      "header",
      {},
      el(
        "div",
        {},
        el("h2", {}, route.name),
        el("p", { class: "sheet-plan" }, plan.schedule.name),
        el("p", {}, visits.length ? totals.filter(Boolean).join(" · ") : "No fields in this plan."),
        figures.completion_s > 0 && outline(plan, route),
      ),
      visits.length > 0 && sketch(plan, route),
    ),
    visits.length > 0 && table(plan, route),
    figures.completion_s > 0 && el("p", { class: "sheet-end" }, ending(plan, route)),
  );
}

function outline(plan, route) {
  const { clock, request, schedule, workingTime } = plan;
  const [leavesS, doneS] = [departureS(plan, route), route.figures.completion_s];
  const pauses = workingTime.pauses.filter((pause) => within([pause], leavesS, doneS).length);
  const pauseTexts = pauses
    .slice(0, MAX_PAUSES)
    .map(([from, to]) => `${moment(clock, from)} to ${momentAfter(clock, to, from)}`);
  if (pauses.length > MAX_PAUSES) pauseTexts.push(`and ${number(pauses.length - MAX_PAUSES)} more`);
  const hours = request.calendar?.working_hours?.map(({ from, to }) => `${from} to ${to}`);
  const lines = [
    ["Start", moment(clock, leavesS)],
    ["From", [`${nameOfPlace(route.start)} `, position(route.start.location)]],
    ["Done", moment(clock, doneS)],
    hours && ["Hours", hours.join(", ")],
    pauses.length > 0 && ["No work", pauseTexts.join("; ")],
    ["Times", clock ? clock.zone : "Hours, minutes and seconds from the start"],
    // A driver with two sheets must be able to tell which is the newer.
    [plan.isReplan ? "Replanned" : "Planned", madeAt(clock, schedule.created_at)],
  ];
  return facts(lines);
}

function madeAt(clock, text) {
  if (clock) return moment(clock, Date.parse(text) / 1000 - clock.startTimestamp);
  return `${new Date(text).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

function table(plan, route) {
  const days = new Map();
  const addRow = (seconds, row) => {
    const day = plan.clock?.longDay(seconds) ?? null;
    days
      .set(day, days.get(day) ?? [])
      .get(day)
      .push(row);
  };
  for (const visit of route.visits) {
    addRow(visit.stop.start_s, stopRow(plan, visit));
    for (const [seconds, text] of carriedOver(plan, visit)) {
      addRow(seconds, el("tr", { class: "sheet-carried" }, el("td", { colspan: HEADINGS.length }, text)));
    }
  }
  const across = (text, attributes) => el("tr", attributes, el("th", { colspan: HEADINGS.length }, text));
  return el(
    "table",
    {},
    el(
      "thead",
      {},
      across(`Stops of ${route.name}`, { class: "sheet-owner" }),
      el(
        "tr",
        {},
        HEADINGS.map((heading) => el("th", { scope: "col" }, heading)),
      ),
    ),
    [...days].map(([day, rows]) => el("tbody", {}, day && across(day, { class: "sheet-day" }), rows)),
  );
}

/** A line for each later day on which the driver is still in this field, as [when, text]. */
function carriedOver({ clock, workingTime }, { field, stop, number: order }) {
  if (!clock) return [];
  const pieces = workingTime.pieces(stop.start_s, stop.end_s);
  // Work that ends at midnight belongs to the day before.
  const moments = pieces.flatMap(([from, to]) => [from, Math.max(from, to - 60)]);
  const byDay = new Map(moments.map((seconds) => [clock.dayNumber(seconds), seconds]));
  byDay.delete(clock.dayNumber(stop.start_s));
  return [...byDay.values()].slice(-MAX_CARRIED_DAYS).map((seconds, index, all) => {
    const until = index === all.length - 1 ? `, until ${momentAfter(clock, stop.end_s, seconds)}` : "";
    return [seconds, `Carry on in ${field.name} (no. ${order})${until}.`];
  });
}

function stopRow(plan, visit) {
  const { field, stop, route } = visit;
  const others = field.visits.filter((other) => other !== visit).map((other) => other.route.name);
  const from = field.moves.filter((move) => move.to === route).map((move) => move.from.name);
  const notes = [
    [field.crop, amountOf(visit)].filter(Boolean).join(" · "),
    field.partCut && el("strong", {}, `Cut only part. Leave standing: ${restOf(field)}`),
    others.length > 0 && `Shared with ${others.join(", ")}`,
    from.length > 0 && `Taken over from ${from.join(", ")}`,
    field.readyS > stop.arrival_s && `Not ripe before ${moment(plan.clock, field.readyS)}`,
    field.dueS !== null && `Due ${dueText(plan, field)}`,
  ];
  const time = (label, seconds) =>
    el("td", { class: "sheet-time", "data-label": label }, momentAfter(plan.clock, seconds, stop.start_s));
  return el(
    "tr",
    { class: "sheet-stop" },
    el(
      "td",
      { class: "sheet-tick" },
      el("input", { type: "checkbox", "aria-label": `${field.name} is done` }),
    ),
    el("td", { class: "sheet-number" }, `${visit.number}`),
    el(
      "th",
      { scope: "row" },
      field.name,
      stop.late_s > 0 &&
        el("span", { class: "sheet-late" }, mark("late"), ` ${duration(stop.late_s, "up")} late`),
      notes.filter(Boolean).map((note) => el("small", {}, note)),
    ),
    [time("Arrive", stop.arrival_s), time("Start", stop.start_s), time("Finish", stop.end_s)],
    el("td", { class: "sheet-position" }, position(field.location)),
  );
}

function ending({ clock }, { end, figures }) {
  if (!end) return "Then stay at the last field.";
  const lead = figures.stops.length ? "Then drive" : "Drive";
  return [
    `${lead} to ${nameOfPlace(end)}, arriving ${moment(clock, figures.completion_s)}. `,
    position(end.location),
  ];
}

function nameOfPlace({ kind, name }) {
  return { start: "your starting point", end: "your end point" }[kind] ?? name;
}

function position({ lat, lon, x, y }) {
  if (lat === undefined) return el("span", { class: "sheet-place" }, `x ${number(x)} m, y ${number(y)} m`);
  const degrees = [lat.toFixed(5), lon.toFixed(5)];
  return el("a", { class: "sheet-place", href: `geo:${degrees.join(",")}` }, degrees.join(", "));
}
