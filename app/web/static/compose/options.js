// The form's last step: the plan's name, and how the search runs.

import { boundInput, boundSelect, button, labelled, numberKind, TEXT } from "../controls/inputs.js";
import { step } from "../controls/step.js";
import { el } from "../dom.js";
import { draft } from "./draft.js";

const NUMBER = numberKind();
const GOALS = [
  ["makespan", "Finish soonest"],
  ["total_time", "Fewest machine hours"],
];
const WHEN_SHORT = [
  ["", "Automatic"],
  ["most_area", "Save the most hectares"],
  ["most_fields", "Finish the most fields"],
];
const NUMBERS = [
  {
    group: "options",
    key: "time_limit_s",
    label: "Search time (s)",
    placeholder: "Automatic",
    hint: "Longer may find a better plan.",
  },
  {
    group: "options",
    key: "max_harvesters_per_field",
    label: "Harvesters per field",
    placeholder: "1",
    hint: "More may share a large field.",
  },
  {
    group: "travel",
    key: "detour_factor",
    label: "Detour factor",
    placeholder: "1",
    hint: "1.3 if roads are 30% longer than a straight line.",
  },
  {
    group: "options",
    key: "promptness",
    label: "Promptness (%)",
    kind: numberKind({ scale: 0.01, range: [0, 100] }),
    placeholder: "2",
    hint: "Extra machine time allowed for cutting ripe and important fields sooner.",
  },
];
const KEYS_WITH_CONTROLS = new Set([
  ...["name", "fields", "harvesters", "calendar", "options", "travel", "options.objective"],
  "options.when_short",
  ...["start_at", "timezone", "working_hours", "pauses"].map((key) => `calendar.${key}`),
  ...NUMBERS.map(({ group, key }) => `${group}.${key}`),
]);

export function optionsStep() {
  const { request } = draft;
  const name = boundInput(request, "name", TEXT, { placeholder: "Wheat, first week" });
  const numbers = NUMBERS.map(({ group, key, label, kind = NUMBER, placeholder, hint }) =>
    labelled(label, boundInput(request[group], key, kind, { placeholder }), {
      hint,
      pointer: `#/${group}/${key}`,
    }),
  );
  return step(
    "Options",
    el("span", { class: "muted" }, "All optional"),
    labelled("Name of the plan", name, { pointer: "#/name", wide: true }),
    el(
      "div",
      { class: "controls" },
      labelled("Goal", boundSelect(request.options, "objective", GOALS), { pointer: "#/options/objective" }),
      numbers,
      labelled("When not all fits", boundSelect(request.options, "when_short", whenShortChoices()), {
        hint: "Automatic saves the most hectares if every field has an area. A field may then be part cut.",
        pointer: "#/options/when_short",
      }),
    ),
    otherKeys(),
  );
}

/** A choice that the form does not know stays in sight, for the service to judge. */
function whenShortChoices() {
  const own = draft.request.options.when_short ?? "";
  return WHEN_SHORT.some(([value]) => value === own) ? WHEN_SHORT : [...WHEN_SHORT, [own, String(own)]];
}

export function optionMistakes() {
  return NUMBERS.flatMap(({ group, key, label, kind = NUMBER }) => {
    const fault = kind.fault(draft.request[group][key]);
    return fault ? [{ pointer: `#/${group}/${key}`, detail: `${label} ${fault}` }] : [];
  });
}

/** A request from elsewhere may say more than the form asks. That is sent on, in plain sight. */
function otherKeys() {
  const { request } = draft;
  const owners = [
    ["", request],
    ...["calendar", "options", "travel"].map((key) => [`${key}.`, request[key]]),
  ];
  const items = owners.flatMap(([prefix, owner]) =>
    Object.entries(owner)
      .filter(([key, value]) => value !== null && !KEYS_WITH_CONTROLS.has(prefix + key))
      .map(([key, value]) => {
        const remove = () => {
          delete owner[key];
          item.dispatchEvent(new Event("input", { bubbles: true }));
          item.closest("section").querySelector("input").focus();
          item.remove();
        };
        const item = el(
          "div",
          { class: "row", "data-pointer": `#/${prefix.replace(".", "/")}${encodeURIComponent(key)}` },
          el("code", null, prefix + key, typeof value !== "object" && `: ${value}`),
          button("Remove", remove, "small quiet", { "aria-label": `Remove ${prefix}${key}` }),
        );
        return item;
      }),
  );
  return (
    items.length > 0 &&
    el("fieldset", { class: "other-keys" }, el("legend", null, "Also in this request"), items)
  );
}
