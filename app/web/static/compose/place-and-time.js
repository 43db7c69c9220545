// The form's third step: where and when the fleet works.

import {
  boundInput,
  button,
  DATE_ADVICE,
  labelled,
  positionAdvice,
  suggestions,
  TEXT,
  tickBox,
  TIME,
  TIME_OF_DAY,
} from "../controls/inputs.js";
import { readDate, readPosition, writePosition } from "../controls/reading.js";
import { missingEnds, spanList } from "../controls/spans.js";
import { step } from "../controls/step.js";
import { el } from "../dom.js";
import { distance } from "../words.js";
import { centreOf, metresBetween } from "./centre.js";
import { draft } from "./draft.js";

/** `refresh` follows the fields, which decide how the depot is read. */
export function placeAndTimeStep() {
  const input = boundInput(draft.content, "depot");
  const reading = el("span");
  const useCentre = button("Use the fields' centre", () => {
    const centre = centreOf(draft.request.fields);
    if (centre) input.value = writePosition(centre);
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });

  function refresh() {
    const position = readPosition(input.value, draft.isFlat);
    const advice = draft.isFlat
      ? "x and y in metres, on the same flat map as the fields."
      : "Latitude and longitude, as in 52.05, 11.35 or 52°03′N 11°21′E, or a link to a map.";
    const metres = position && metresBetween(position, centreOf(draft.request.fields) ?? {});
    const away = metres >= 1000 ? `, ${distance(metres)} from the fields' centre` : "";
    reading.textContent = position ? `Harvesters start and end at ${inWords(position)}${away}.` : advice;
    useCentre.hidden = draft.request.fields.length === 0;
  }

  input.addEventListener("input", refresh);
  refresh();
  const calendar = calendarControls();
  calendar.hidden = !draft.content.hasCalendar;
  const element = step(
    "Depot and working hours",
    null,
    labelled("Depot", input, { hint: reading, pointer: "#/depot", beside: useCentre, wide: true }),
    tickBox("Plan with dates and working hours", draft.content.hasCalendar, (isTicked) => {
      draft.content.hasCalendar = isTicked;
      calendar.hidden = !isTicked;
    }),
    calendar,
  );
  return { element, refresh };
}

/** What is wrong with this step before the service sees them. */
export function placeAndTimeMistakes() {
  const { calendar } = draft.request;
  const mistakes = [];
  if (!readPosition(draft.content.depot ?? "", draft.isFlat)) {
    mistakes.push({ pointer: "#/depot", detail: `The depot ${positionAdvice(draft.isFlat)}` });
  }
  if (!draft.content.hasCalendar) return mistakes;
  const hasStart = readDate(String(calendar.start_at ?? ""));
  return [
    ...mistakes,
    ...(hasStart ? [] : [{ pointer: "#/calendar/start_at", detail: `Give ${DATE_ADVICE}` }]),
    ...missingEnds(calendar.working_hours, "#/calendar/working_hours", "Give a time.", Boolean),
    ...missingEnds(calendar.pauses, "#/calendar/pauses"),
  ];
}

function calendarControls() {
  const { calendar } = draft.request;
  const zone = boundInput(calendar, "timezone", TEXT, { placeholder: "Europe/Berlin" });
  const hours = spanList({
    legend: "Working hours",
    hint: "Every day. With none, the fleet works around the clock.",
    spans: calendar.working_hours,
    kind: TIME_OF_DAY,
    pointer: "#/calendar/working_hours",
    addLabel: "Add hours",
    newSpan: () => ({}),
  });
  const rain = spanList({
    legend: "Rain",
    hint: "Nobody drives or cuts during it.",
    spans: calendar.pauses,
    kind: TIME,
    pointer: "#/calendar/pauses",
    addLabel: "Add rain",
    newSpan: () => ({}),
  });
  return el(
    "div",
    { class: "stack", "data-pointer": "#/calendar" },
    el(
      "div",
      { class: "controls" },
      labelled("Start", boundInput(calendar, "start_at", TIME), { pointer: "#/calendar/start_at" }),
      labelled("Time zone", zone, { pointer: "#/calendar/timezone" }),
      suggestions(zone, ["UTC", ...Intl.supportedValuesOf("timeZone")]),
    ),
    el("div", { class: "halves" }, hours, rain),
  );
}

function inWords({ lat, lon, x, y }) {
  if (x !== undefined) return `x ${x} m, y ${y} m`;
  return `${Math.abs(lat)}° ${lat < 0 ? "south" : "north"}, ${Math.abs(lon)}° ${lon < 0 ? "west" : "east"}`;
}
