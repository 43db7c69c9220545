// A replan's controls for the present time and for rain. They write into `typed`.

import { boundInput, labelled } from "../controls/inputs.js";
import { missingEnds, spanList } from "../controls/spans.js";
import { el } from "../dom.js";

export function nowControls(typed, times, onChange) {
  const input = boundInput(typed, "now", times.nowKind ?? times.kind);
  const slider = el("input", {
    type: "range",
    min: times.firstS,
    max: times.lastS,
    step: times.stepS * (times.lastS - times.firstS > 600 * times.stepS ? 15 : 1),
    "aria-label": "Move along the plan",
    oninput() {
      input.value = times.write(Number(slider.value)).replace("T", " ");
      input.dispatchEvent(new Event("input"));
    },
  });
  const follow = () => {
    slider.value = times.read(typed.now) ?? slider.value;
    slider.setAttribute("aria-valuetext", times.words(Number(slider.value)));
  };
  input.addEventListener("input", () => {
    follow();
    onChange();
  });
  follow();
  const ends = [times.firstS, times.lastS].map((seconds) =>
    el("small", { class: "muted" }, times.words(seconds)),
  );
  return el(
    "div",
    { class: "halves" },
    labelled("Now", input, { hint: times.hint, pointer: times.hasDates ? "#/at" : "#/at_s" }),
    el("div", { class: "slider" }, slider, el("div", { class: "row spread" }, ends)),
  );
}

export function rainControls(typed, times) {
  if (!times.hasDates) {
    const input = boundInput(typed, "rainUntil", times.kind);
    return el(
      "div",
      { class: "halves" },
      labelled("Rain stops all work from now until", input, { hint: times.hint, pointer: "#/rain" }),
    );
  }
  return spanList({
    legend: "Rain",
    hint: "Include the time that the crop needs to dry. The pauses already in the plan stay.",
    spans: typed.rain,
    kind: times.kind,
    pointer: "#/add_pauses",
    addLabel: "Add rain",
    newSpan: () => ({ from: typed.now }),
  });
}

export function timeMistakes({ now, rain, rainUntil }, times) {
  const mistakes = missingEnds(rain, "#/add_pauses");
  if (times.read(now) === null)
    mistakes.push({ pointer: times.hasDates ? "#/at" : "#/at_s", detail: times.advice });
  if (rainUntil && (times.read(rainUntil) ?? -1) < times.read(now)) {
    mistakes.push({
      pointer: "#/rain",
      detail: times.read(rainUntil) === null ? times.advice : "That is before now.",
    });
  }
  return mistakes;
}
