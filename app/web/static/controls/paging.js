import { el } from "../dom.js";
import { number } from "../words.js";
import { button } from "./inputs.js";

/** Shows a long list of fields or harvesters a page at a time, with a search. Only that page is in the DOM. */
export class Pager {
  #page = 0;

  /** `items()` gives the whole list in order, and `draw` gets the items of the page. */
  constructor({ noun, size, items, draw }) {
    Object.assign(this, { size, items, draw });
    this.search = el("input", {
      type: "search",
      placeholder: "Find by name, id or crop",
      "aria-label": `Find ${noun}`,
      oninput: (event) => {
        // A search is no edit of the form.
        event.stopPropagation();
        this.show(0);
      },
      onkeydown: (event) => event.key === "Enter" && event.preventDefault(),
    });
    this.range = el("span", { class: "muted", role: "status" });
    this.back = button("Previous", () => this.show(this.#page - 1), "small", {
      "aria-label": `Previous ${noun}`,
    });
    this.on = button("Next", () => this.show(this.#page + 1), "small", { "aria-label": `Next ${noun}` });
    const turning = el("div", { class: "row" }, this.range, this.back, this.on);
    this.element = el("div", { class: "row spread pager" }, this.search, turning);
  }

  show(page = this.#page) {
    const all = this.items();
    const wanted = this.search.value.trim().toLowerCase();
    const matches = (item) => [item.id, item.name, item.crop].join("\n").toLowerCase().includes(wanted);
    const found = wanted ? all.filter(matches) : all;
    const lastPage = Math.max(Math.ceil(found.length / this.size) - 1, 0);
    this.#page = Math.min(Math.max(page, 0), lastPage);
    const first = this.#page * this.size;
    const shown = found.slice(first, first + this.size);
    this.element.hidden = all.length <= this.size && !wanted;
    this.range.textContent = found.length
      ? `${number(first + 1)}–${number(first + shown.length)} of ${number(found.length)}`
      : "None found";
    this.back.setAttribute("aria-disabled", this.#page === 0);
    this.on.setAttribute("aria-disabled", this.#page === lastPage);
    this.draw(shown);
  }

  /** Drops the search, and turns to the page that holds the item at `index`. */
  reveal(index) {
    this.search.value = "";
    this.show(Math.floor(index / this.size));
  }
}
