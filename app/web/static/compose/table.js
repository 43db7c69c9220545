// The editable table of fields or of harvesters. Rows with errors come first, and then those with warnings.

import { button } from "../controls/inputs.js";
import { Pager } from "../controls/paging.js";
import { el, fill } from "../dom.js";
import { count } from "../words.js";
import { draft } from "./draft.js";
import { itemRow, messagesOf } from "./row.js";

const PAGE_SIZE = 10;

export class RowTable {
  #ranks = new Map();

  /** `onChange` hears of rows that are added or removed. */
  constructor(subject, onChange) {
    Object.assign(this, subject, { onChange });
    const headings = this.columns.filter(({ more }) => !more);
    this.head = el(
      "thead",
      null,
      el(
        "tr",
        null,
        headings.map(({ label, wide }) => el("th", { scope: "col", class: wide && "wide" }, label)),
        el("td"),
      ),
    );
    this.table = el("table", { class: `rows ${this.key}`, "aria-label": `The ${this.key}` });
    this.pager = new Pager({
      noun: this.key,
      size: PAGE_SIZE,
      items: () => this.#ordered(),
      draw: (items) =>
        fill(
          this.table,
          items.length > 0 && this.head,
          items.map((item, at) => this.#row(item, at)),
        ),
    });
    this.addButton = button(`Add a ${this.noun}`, () => this.#add(), "small");
    this.removeFaulty = button("", () => this.#remove(this.#faulty()), "small danger", { hidden: true });
    const buttons = el("div", { class: "row" }, this.addButton, this.removeFaulty);
    this.element = el("div", { class: "stack tight" }, this.pager.element, this.table, buttons);
    this.refresh();
  }

  get items() {
    return draft.request[this.key];
  }

  get errorCount() {
    return this.items.flatMap(messagesOf).filter(({ isWarning }) => !isWarning).length;
  }

  /** Replaces the errors, and adds the warnings. `sent` is the list that the pointers count in. Returns the rest. */
  takeMessages(messages, sent = this.items) {
    for (const item of this.items)
      draft.rowMessages.set(
        item,
        messagesOf(item).filter(({ isWarning }) => isWarning),
      );
    const others = messages.filter((message) => {
      const [, list, index, key] = (message.pointer ?? "").split("/");
      const item = list === this.key && sent[index];
      if (item) messagesOf(item).push({ ...message, key: key && decodeURIComponent(key) });
      return !item;
    });
    this.refresh();
    return others;
  }

  /** The order is fixed here, so that a row does not jump away while it is corrected. */
  refresh() {
    const rank = (item) => (hasErrors(item) ? 0 : 1);
    this.#ranks = new Map(
      this.items.filter((item) => messagesOf(item).length).map((item) => [item, rank(item)]),
    );
    this.pager.reveal(0);
    this.#countFaulty();
  }

  #ordered() {
    const rank = (item) => this.#ranks.get(item) ?? 2;
    return this.#ranks.size ? [...this.items].sort((one, other) => rank(one) - rank(other)) : this.items;
  }

  #faulty() {
    return [...this.#ranks.keys()].filter(hasErrors);
  }

  #countFaulty() {
    const faulty = this.#faulty().length;
    this.removeFaulty.hidden = faulty < 2;
    this.removeFaulty.textContent = `Remove the ${count(faulty, this.noun)} with errors`;
  }

  #add() {
    const taken = new Set(this.items.map(({ id }) => String(id)));
    let id = this.items.length + 1;
    while (taken.has(String(id))) id += 1;
    this.items.push(this.newItem(String(id), this.items.at(-1)));
    draft.edited();
    this.pager.reveal(this.items.length - 1);
    this.table.lastElementChild.querySelector("input").focus();
    this.onChange();
  }

  #remove(items, position = 0) {
    const gone = new Set(items);
    const what =
      items.length === 1
        ? `${this.noun} ${items[0].name ?? items[0].id ?? ""}`
        : count(items.length, this.noun);
    draft.change(
      `Removed ${what}.`,
      () => (draft.request[this.key] = this.items.filter((item) => !gone.has(item))),
    );
    for (const item of items) this.#ranks.delete(item);
    this.pager.show();
    this.#countFaulty();
    const buttons = [...this.table.querySelectorAll(".remove")];
    (buttons[position] ?? buttons.at(-1) ?? this.addButton).focus();
    this.onChange();
  }

  #row(item, position) {
    return itemRow(item, {
      noun: this.noun,
      columns: this.columns,
      onRemove: () => this.#remove([item], position),
      onCorrected: () => this.#countFaulty(),
    });
  }
}

function hasErrors(item) {
  return messagesOf(item).some(({ isWarning }) => !isWarning);
}
