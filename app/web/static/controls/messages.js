// Puts the API's errors and warnings beside the controls that their pointers name.

import { el, fill } from "../dom.js";
import { count } from "../words.js";
import { notice } from "./feedback.js";
import { newId } from "./inputs.js";

/** @typedef {{pointer?: string, detail: string, isWarning?: boolean}} Message */

export function messageLine({ detail, isWarning }, ...extras) {
  return el(
    "p",
    { id: newId(), class: `message ${isWarning ? "warn" : "danger"}` },
    el("strong", null, isWarning ? "Warning: " : "Error: "),
    detail,
    extras,
  );
}

/** Ties `line` to `input` for a screen reader, until the input is edited. */
export function attach(line, input, { isWarning }, onEdited) {
  const described = () => input.getAttribute("aria-describedby") ?? "";
  input.setAttribute("aria-describedby", `${described()} ${line.id}`.trim());
  if (!isWarning) input.setAttribute("aria-invalid", "true");
  const withdraw = () => {
    input.setAttribute(
      "aria-describedby",
      described()
        .split(" ")
        .filter((id) => id !== line.id)
        .join(" "),
    );
    input.removeAttribute("aria-invalid");
    input.removeEventListener("input", edited);
    line.remove();
  };
  const edited = () => {
    withdraw();
    onEdited?.();
  };
  input.addEventListener("input", edited);
  line.addEventListener("withdraw", withdraw);
}

/** Replaces what was shown before. Returns the messages that no `data-pointer` in `form` takes. */
export function placeMessages(form, messages) {
  for (const line of form.querySelectorAll("[data-pointer] > .message")) {
    line.dispatchEvent(new Event("withdraw"));
    line.remove();
  }
  const places = new Map(
    [...form.querySelectorAll("[data-pointer]")].map((place) => [place.dataset.pointer, place]),
  );
  return messages.filter((message) => {
    const path = (message.pointer ?? "#").split("/");
    const place = path.map((_, index) => places.get(path.slice(0, index + 1).join("/"))).findLast(Boolean);
    if (!place || place.closest("[hidden]")) return true;
    const { label, pointer } = place.dataset;
    const key = pointer.slice(2).replaceAll("/", ".");
    const line = messageLine({
      ...message,
      detail: label ? relabel(message.detail, key, label) : message.detail,
    });
    place.append(line);
    place.closest("details")?.setAttribute("open", "");
    if (place.matches(".control")) attach(line, place.querySelector("input, select"), message);
    else place.addEventListener("input", () => line.remove(), { once: true });
    return false;
  });
}

/** The API names a value by its key, and the page by its label. */
export function relabel(detail, key, label) {
  return detail.startsWith(`${key} `) ? label + detail.slice(key.length) : detail;
}

/**
 * Says in `outlet` how many things are to correct, and lists the `others`, which have no place in `form`.
 * `inRows()` counts the errors in tables, on all their pages. Returns a function that counts again.
 */
export function showErrorCount(outlet, form, others, { isPartial = false, inRows = () => 0 } = {}) {
  const items = others.map(({ detail }) => el("li", null, detail));
  const hint = el("span", null, "See the marks above.");
  const box = notice("danger", "", hint, items.length > 0 && el("ul", null, items));
  const recount = () => {
    const placed = [...form.querySelectorAll("[data-pointer] > .message.danger")];
    const marks = inRows() + placed.filter((line) => !line.closest("[hidden]")).length;
    const title = `${isPartial ? "At least " : ""}${count(marks + others.length, "thing")} to correct. `;
    // A screen reader would repeat an alert that is written again.
    if (box.firstChild.textContent !== title) box.firstChild.textContent = title;
    hint.hidden = marks === 0;
    if (marks + others.length === 0) box.remove();
  };
  fill(outlet, box);
  recount();
  return recount;
}

export function focusFirstError(form) {
  const first = form.querySelector('[aria-invalid="true"], .message.danger, .notice.danger');
  if (!first) return;
  if (!first.matches("input, select")) first.tabIndex = -1;
  first.focus({ preventScroll: true });
  first.scrollIntoView({ block: "center" });
}
