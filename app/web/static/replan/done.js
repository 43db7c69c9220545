// The ticks for finished fields. They follow the plan as the time changes, except where the dispatcher knows better.

import { button, tickBox } from "../controls/inputs.js";
import { Pager } from "../controls/paging.js";
import { el, fill } from "../dom.js";
import { count, nameOf, number } from "../words.js";

const PAGE_SIZE = 48;

/** `corrections` maps a field's id to whether it is done. */
export function doneList({ schedule, request, times, corrections, nowS }) {
  const spans = new Map();
  for (const stop of schedule.result.routes.flatMap((route) => route.stops)) {
    const { startS = Infinity, endS = 0 } = spans.get(stop.field) ?? {};
    spans.set(stop.field, { startS: Math.min(startS, stop.start_s), endS: Math.max(endS, stop.end_s) });
  }
  const endOf = (field) => spans.get(field.id)?.endS ?? Number.MAX_VALUE;
  const fields = [...request.fields].sort((one, other) => endOf(one) - endOf(other));
  let shownS = 0;
  const standing = new Set(schedule.result.unassigned.map(({ field }) => field));
  const isPlanned = (field) => endOf(field) <= shownS && !standing.has(field.id);
  const isDone = (field) => corrections.get(field.id) ?? isPlanned(field);
  const isCorrected = () => fields.some((field) => isDone(field) !== isPlanned(field));

  const list = el("div", { class: "ticks" });
  const total = el("span", { class: "muted", role: "status" });
  const reset = button(
    "Go by the plan",
    () => {
      corrections.clear();
      list.dispatchEvent(new Event("input", { bubbles: true }));
      refresh();
      list.querySelector("input")?.focus();
    },
    "small",
  );
  const pager = new Pager({
    noun: "fields",
    size: PAGE_SIZE,
    items: () => fields,
    draw: (page) => fill(list, page.map(tick)),
  });

  function tick(field) {
    const span = spans.get(field.id);
    const state = span && span.startS < shownS && shownS < span.endS ? "Being cut until" : "Planned to end";
    const rest = standing.has(field.id) ? ", but only in part" : "";
    const note = el(
      "small",
      { class: "muted" },
      span ? `${state} ${times.words(span.endS)}${rest}` : "Left out of the plan",
    );
    return tickBox([nameOf(field), " ", note], isDone(field), (isTicked) => {
      corrections.set(field.id, isTicked);
      showTotal();
    });
  }

  function showTotal() {
    total.textContent = `${number(fields.filter(isDone).length)} of ${count(fields.length, "field")} done`;
    reset.hidden = !isCorrected();
  }

  function refresh() {
    shownS = nowS() ?? shownS;
    pager.show();
    showTotal();
  }

  refresh();
  return {
    aside: el("div", { class: "row" }, reset, total),
    content: [el("div", { "data-pointer": "#/done" }), pager.element, list],
    refresh,
    /** The API takes all finished fields, or none to go by the plan. */
    ids: () => (isCorrected() ? fields.filter(isDone).map(({ id }) => id) : null),
  };
}
