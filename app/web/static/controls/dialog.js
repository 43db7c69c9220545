import { el } from "../dom.js";

/** Resolves to the `value` of the action that was chosen, or to "" on Cancel and Escape. */
export function showDialog({ title, content, action, otherAction }) {
  return new Promise((resolve) => {
    const closer = ({ label, value }, autofocus) =>
      el("button", { class: "button", type: "button", autofocus, onclick: () => dialog.close(value) }, label);
    const submit = (event) => {
      event.preventDefault();
      dialog.close(action.value);
    };
    const dialog = el(
      "dialog",
      { class: "card", "aria-labelledby": "dialog-title" },
      el(
        "form",
        { class: "stack", onsubmit: submit },
        el("h2", { id: "dialog-title" }, title),
        content,
        el(
          "div",
          { class: "row" },
          el("button", { class: `button ${action.isFinal ? "danger" : "primary"}` }, action.label),
          closer({ label: "Cancel", value: "" }, action.isFinal),
          otherAction && closer(otherAction),
        ),
      ),
    );
    const dismiss = () => dialog.close("");
    addEventListener("hashchange", dismiss);
    dialog.addEventListener("close", () => {
      removeEventListener("hashchange", dismiss);
      dialog.remove();
      resolve(dialog.returnValue);
    });
    document.body.append(dialog);
    dialog.showModal();
  });
}
