// The top of the plan: when it ends, how good that is, and all that needs the dispatcher's eye.

import { FIELDS, HARVESTERS } from "../compose/columns.js";
import { el } from "../dom.js";
import { area, count, distance, duration, moment, number } from "../words.js";
import { subjectOf } from "./attention.js";
import { boundClaim, finishClaim, savingClaim, shortfallClaim } from "./claims.js";
import { folded, mark, restOf, tag } from "./parts.js";

export const REASONS = {
  too_narrow: "No header fits",
  crop: "Nobody can cut the crop",
  not_allowed: "No suitable harvester is allowed",
  unreachable: "No road leads there",
  no_time: "Nobody has time",
  not_planned: "Not in the plan",
};

// A warning names a value by its key, and the form by its label.
const LABELS = new Map(
  [...FIELDS.columns, ...HARVESTERS.columns].map(({ key, label }) => [key, `“${label}”`]),
);

// The user's own text in quotes, a key, or the T within an ISO 8601 time.
const TERM = /"(?:[^"\\]|\\.)*"|[a-z]+(?:_[a-z]+)+|(?<=[0-9])T(?=[0-9])/g;

export function summary(plan, attention) {
  const { result, routes, fields } = plan;
  const planned = fields.filter((field) => field.visits.length).length;
  const partCut = fields.filter((field) => field.partCut).length;
  const isWaitRanked = fields.some((field) => field.readyS > 0 || field.priority !== fields[0].priority);
  const claims = [["finish", finishClaim(plan)]];
  if (planned) claims.push(["shortfall", shortfallClaim(plan)]);
  if (planned) claims.push(["bound", boundClaim(plan)], ["saving", savingClaim(plan)]);
  const working = routes.filter((route) => route.visits.length).length;
  const areaHa = routes.reduce((sum, route) => sum + route.figures.area_ha, 0);
  const late = fields.filter((field) => field.lateS > 0).length;
  const facts = [
    `${planned < fields.length ? `${number(planned)} of ` : ""}${count(fields.length, "field")}`,
    partCut > 0 && `${number(partCut)} only in part`,
    areaHa > 0 && area(areaHa),
    `${working < routes.length ? `${working} of ` : ""}${count(routes.length, "harvester")} at work`,
    `${distance(result.distance_m)} of driving`,
    result.objective === "total_time" &&
      `planned for the least machine time: ${duration(result.total_time_s)}`,
    isWaitRanked &&
      result.mean_standing_s > 0 &&
      `ripe crop stands ${duration(result.mean_standing_s)} on average`,
    !late && !result.unassigned.length && "none late or left out",
  ];
  const isStopped = plan.schedule.status === "cancelled" || result.solver?.stopped_by === "cancelled";
  return el(
    "section",
    { class: `card plan-summary${planned ? "" : " is-empty"}`, "aria-label": "Summary" },
    el(
      "div",
      { class: "plan-claims" },
      claims.map(([kind, claim]) => claim && claimBox(kind, claim)),
    ),
    warningNotice(plan, attention),
    el(
      "p",
      { class: "plan-facts" },
      facts.filter(Boolean).join(" · "),
      isStopped && el("strong", {}, "The search was stopped early. This is the best plan that it had found."),
    ),
  );
}

function claimBox(kind, { label, figure, note }) {
  return el(
    "p",
    { class: `plan-claim is-${kind}` },
    el("span", {}, label, " "),
    el("strong", {}, figure, " "),
    el("small", {}, note),
  );
}

/** Each kind's first warning comes first, so that many of one kind hide no other. */
function warningNotice({ result: { warnings }, fields }, attention) {
  const firsts = new Set(new Map(warnings.map((warning) => [warning.code, warning]).reverse()).values());
  const ordered = [...warnings].sort((one, other) => firsts.has(other) - firsts.has(one));
  const item = ({ detail, pointer }) => {
    const field = fields[/^#\/fields\/([0-9]+)/.exec(pointer)?.[1]];
    const text = detail.replace(TERM, (word) => (word === "T" ? " " : (LABELS.get(word) ?? word)));
    return [text, field && [" ", mapLink(attention, field, null, "Show the field")]];
  };
  return notice("warn is-warning", count(warnings.length, "warning"), ordered, item);
}

function mapLink(attention, field, route, text = field.name) {
  const onclick = () => attention.select(subjectOf(field, route), "notice");
  return el("button", { type: "button", class: "plan-link", title: "Show on the map", onclick }, text);
}

/** Left-out, part-cut, late and moved fields. Null if there are none. */
export function notices(plan, attention) {
  const link = (field, route) => mapLink(attention, field, route);
  const partCutItem = (field) => [
    link(field),
    ` · Left standing: ${restOf(field)} `,
    el("small", {}, "There is no time for the rest. Give its harvester longer, or raise its priority."),
  ];
  const leftOutItem = (field) => [
    link(field),
    ` · ${REASONS[field.leftOut.reason]} `,
    el("small", {}, field.leftOut.detail),
  ];
  const lateItem = (field) => {
    const last = field.visits.find((visit) => visit.stop.late_s === field.lateS);
    const [due, end] = [dueText(plan, field), moment(plan.clock, last.stop.end_s)];
    const why =
      field.readyS > plan.beginsS ? ` It is not ripe before ${moment(plan.clock, field.readyS)}.` : "";
    return [
      link(field, last.route),
      ` · ${duration(field.lateS, "up")} late `,
      el("small", {}, `Due ${due}; ${last.route.name} finishes it ${end}.${why}`),
    ];
  };
  const moveItem = ({ field, from, to }) => [
    link(field, to),
    " from ",
    named(from),
    to ? [" to ", named(to)] : ", and now left out",
  ];

  const leftOut = plan.fields.filter((field) => field.leftOut);
  const late = plan.fields.filter((field) => field.lateS > 0).sort((one, other) => other.lateS - one.lateS);
  const moved = new Set(plan.moves?.map((move) => move.field)).size;
  const part = plan.fields.filter((field) => field.partCut);
  const boxes = [
    notice("danger is-left-out", [mark("leftOut"), `${are(leftOut.length)} left out`], leftOut, leftOutItem),
    notice("danger is-part-cut", [mark("partCut"), `${are(part.length)} only part cut`], part, partCutItem),
    notice("warn is-late", [mark("late"), `${are(late.length)} late`], late, lateItem),
    notice("is-moved", [mark("moved"), `${count(moved, "field")} moved`], plan.moves ?? [], moveItem, 4),
    plan.moves?.length === 0 && nothingMoved(plan),
  ].filter(Boolean);
  return boxes.length ? el("div", { class: "plan-notices" }, boxes) : null;
}

/** A due time at midnight is the end of the day before, which is how people wrote it. */
export function dueText({ clock }, { dueS }) {
  return clock?.time(dueS) === "00:00" ? `${clock.day(dueS - 60)}, 24:00` : moment(clock, dueS);
}

function notice(kind, heading, items, describe, shown = 3) {
  if (!items.length) return null;
  const list = el("ul");
  const more = folded(list, items, (item) => el("li", {}, describe(item)), shown);
  return el("section", { class: `notice ${kind}` }, el("h2", {}, heading), list, more);
}

function nothingMoved({ result }) {
  const isKept = result.solver?.stopped_by === "unchanged";
  const text = isKept
    ? "Nothing changed, so the earlier plan stands."
    : "Each field stays with its harvester.";
  return el("section", { class: "notice is-moved" }, el("h2", {}, "No field moved"), el("p", {}, text));
}

function named(route) {
  return [route.tag !== route.name && [tag(route), " "], route.name];
}

function are(amount) {
  return `${count(amount, "field")} ${amount === 1 ? "is" : "are"}`;
}
