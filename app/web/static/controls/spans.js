import { el, fill } from "../dom.js";
import { boundInput, button, DATE_ADVICE, labelled } from "./inputs.js";
import { readDate } from "./reading.js";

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

/** The ends that are empty, or that `read` cannot read. */
export function missingEnds(spans, pointer, detail = `Give ${DATE_ADVICE}`, read = readDate) {
  return spans.flatMap((span, index) =>
    ["from", "to"]
      .filter((key) => !read(String(span[key] ?? "")))
      .map((key) => ({ pointer: `${pointer}/${index}/${key}`, detail })),
  );
}
