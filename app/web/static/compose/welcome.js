import { whileBusy } from "../controls/feedback.js";
import { button } from "../controls/inputs.js";
import { el } from "../dom.js";
import { getJson } from "../service/calls.js";
import { draft } from "./draft.js";

const EXAMPLE = "static/example.json";

/** The first screen's heading, with the example. */
export function welcome({ onRun, onOpened, signal }) {
  const outlet = el("div");
  const withExample = (label, style, act) => {
    const control = button(
      label,
      () => whileBusy(control, outlet, async () => act(await getJson(EXAMPLE, { signal }))),
      style,
    );
    return control;
  };
  const run = withExample("Run the example", "primary", onRun);
  const open = withExample("Open it in the form", "", (example) => {
    draft.load(example, "The form now holds the example.");
    onOpened();
  });
  return [
    el(
      "header",
      { class: "welcome" },
      el(
        "div",
        null,
        el("h1", null, "Plan a harvest"),
        el(
          "p",
          { class: "muted" },
          "Give your fields and your fleet. Get a route for every harvester, the time when all is done, and a sheet for each driver.",
        ),
      ),
      el(
        "div",
        { class: "example" },
        el(
          "p",
          null,
          el("strong", null, "New here? "),
          "See a week of barley and wheat, with four combines and rain on the way.",
        ),
        el("div", { class: "row" }, run, open),
      ),
    ),
    outlet,
  ];
}
