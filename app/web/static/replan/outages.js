// Which harvesters are down, for good or until a time.

import { boundInput, boundSelect, labelled } from "../controls/inputs.js";
import { el } from "../dom.js";
import { nameOf } from "../words.js";

const STATES = [
  ["working", "Working"],
  ["until", "Down until …"],
  ["gone", "Down for good"],
];

/** `entries` has a `{state, until}` for each harvester of the request, in order. */
export function outageList({ request, times, entries }) {
  const rows = request.harvesters.map((harvester, index) => {
    const entry = (entries[index] ??= { state: "working" });
    const name = nameOf(harvester);
    // How an earlier replan writes one that is out for good.
    const isGone =
      harvester.end === null &&
      Boolean(harvester.available_until) &&
      harvester.available_until === harvester.available_from;
    const select = isGone
      ? el("select", { disabled: true }, el("option", null, "Down for good"))
      : boundSelect(entry, "state", STATES);
    const until = labelled(
      "Back at",
      boundInput(entry, "until", times.kind, { "aria-label": `${name} is back at` }),
      {
        pointer: `#/fleet/${index}/until`,
      },
    );
    const showUntil = () => (until.hidden = entry.state !== "until");
    select.addEventListener("input", showUntil);
    showUntil();
    const element = el(
      "div",
      { class: "stack tight" },
      labelled(name, select, { pointer: `#/fleet/${index}` }),
      until,
    );
    return { element, entry, index, isGone, id: harvester.id };
  });

  /** `rainUntilS` stops every harvester, for a plan that has no calendar to hold a pause. */
  function read(nowS, rainUntilS) {
    const [outages, places, mistakes] = [[], [], []];
    for (const { entry, index, id } of rows.filter(({ isGone }) => !isGone)) {
      const untilS = entry.state === "until" ? times.read(entry.until) : 0;
      if (entry.state === "until" && (untilS === null || untilS < nowS)) {
        const detail = untilS === null ? times.advice : "That is before now. Give a later time.";
        mistakes.push({ pointer: `#/fleet/${index}/until`, detail });
      }
      if (entry.state === "working" && rainUntilS === null) continue;
      outages.push({
        harvester: id,
        ...(entry.state !== "gone" && { until_s: Math.max(untilS, rainUntilS) }),
      });
      places.push(`#/fleet/${index}`);
    }
    /** The API counts only those that are down. */
    const repoint = (pointer) =>
      pointer.replace(/^#\/harvesters_out\/([0-9]+)(\/until)?.*/, (_, at, until = "") => places[at] + until);
    return { outages, mistakes, repoint };
  }

  return {
    element: el(
      "div",
      { class: "controls" },
      rows.map(({ element }) => element),
    ),
    read,
  };
}
