// The form for what has changed since a plan was made.

import { whileBusy } from "../controls/feedback.js";
import { focusFirstError, placeMessages, showErrorCount } from "../controls/messages.js";
import { step } from "../controls/step.js";
import { el, fill } from "../dom.js";
import { scheduleLink } from "../links.js";
import { tabMemory } from "../memory.js";
import { backLink, hasPlan, loadSchedule, titleOf } from "../schedule/parts.js";
import { schedulePath } from "../service/calls.js";
import { startJob } from "../service/jobs.js";
import { doneList } from "./done.js";
import { nowControls, rainControls, timeMistakes } from "./now-and-rain.js";
import { outageList } from "./outages.js";
import { timesOf } from "./times.js";

export async function showReplan(screen, { id, signal }) {
  const { schedule, request } = await loadSchedule(id, signal);
  if (!hasPlan(schedule)) return location.replace(scheduleLink(id));
  const times = timesOf(schedule, request);
  const memoryName = `replan:${id}`;
  const typed = tabMemory.read(memoryName) ?? {
    now: times.write(times.defaultS),
    fleet: [],
    rain: [],
    done: [],
  };
  const corrections = new Map(typed.done);
  const nowS = () => times.read(typed.now);
  const done = doneList({ schedule, request, times, corrections, nowS });
  const fleet = outageList({ request, times, entries: typed.fleet });
  const outlet = el("div");
  const submit = el("button", { class: "button primary" }, "Replan");
  let recount = () => {};

  function refuse(errors) {
    recount = showErrorCount(outlet, form, placeMessages(form, errors));
    focusFirstError(form);
  }

  async function send() {
    const rainUntilS = typed.rainUntil ? times.read(typed.rainUntil) : null;
    const { outages, mistakes, repoint } = fleet.read(nowS(), rainUntilS);
    mistakes.push(...timeMistakes(typed, times));
    if (mistakes.length) return refuse(mistakes);
    placeMessages(form, []);
    const changes = {
      ...(times.hasDates ? { at: typed.now, add_pauses: typed.rain } : { at_s: nowS() }),
      harvesters_out: outages,
      done: done.ids(),
    };
    try {
      const replan = await startJob(schedulePath(id, "/replan"), changes);
      tabMemory.write(memoryName, null);
      if (!signal.aborted) location.hash = scheduleLink(replan.id);
    } catch (error) {
      if (!error.errors?.length) throw error;
      refuse(
        error.errors.map(({ pointer, detail }) => ({
          pointer: repoint(pointer),
          detail: inPageWords(detail),
        })),
      );
    }
  }

  const form = el(
    "form",
    {
      class: "stack steps",
      novalidate: true,
      oninput() {
        tabMemory.write(memoryName, { ...typed, done: [...corrections] });
        recount();
      },
      onsubmit(event) {
        event.preventDefault();
        whileBusy(submit, outlet, send);
      },
    },
    step("What time is it?", null, nowControls(typed, times, done.refresh)),
    step("Is a harvester down?", null, fleet.element),
    step("Is it raining, or about to?", null, rainControls(typed, times)),
    step(
      "Which fields are done?",
      done.aside,
      el(
        "p",
        { class: "muted" },
        "Those that the plan has finished by now are ticked. Change any that went differently.",
      ),
      done.content,
    ),
    outlet,
    el(
      "div",
      { class: "submit-bar" },
      submit,
      el("span", { class: "muted" }, "The present plan is kept as it is."),
    ),
  );
  const about = el(
    "p",
    { class: "muted" },
    "Say what has changed in ",
    el("strong", null, titleOf(schedule)),
    ", and get a new plan for the work that remains.",
  );
  fill(
    screen,
    el(
      "div",
      { class: "stack" },
      backLink(schedule),
      el("header", { class: "heading" }, el("h1", null, "Replan"), about),
      form,
    ),
  );
}

function inPageWords(detail) {
  return detail.replace(/list the finished fields in done;.*/, "untick the fields that are not done.");
}
