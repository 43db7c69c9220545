// Shows the screen that the address names.

import { explain } from "./controls/feedback.js";
import { button } from "./controls/inputs.js";
import { el, fill } from "./dom.js";
import { ServiceError } from "./service/calls.js";
import { askForKey } from "./service/key.js";

// An address, and the module and function that show it. A link to a plan need not wait for the forms' code.
// Each gets an element of its own, and a signal for when the dispatcher leaves. One that goes on calls `onDrawn`.
const SCREENS = [
  [/^\/?$/, "./compose/view.js", "showComposer"],
  [/^\/schedules\/?$/, "./schedule/list.js", "showList"],
  [/^\/schedules\/([\w-]+)\/?$/, "./schedule/view.js", "showSchedule"],
  [/^\/schedules\/([\w-]+)\/replan$/, "./replan/view.js", "showReplan"],
  [/^\/schedules\/([\w-]+)\/sheets(?:\/(.+))?$/, "./schedule/sheets.js", "showDriversSheets"],
];

const main = document.querySelector("main");
let visit = null;

async function navigate() {
  const isFirst = visit === null;
  visit?.abort();
  visit = new AbortController();
  const { signal } = visit;
  const path = location.hash.slice(1);
  const screen = el("div", null, el("p", { class: "muted loading" }, "Loading …"));
  fill(main, screen);
  markSection(path);
  if (!isFirst) scrollTo(0, 0);

  let greeted = null;
  function onDrawn() {
    const heading = screen.querySelector("h1");
    if (!heading || heading === greeted || signal.aborted) return;
    greeted = heading;
    document.title = `${heading.textContent} · Harvest scheduler`;
    heading.tabIndex = -1;
    if (!isFirst) heading.focus({ preventScroll: true });
  }

  try {
    const [pattern, file, name] = SCREENS.find(([candidate]) => candidate.test(path)) ?? [];
    const [, id, harvester] = pattern?.exec(path) ?? [];
    if (!pattern) throw new URIError(path);
    const module = await import(file).catch(() => null);
    signal.throwIfAborted();
    if (module)
      await module[name](screen, {
        id,
        harvesterId: harvester && decodeURIComponent(harvester),
        signal,
        onDrawn,
      });
    // A browser may remember that a module failed until the page is loaded again.
    else showFailure(screen, ...explain(new ServiceError(0)), () => location.reload());
  } catch (error) {
    if (signal.aborted) return;
    if (error instanceof URIError) showFailure(screen, "No such page", "The link may be incomplete.");
    else if (error instanceof ServiceError)
      showFailure(screen, ...explain(error), error.status !== 404 && navigate);
    else {
      showFailure(
        screen,
        "This could not be shown",
        "The page has a fault. Your schedules are safe.",
        navigate,
      );
      reportError(error);
    }
  }
  onDrawn();
}

function showFailure(screen, title, advice, retry) {
  const wayOn = retry
    ? button("Try again", retry, "primary")
    : el("a", { class: "button primary", href: "#/schedules" }, "See all schedules");
  fill(
    screen,
    el(
      "div",
      { class: "card stack failure" },
      el("h1", null, title),
      el("p", null, advice),
      el("div", null, wayOn),
    ),
  );
}

function markSection(path) {
  const section = path.startsWith("/schedules") ? "#/schedules" : "#/";
  for (const link of document.querySelectorAll(".bar nav a")) {
    link.ariaCurrent = link.getAttribute("href") === section ? "page" : null;
  }
}

document.getElementById("skip").addEventListener("click", () => main.focus());
document.getElementById("key").addEventListener("click", async () => {
  const answer = await askForKey();
  // What the old key showed must go. The form is the browser's own.
  if (!location.hash.startsWith("#/schedules")) return;
  if (answer === "use") navigate();
  if (answer === "forget") location.hash = "#/";
});
// A file that misses the form would otherwise replace the page.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}
addEventListener("hashchange", navigate);
navigate();
