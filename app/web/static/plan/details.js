// The panel beside the map: the fleet, one harvester's stops, or one stop. It is the map in words.

import { el, fill } from "../dom.js";
import { area, count, distance, moment } from "../words.js";
import { subjectOf } from "./attention.js";
import { fieldCard, title } from "./field-card.js";
import { departureS, labelOf, sheetsAddress } from "./model.js";
import { facts, mark, roving, tag } from "./parts.js";

const MAX_MATCHES = 50;

export function details(plan, attention) {
  const content = el("div", { class: "plan-details-content", tabindex: -1 });
  const search = el("input", { type: "search", placeholder: "Find a field", "aria-label": "Find a field" });
  const node = el("aside", { class: "plan-details", "aria-label": "Details" }, search, content);
  const choose = (subject) => () => attention.select(subject, "details");

  function entry(subject, badge, name, note) {
    const hover = {
      onpointerenter: () => attention.hover(subject),
      onpointerleave: () => attention.hover(null),
    };
    const attributes = { type: "button", onclick: choose(subject), ...hover };
    return el("li", {}, el("button", attributes, badge, el("span", {}, name), el("small", {}, note)));
  }
  const list = (entries) => roving(el("ul", { class: "plan-list" }, entries));

  function fleet() {
    const note = ({ visits, figures }) =>
      visits.length
        ? `${count(visits.length, "stop")} · ${moment(plan.clock, figures.completion_s)}`
        : "No fields";
    return [
      el("p", { class: "plan-hint" }, "Choose a harvester here, or a field on the map or the timeline."),
      list(
        plan.routes.map((route) =>
          entry({ route }, tag(route), route.name !== route.tag && route.name, note(route)),
        ),
      ),
    ];
  }

  function matches(query) {
    const found = plan.fields.filter(({ name, id }) => `${name}\n${id}`.toLowerCase().includes(query));
    const rank = (field) => Number(field.name.toLowerCase() !== query);
    const entries = found
      .sort((one, other) => rank(one) - rank(other))
      .slice(0, MAX_MATCHES)
      .map((field) => {
        const subject = subjectOf(field);
        if (!subject.stop) return entry(subject, mark("leftOut"), field.name, "Left out");
        return entry(
          subject,
          tag(subject.route, labelOf(subject)),
          field.name,
          moment(plan.clock, subject.stop.start_s),
        );
      });
    const more = found.length > MAX_MATCHES ? `; here are the first ${MAX_MATCHES}` : "";
    return [
      el("p", { class: "plan-hint", role: "status" }, `${count(found.length, "field")} found${more}.`),
      list(entries),
    ];
  }

  function routeCard(route) {
    const { figures, visits } = route;
    const stops = visits.map((visit) => {
      const name = [visit.stop.late_s > 0 && mark("late"), visit.field.name];
      return entry(visit, tag(route, visit.number), name, moment(plan.clock, visit.stop.start_s));
    });
    return [
      title(route.name !== route.tag && tag(route), route.name, choose),
      facts([
        figures.completion_s > 0 && ["Sets out", moment(plan.clock, departureS(plan, route))],
        figures.completion_s > 0 && ["Done", moment(plan.clock, figures.completion_s)],
        [
          "Work",
          [count(visits.length, "stop"), area(figures.area_ha), distance(figures.distance_m)].join(" · "),
        ],
        ["Driver", el("a", { href: sheetsAddress(plan, route) }, "Open the sheet")],
      ]),
      list(stops),
    ];
  }

  function show() {
    const [subject, query] = [attention.selected, search.value.trim().toLowerCase()];
    const focused = content.contains(document.activeElement) ? document.activeElement : null;
    const card = () => (subject.field ? fieldCard(plan, subject, choose) : routeCard(subject.route));
    fill(content, query ? matches(query) : subject ? card() : fleet());
    content.scrollTop = 0;
    node.classList.toggle("has-selection", Boolean(subject) && !query);
    if (!focused) return;
    // The pressed button is gone, so its successor takes the focus.
    const same = [...content.querySelectorAll(".plan-icon:enabled")].find(
      (one) => one.title === focused.title,
    );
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
