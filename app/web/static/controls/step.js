import { el } from "../dom.js";

/** A numbered card of a form. `aside` stands opposite its title. */
export function step(title, aside, ...content) {
  return el(
    "section",
    { class: "card stack step" },
    el("div", { class: "row spread" }, el("h2", null, title), aside),
    content,
  );
}
