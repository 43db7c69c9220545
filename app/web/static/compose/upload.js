// Takes a file of fields or harvesters, has the service read it, and reports what came of it.

import { announce, explain, notice } from "../controls/feedback.js";
import { button } from "../controls/inputs.js";
import { el, fill } from "../dom.js";
import { getJson } from "../service/calls.js";
import { count, number } from "../words.js";
import { requestIn, UnusableFile } from "./request-file.js";
import { Settling, withoutParameters } from "./settling.js";

const MOST_BYTES = 64 * 2 ** 20;
const LINES_SHOWN = 5;

export class Upload {
  #latest = null;

  /**
   * `onItems(items, warnings, fileName)` gets what was read, and returns the warnings that it has no row for.
   * `onRequest(request, fileName)` gets a whole request.
   */
  constructor({ subject, prompt, formats, onItems, onRequest, signal }) {
    Object.assign(this, { subject, onItems, onRequest, signal });
    this.input = el("input", {
      type: "file",
      class: "visually-hidden",
      "aria-label": `Choose a file of ${subject}`,
      onchange: () => {
        this.#take([...this.input.files]);
        // So that the same file can be chosen again, once it is corrected.
        this.input.value = "";
      },
    });
    const words = el("span", null, el("strong", null, prompt), el("small", { class: "muted" }, formats));
    this.zone = el(
      "label",
      { class: "drop" },
      this.input,
      words,
      el("span", { class: "button" }, "Choose a file"),
    );
    this.report = el("div", { class: "stack tight report", oninput: (event) => event.stopPropagation() });
  }

  /** Makes all of `area` a place to drop the file. */
  acceptDrops(area) {
    const listen = (type, act) =>
      area.addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        event.stopPropagation();
        this.zone.classList.toggle("ready", type === "dragover");
        act?.([...event.dataTransfer.files]);
      });
    listen("dragover");
    listen("dragleave");
    listen("drop", (files) => this.#take(files));
  }

  get isReading() {
    return this.report.querySelector(".reading") !== null;
  }

  #take(files) {
    if (files.length === 1) this.#read(files[0], new Settling(this.subject));
    if (files.length > 1)
      fill(this.report, notice("danger", "One file at a time", "Zip the parts of a Shapefile together."));
  }

  async #read(file, settling) {
    this.#latest?.abort();
    this.#latest = new AbortController();
    const signal = AbortSignal.any([this.signal, this.#latest.signal]);
    const hadFocus = this.report.contains(document.activeElement);
    fill(this.report, el("p", { class: "notice reading", role: "status" }, `Reading ${file.name} …`));
    try {
      if (file.size > MOST_BYTES) throw new UnusableFile("It is over 64 MB. Zip it, or split it.");
      const request = await requestIn(file).catch((error) => {
        throw error instanceof DOMException
          ? new UnusableFile("It has changed or is a folder. Choose it again.")
          : error;
      });
      signal.throwIfAborted();
      if (request) return this.onRequest(request, file.name);
      const answer = await getJson(`imports/${this.subject}?${settling.query}`, {
        method: "POST",
        body: file,
        signal,
      });
      this.#reportSuccess(file, settling, answer);
    } catch (error) {
      if (signal.aborted) return;
      this.#reportFailure(file, settling, error);
    }
    this.report.scrollIntoView({ block: "nearest" });
    const asked = [...this.report.querySelectorAll(".danger :is(input, select)")];
    const next = asked.find(({ value }) => !value) ?? asked[0];
    (next ?? (hadFocus ? this.input : null))?.focus();
  }

  #reportSuccess(file, settling, answer) {
    const items = answer[this.subject];
    settling.hearWarnings(answer.warnings);
    const worded = answer.warnings.map((one) => ({ ...one, detail: withoutParameters(one.detail) }));
    const warnings = this.onItems(items, worded, file.name);
    const atRows = worded.length - warnings.length;
    const isGuessed = (name) => settling.guessed.includes(name);
    const done = `Read ${count(items.length, this.subject.slice(0, -1))} from ${file.name}`;
    announce(done);
    const again = el(
      "details",
      null,
      el("summary", null, "Read it differently"),
      this.#questions(file, settling, (name) => !isGuessed(name)),
    );
    const content = [
      atRows > 0 && `See ${count(atRows, "warning")} in the first rows below.`,
      lines(warnings, "Warning: "),
      settling.guessed.length > 0 && this.#questions(file, settling, isGuessed),
      again,
    ];
    fill(this.report, notice(worded.length ? "warn" : "", done, content));
  }

  #reportFailure(file, settling, error) {
    const title = `${file.name} was not read`;
    if (error instanceof UnusableFile) return fill(this.report, notice("danger", title, error.message));
    if (!error.errors?.length) {
      const retry = el(
        "div",
        { class: "row" },
        button("Try again", () => this.#read(file, settling), "small"),
      );
      const [cause, advice] = explain(error);
      return fill(this.report, notice("danger", title, `${cause}. ${advice}`, retry));
    }
    settling.hear(error.errors);
    const canSettle = settling.isAsked || settling.query.size > 0;
    return fill(
      this.report,
      notice("danger", title, lines(error.errors), canSettle && this.#questions(file, settling)),
    );
  }

  #questions(file, settling, shows) {
    const again = () => this.#read(file, settling);
    const onkeydown = (event) => {
      if (event.key !== "Enter" || !event.target.matches("input, select")) return;
      // It would otherwise submit the whole form.
      event.preventDefault();
      again();
    };
    const submit = el("div", null, button("Read the file again", again));
    return el("div", { class: "stack tight questions", onkeydown }, settling.controls(shows), submit);
  }
}

function lines(messages, prefix = "") {
  const list = (part) =>
    el(
      "ul",
      null,
      part.map(({ detail }) => el("li", null, prefix, withoutParameters(detail))),
    );
  const rest = messages.slice(LINES_SHOWN);
  return [
    messages.length > 0 && list(messages.slice(0, LINES_SHOWN)),
    rest.length > 0 && el("details", null, el("summary", null, `${number(rest.length)} more`), list(rest)),
  ];
}
