// What is selected and what is under the pointer. The map, the timeline and the details all follow it.

/** A subject is {route}, {field}, or a visit, which has both and a `stop`. */
export class Attention {
  selected = null;
  hovered = null;
  #listeners = { select: [], hover: [] };

  /** `source` names the view that was used, so that it need not move to show the subject. */
  select(subject, source) {
    this.selected = subject;
    for (const listener of this.#listeners.select) listener(subject, source);
  }

  hover(subject) {
    if (subject === this.hovered) return;
    this.hovered = subject;
    for (const listener of this.#listeners.hover) listener(subject);
  }

  on(kind, listener) {
    this.#listeners[kind].push(listener);
  }
}

/** A field's visit, that of `route` if there is one, or the bare field if it is left out. */
export function subjectOf(field, route = null) {
  return field.visits.find((visit) => visit.route === route) ?? field.visits[0] ?? { field };
}
