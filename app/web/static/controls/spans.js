import { el, fill } from "../dom.js";
import { boundInput, button, labelled } from "./inputs.js";

/** Edits a list of `{from, to}` in place: the working hours, or rain. */
export function spanList({ legend, hint, spans, kind, pointer, addLabel, newSpan }) {
  const rows = el("div", { class: "stack tight" });
  const changed = () => {
    draw();
    rows.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const add = button(
    addLabel,
    () => {
      spans.push(newSpan());
      changed();
      rows.lastElementChild.querySelector("input").focus();
    },
    "small",
  );

  function row(span, index) {
    const end = (label, key) =>
      labelled(label, boundInput(span, key, kind), { pointer: `${pointer}/${index}/${key}` });
    const remove = () => {
      spans.splice(index, 1);
      changed();
      add.focus();
    };
    return el(
      "div",
      { class: "span", "data-pointer": `${pointer}/${index}` },
      end("From", "from"),
      end("To", "to"),
      button("Remove", remove, "small quiet", {
        "aria-label": `Remove ${legend.toLowerCase()} ${index + 1}`,
      }),
    );
  }

  function draw() {
    fill(rows, spans.map(row));
  }

  draw();
  return el(
    "fieldset",
    { class: "stack tight", "data-pointer": pointer },
    el("legend", null, legend),
    el("small", { class: "muted" }, hint),
    rows,
    el("div", null, add),
  );
}

/** A date with no time of day reads as empty, so the advice names both. */
export function missingEnds(spans, pointer, detail = "Give a date and a time.") {
  return spans.flatMap((span, index) =>
    ["from", "to"]
      .filter((key) => !span[key])
      .map((key) => ({ pointer: `${pointer}/${index}/${key}`, detail })),
  );
}
