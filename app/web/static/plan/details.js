// The panel beside the map: the fleet, one harvester's stops, or one stop. It is the map in words.

import { el, fill } from "../dom.js";
import { area, count, distance, duration, moment, momentAfter, percent } from "../words.js";
import { subjectOf } from "./attention.js";
import { departureS, labelOf, sheetsAddress } from "./model.js";
import { amountOf, iconButton, ICONS, mark, roving, tag } from "./parts.js";
import { dueText, REASONS } from "./summary.js";

const MAX_MATCHES = 50;

export function details(plan, attention) {
  const content = el("div", { class: "plan-details-content", tabindex: -1 });
  const search = el("input", { type: "search", placeholder: "Find a field", "aria-label": "Find a field" });
  const node = el("aside", { class: "plan-details", "aria-label": "Details" }, search, content);
  const choose = (subject) => () => attention.select(subject, "details");

  function entry(subject, badge, name, note) {
    const hover = { onpointerenter: () => attention.hover(subject), onpointerleave: () => attention.hover(null) };
    const attributes = { type: "button", onclick: choose(subject), ...hover };
    return el("li", {}, el("button", attributes, badge, el("span", {}, name), el("small", {}, note)));
  }
  const list = (entries) => roving(el("ul", { class: "plan-list" }, entries));
  const title = (badge, name) =>
    el("header", {}, badge, el("h2", {}, name), iconButton("Clear the selection", ICONS.close, choose(null)));

  function fleet() {
    const note = ({ visits, figures }) =>
      visits.length ? `${count(visits.length, "stop")} · ${moment(plan.clock, figures.completion_s)}` : "No fields";
    return [
      el("p", { class: "plan-hint" }, "Choose a harvester here, or a field on the map or the timeline."),
      list(plan.routes.map((route) => entry({ route }, tag(route), route.name !== route.tag && route.name, note(route)))),
    ];
  }

  function matches(query) {
    const found = plan.fields.filter(({ name, id }) => `${name}\n${id}`.toLowerCase().includes(query));
    const rank = (field) => Number(field.name.toLowerCase() !== query);
    const entries = found.sort((one, other) => rank(one) - rank(other)).slice(0, MAX_MATCHES).map((field) => {
      const subject = subjectOf(field);
      if (!subject.stop) return entry(subject, mark("leftOut"), field.name, "Left out");
      return entry(subject, tag(subject.route, labelOf(subject)), field.name, moment(plan.clock, subject.stop.start_s));
    });
    const more = found.length > MAX_MATCHES ? `; here are the first ${MAX_MATCHES}` : "";
    return [el("p", { class: "plan-hint", role: "status" }, `${count(found.length, "field")} found${more}.`), list(entries)];
  }

  function routeCard(route) {
    const { figures, visits } = route;
    const stops = visits.map((visit) => {
      const name = [visit.stop.late_s > 0 && mark("late"), visit.field.name];
      return entry(visit, tag(route, visit.number), name, moment(plan.clock, visit.stop.start_s));
    });
    return [
      title(route.name !== route.tag && tag(route), route.name),
      facts([
        figures.completion_s > 0 && ["Sets out", moment(plan.clock, departureS(plan, route))],
        figures.completion_s > 0 && ["Done", moment(plan.clock, figures.completion_s)],
        ["Work", [count(visits.length, "stop"), area(figures.area_ha), distance(figures.distance_m)].join(" · ")],
        ["Driver", el("a", { href: sheetsAddress(plan, route) }, "Open the sheet")],
      ]),
      list(stops),
    ];
  }

  function fieldCard(subject) {
    const { field, route, stop, number } = subject;
    const link = (to, text) => el("button", { type: "button", class: "plan-link", onclick: choose(to) }, text);
    const others = field.visits.filter((visit) => visit !== subject);
    const lines = [
      stop && ["Harvester", link({ route }, route.name)],
      stop && ["Arrives", moment(plan.clock, stop.arrival_s)],
      stop && ["Starts", momentAfter(plan.clock, stop.start_s, stop.arrival_s)],
      stop && ["Finishes", momentAfter(plan.clock, stop.end_s, stop.start_s)],
      stop && ["In the field", duration(plan.workingTime.workedS(stop.start_s, stop.end_s))],
      field.crop && ["Crop", field.crop],
      amountOf(subject) && ["Area", amountOf(subject)],
      field.shareDone > 0 && ["Already cut", percent(field.shareDone, "nearest", 0)],
      field.readyS !== null && ["Ripe", moment(plan.clock, field.readyS)],
      field.dueS !== null && ["Due", dueText(plan, field)],
      others.length > 0 && ["Shared with", others.map((other, index) => [index > 0 && ", ", link(other, other.route.name)])],
      field.moves.length > 0 && ["Moved from", [...new Set(field.moves.map((move) => move.from.name))].join(", ")],
      !field.name.endsWith(field.id) && ["Id", field.id],
    ];
    const stepper = (label, icon, to) => Object.assign(iconButton(label, icon, choose(to)), { disabled: !to });
    return [
      title(stop ? tag(route, labelOf(subject)) : mark("leftOut"), field.name),
      field.leftOut &&
        el("p", { class: "notice danger" }, `Left out. ${REASONS[field.leftOut.reason]}. `, field.leftOut.detail),
      stop?.late_s > 0 && el("p", { class: "notice warn" }, mark("late"), ` ${duration(stop.late_s, "up")} late`),
      facts(lines),
      stop &&
        el(
          "footer",
          {},
          stepper("Previous stop", ICONS.back, route.visits[number - 2]),
          `Stop ${number} of ${route.visits.length}`,
          stepper("Next stop", ICONS.on, route.visits[number]),
        ),
    ];
  }

  function show() {
    const [subject, query] = [attention.selected, search.value.trim().toLowerCase()];
    const focused = content.contains(document.activeElement) ? document.activeElement : null;
    const card = () => (subject.field ? fieldCard(subject) : routeCard(subject.route));
    fill(content, query ? matches(query) : subject ? card() : fleet());
    content.scrollTop = 0;
    node.classList.toggle("has-selection", Boolean(subject) && !query);
    if (!focused) return;
    // The pressed button is gone, so its successor takes the focus.
    const same = [...content.querySelectorAll(".plan-icon:enabled")].find((one) => one.title === focused.title);
    (same ?? content).focus({ preventScroll: true });
  }

  search.addEventListener("input", show);
  search.addEventListener("keydown", ({ key }) => {
    if (key === "Enter" && search.value.trim()) content.querySelector(".plan-list button")?.click();
  });
  attention.on("select", () => {
    search.value = "";
    attention.hover(null);
    show();
  });
  show();
  return node;
}

function facts(lines) {
  return el("dl", {}, lines.map((line) => line && [el("dt", {}, line[0]), el("dd", {}, line[1])]));
}
