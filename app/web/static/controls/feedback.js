// Tells the dispatcher what is going on, and what went wrong.

import { el, fill } from "../dom.js";
import { ServiceError } from "../service/calls.js";
import { duration } from "../words.js";

const EXPLANATIONS = new Map([
  [0, ["The service does not answer", "Check your connection, and try again."]],
  [401, ["A key is needed", "Try again, and enter your cooperative's key."]],
  [
    404,
    ["No such schedule", "It was deleted, it belongs to another cooperative, or the link is incomplete."],
  ],
  [
    413,
    ["That is too much to send", "The service, or a proxy before it, takes nothing this large. Split it."],
  ],
  [429, ["Too many plans are waiting", "Stop some of them under Schedules, or let them finish."]],
  [503, ["The service is unavailable for now", "It may be starting, or have lost its database."]],
]);

/** Says it to a screen reader. */
export function announce(text) {
  document.getElementById("announcements").textContent = text;
}

/** A title and a sentence or two for a failed call. Any other error is a bug, and is thrown on. */
export function explain(error) {
  if (!(error instanceof ServiceError)) throw error;
  const [title, advice] = EXPLANATIONS.get(error.status) ?? [
    error.isPassing ? "The service has a fault" : "The service refused this",
    error.message || `It answered with the status ${error.status}.`,
  ];
  return [title, error.retryAfterS ? `${advice} Try again in ${duration(error.retryAfterS)}.` : advice];
}

export function notice(kind, title, ...content) {
  return el(
    "div",
    { class: `notice ${kind}`, role: kind.startsWith("danger") ? "alert" : "status" },
    el("strong", null, `${title}. `),
    content,
  );
}

/**
 * Runs `work` for a button, which ignores further presses meanwhile and keeps the focus.
 * A failed call is explained in `outlet`.
 */
export async function whileBusy(button, outlet, work) {
  if (button.hasAttribute("aria-disabled")) return;
  button.setAttribute("aria-disabled", "true");
  fill(outlet);
  try {
    await work();
  } catch (error) {
    if (error.name === "AbortError") return;
    fill(outlet, notice("danger", ...explain(error))).scrollIntoView({ block: "nearest" });
  } finally {
    button.removeAttribute("aria-disabled");
  }
}
