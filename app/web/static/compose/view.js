// The first screen: the example, and the form for a harvest of one's own.

import { announce, notice, whileBusy } from "../controls/feedback.js";
import { button } from "../controls/inputs.js";
import { focusFirstError, placeMessages, showErrorCount } from "../controls/messages.js";
import { el, fill } from "../dom.js";
import { scheduleLink } from "../links.js";
import { startJob } from "../service/jobs.js";
import { FIELDS, HARVESTERS, unreadableCells } from "./columns.js";
import { draft } from "./draft.js";
import { listStep } from "./lists.js";
import { optionMistakes, optionsStep } from "./options.js";
import { placeAndTimeMistakes, placeAndTimeStep } from "./place-and-time.js";
import { welcome } from "./welcome.js";

export function showComposer(screen, { signal }) {
  const holder = el("div");
  let drawing = null;
  const redraw = () => {
    const hadForm = drawing !== null;
    drawing?.abort();
    drawing = new AbortController();
    const draw = () => fill(holder, composerForm(redraw, AbortSignal.any([signal, drawing.signal])));
    try {
      draw();
    } catch (error) {
      // The draft is kept, so one that cannot be drawn would otherwise block this screen for good.
      reportError(error);
      draft.load(null, "That request could not be shown, so the form is cleared.");
      draw();
    }
    if (hadForm) holder.querySelector("input").focus();
  };
  redraw();
  fill(
    screen,
    el(
      "div",
      { class: "stack" },
      welcome({ onRun: (example) => solve(example, signal), onOpened: redraw, signal }),
      holder,
    ),
  );
}

async function solve(request, signal) {
  const { id } = await startJob("schedules", request);
  if (!signal.aborted) location.hash = scheduleLink(id);
}

function composerForm(redraw, signal) {
  const outlet = el("div");
  const state = el("div", { class: "row" });
  const submit = el("button", { class: "button primary" }, "Solve");
  const setting = placeAndTimeStep();
  let recount = () => {};
  const replace = (request, description) => {
    draft.load(request, description);
    redraw();
  };
  const [fields, fleet] = [FIELDS, HARVESTERS].map((subject) =>
    listStep(subject, {
      signal,
      onRequest: (request, fileName) => replace(request, `The form now holds ${fileName}.`),
      onChange() {
        setting.refresh();
        showState();
        recount();
      },
    }),
  );

  function showState() {
    const undo = () => {
      draft.undo();
      redraw();
    };
    if (draft.undoable) announce(draft.undoable.description);
    fill(
      state,
      draft.undoable && [el("span", null, draft.undoable.description), button("Undo", undo, "small")],
    );
    if (!draft.isKept)
      state.append(el("small", { class: "muted" }, "The browser cannot keep these fields past a reload."));
  }

  function showMessages(messages, sent = draft.request) {
    const outsideRows = fleet.table.takeMessages(
      fields.table.takeMessages(messages, sent.fields),
      sent.harvesters,
    );
    return placeMessages(form, outsideRows);
  }

  function refuse(errors, sent) {
    const others = showMessages(errors, sent);
    const inRows = () => fields.table.errorCount + fleet.table.errorCount;
    recount = showErrorCount(outlet, form, others, { isPartial: errors.length >= 100, inRows });
    focusFirstError(form);
  }

  async function send() {
    if (fields.upload.isReading || fleet.upload.isReading) {
      return fill(
        outlet,
        notice("warn", "A file is still being read", "Solve once its rows are shown."),
      ).scrollIntoView();
    }
    const mistakes = [
      ...missingLists(),
      ...[FIELDS, HARVESTERS].flatMap(unreadableCells),
      ...placeAndTimeMistakes(),
      ...optionMistakes(),
    ];
    if (mistakes.length) return refuse(mistakes);
    const request = draft.toRequest();
    draft.undoable = null;
    try {
      await solve(request, signal);
      showMessages([]);
    } catch (error) {
      if (!error.errors?.length) throw error;
      refuse(error.errors, request);
    }
  }

  const form = el(
    "form",
    {
      class: "stack steps",
      novalidate: true,
      onsubmit(event) {
        event.preventDefault();
        whileBusy(submit, outlet, send);
      },
      oninput({ target }) {
        if (target.type === "file") return;
        draft.edited();
        showState();
        recount();
      },
      // In a table, Enter ends a cell. It should not start a job.
      onkeydown: (event) =>
        event.key === "Enter" && event.target.matches(".rows input") && event.preventDefault(),
    },
    fields.element,
    fleet.element,
    setting.element,
    optionsStep(),
    outlet,
    el(
      "div",
      { class: "submit-bar" },
      submit,
      state,
      button("Clear the form", () => replace(null, "The form is cleared."), "quiet"),
    ),
  );
  fields.upload.acceptDrops(form);
  draft.onSaved = () => draft.isKept || showState();
  showMessages(draft.warnings.splice(0));
  showState();
  return form;
}

function missingLists() {
  return [FIELDS, HARVESTERS]
    .filter(({ key }) => draft.request[key].length === 0)
    .map(({ key, noun }) => ({
      pointer: `#/${key}`,
      detail: `There are no ${key} yet. Choose a file, or add a ${noun}.`,
    }));
}
