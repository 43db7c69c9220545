// One field or harvester in its table: its inputs, its messages, and what is behind More.

import { boundInput, button, labelled } from "../controls/inputs.js";
import { attach, messageLine, relabel } from "../controls/messages.js";
import { el, fill } from "../dom.js";
import { number } from "../words.js";
import { draft } from "./draft.js";

// Beside its row, a message need not say whose it is.
const OWNER = /^(Field|Harvester) ("(?:[^"\\]|\\.)*"|at index [0-9]+): /;
const opened = new WeakSet();

export function messagesOf(item) {
  return draft.rowMessages.get(item) ?? [];
}

export function itemRow(item, { noun, columns, onRemove, onCorrected }) {
  const title = `${noun} ${item.id ?? ""}`;
  const main = columns.filter(({ more }) => !more);
  const extra = columns.filter(({ more }) => more);
  const hasMessage = ({ key }) => messagesOf(item).some((message) => message.key === key);
  const body = el("tbody");
  const inputs = new Map();
  for (const column of columns) {
    const isFixed = column.isFixed?.(item) && !hasMessage(column);
    const attributes = {
      "aria-label": !column.more && `${column.label} of ${title}`,
      placeholder: column.placeholder?.(item),
      readonly: isFixed,
      ...(isFixed && item[column.key] >= 0.1 && { value: number(item[column.key], 2) }),
    };
    inputs.set(column.key, boundInput(item, column.key, column.kind, attributes));
  }

  function setOpen(isOpen) {
    opened[isOpen ? "add" : "delete"](item);
    details.hidden = !isOpen;
    toggle.setAttribute("aria-expanded", isOpen);
  }

  function lineFor(message) {
    const { key } = message;
    const detail = inRowWords(message, columns);
    const forget = () => {
      draft.rowMessages.set(
        item,
        messagesOf(item).filter((other) => other !== message),
      );
      line.remove();
      onCorrected();
    };
    const dropValue = () => {
      delete item[key];
      forget();
      toggle.focus();
      toggle.dispatchEvent(new Event("input", { bubbles: true }));
    };
    // A value with no input could otherwise be corrected only in its file.
    const canDrop = !inputs.has(key) && !message.isWarning && Object.hasOwn(item, key);
    const line = messageLine({ ...message, detail }, canDrop && button(`Remove ${key}`, dropValue, "small"));
    if (inputs.has(key)) attach(line, inputs.get(key), message, forget);
    // An error between two values, such as dates out of order, may be mended in either.
    for (const [other, input] of inputs) {
      const isNamed = other !== key && other.includes("_") && message.detail.includes(` ${other} `);
      const withdraw = () => line.dispatchEvent(new Event("withdraw")) && forget();
      if (isNamed) input.addEventListener("input", withdraw, { once: true });
    }
    // What concerns the whole row is mended in any of its inputs.
    if (!key && !message.isWarning) body.addEventListener("input", forget, { once: true });
    return line;
  }

  const across = (style, content) =>
    el("tr", { class: style }, el("td", { colspan: main.length + 1 }, content));
  const cells = main.map(({ key, label, wide }) =>
    el("td", { "data-label": label, class: wide && "wide" }, inputs.get(key)),
  );
  const extras = extra.map(({ key, label, hint }) => labelled(label, inputs.get(key), { hint }));
  const details = across("extras", el("div", { class: "controls" }, extras));
  const toggle = button("More", () => setOpen(details.hidden), "small quiet", {
    "aria-label": `More of ${title}`,
  });
  const remove = button("Remove", onRemove, "small quiet remove", { "aria-label": `Remove ${title}` });
  setOpen(opened.has(item) || extra.some(hasMessage));
  return fill(
    body,
    el("tr", { class: "cells" }, cells, el("td", { class: "row-actions" }, toggle, remove)),
    across("messages", messagesOf(item).map(lineFor)),
    details,
  );
}

/** The API speaks of keys and pointers, and the table of labels and rows. What is in quotes is the user's own. */
function inRowWords({ detail, key }, columns) {
  const labelOf = (word) => columns.find((column) => column.key === word)?.label ?? word;
  return relabel(detail.replace(OWNER, ""), key, labelOf(key))
    .replace(/^#\/(field|harvester)s\/[0-9]+/, "Another $1")
    .replace(/^it /, "It ")
    .replace(/"(?:[^"\\]|\\.)*"|[a-z]+(?:_[a-z]+)+/g, labelOf);
}
