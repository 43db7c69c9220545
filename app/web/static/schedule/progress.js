// The card that is shown while a schedule waits or is being solved.

import { notice, whileBusy } from "../controls/feedback.js";
import { button } from "../controls/inputs.js";
import { el, fill } from "../dom.js";
import { getJson, pause, schedulePath } from "../service/calls.js";
import { followJob } from "../service/jobs.js";
import { clockOf, count, duration, moment } from "../words.js";

const WORKER_CHECK_S = 2;

/** Resolves to the finished schedule. */
export async function showProgress(container, { schedule, request, onStatus, signal: leaving }) {
  const ending = new AbortController();
  const signal = AbortSignal.any([leaving, ending.signal]);
  const clock = clockOf(request);
  const title = el("h2", { "aria-live": "polite" });
  const bar = el("progress", { max: 1, value: 0, "aria-label": "Search time used" });
  const best = el("p", { class: "best-so-far" });
  const [trouble, outlet] = [el("div"), el("div")];
  let status;

  const cancel = () => getJson(schedulePath(schedule.id, "/cancel"), { method: "POST", signal: leaving });
  let stop;
  const stopped = new Promise((resolve) => {
    stop = button("", () => whileBusy(stop, outlet, async () => resolve(await cancel())));
  });

  function onProgress(progress) {
    if (progress.status !== status) {
      onStatus((status = progress.status));
      title.textContent = status === "queued" ? "Waiting for its turn" : "Searching for a better plan";
    }
    const hasPlan = progress.best_s !== null;
    bar.value = progress.fraction;
    fill(
      best,
      hasPlan ? inWords(progress.best_s, request, clock) : el("span", { class: "muted" }, "No plan yet."),
    );
    stop.textContent = hasPlan ? "Stop and keep this plan" : "Stop";
    fill(trouble);
  }

  function onTrouble() {
    if (trouble.querySelector(".lost")) return;
    fill(
      trouble,
      notice("warn lost", "The connection was lost", "The job is safe, and the page keeps trying."),
    );
  }

  async function watchForWorkers() {
    for (;;) {
      await pause(WORKER_CHECK_S, signal);
      if (status !== "queued") return;
      const isReady = await getJson("readyz", { signal }).then(
        () => true,
        (error) => error.status !== 503,
      );
      if (isReady) trouble.querySelector(".unready")?.remove();
      else if (status === "queued" && !trouble.firstChild) fill(trouble, noWorkerNotice());
    }
  }

  const size = `${count(request.fields.length, "field")} and ${count(request.harvesters.length, "harvester")}`;
  const note = el(
    "p",
    { class: "muted" },
    `${size}. You may close this page: the plan will be under Schedules.`,
  );
  const foot = el("div", { class: "row spread" }, note, stop);
  fill(container, el("section", { class: "card stack" }, title, bar, best, trouble, outlet, foot));
  onProgress({ ...schedule.progress, status: schedule.status });
  watchForWorkers().catch((error) => signal.aborted || reportError(error));
  try {
    return await Promise.race([followJob(schedule.id, { onProgress, onTrouble, signal }), stopped]);
  } finally {
    ending.abort();
  }
}

function inWords(seconds, request, clock) {
  const strong = (text) => el("strong", null, text);
  if (request.options?.objective === "total_time") {
    return ["The best plan so far takes ", strong(duration(seconds)), " of driving and field work."];
  }
  return clock
    ? ["The best plan so far is done on ", strong(moment(clock, seconds)), "."]
    : ["The best plan so far is done after ", strong(duration(seconds)), "."];
}

function noWorkerNotice() {
  const advice =
    "A service needs up to a minute after its first start. Your job is stored, and starts by itself.";
  return notice("warn unready", "No worker is ready yet", advice, " If this lasts, tell the operator.");
}
