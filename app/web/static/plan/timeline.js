// The timeline: a row for each harvester. Only what is in view is drawn, so any fleet stays quick.

import { el, fill } from "../dom.js";
import { listenForKeys, wheelFactor } from "./gestures.js";
import { iconButton, ICONS, roving } from "./parts.js";
import { TimeAxis } from "./time-axis.js";
import { axisLabels, bands, bars, END_PX, ROW_PX } from "./timeline-drawing.js";
import { legend, row } from "./timeline-parts.js";
import { tooltip } from "./tooltip.js";
import { firstWhere } from "./working-time.js";

const MAX_WIDTH_PX = 400_000;
const HELP = "Up and down choose a harvester, left and right go through its stops, plus and minus zoom.";

export function timeline(plan, attention, signal) {
  let axis = new TimeAxis(plan, true);
  let [zoom, frame] = [1, 0];
  const rows = new Map(plan.routes.map((route) => [route, row(route, attention)]));
  const [heading, backdrop] = ["plan-axis", "plan-bands"].map((name) => el("div", { class: name }));
  const [hoverBox, selectionBox] = ["hovered", "selected"].map((kind) =>
    el("div", { class: `plan-outline is-${kind}`, hidden: true }),
  );
  const corner = el("div", { class: "plan-corner" });
  const body = el(
    "div",
    {
      class: "plan-rows",
      role: "toolbar",
      "aria-orientation": "vertical",
      "aria-label": `Harvesters. ${HELP}`,
    },
    [backdrop, [...rows.values()].map((one) => one.node)],
  );
  const head = el("div", { class: "plan-timeline-head", "aria-hidden": true }, corner, heading);
  const scroller = el("div", { class: `plan-scroller${plan.clock ? " has-days" : ""}` }, head, roving(body));
  const tip = tooltip(plan);
  const frameNode = el("div", { class: "plan-timeline-frame" }, scroller, tip.node);
  backdrop.setAttribute("aria-hidden", "true");
  const letters = plan.routes.map(
    (route) => route.tag.length + (route.name === route.tag ? 0 : route.name.length),
  );
  scroller.style.setProperty("--letters", Math.max(...letters));
  const roomPx = () => Math.max(scroller.clientWidth - corner.offsetWidth - END_PX, 1);

  function layOut() {
    axis.width = roomPx() * zoom;
    scroller.style.setProperty("--track", `${axis.width + END_PX}px`);
  }

  function draw() {
    frame = 0;
    const [left, right] = [scroller.scrollLeft - 200, scroller.scrollLeft + roomPx() + 200];
    const [top, bottom] = [scroller.scrollTop - 200, scroller.scrollTop + scroller.clientHeight + 200];
    const view = [axis.seconds(left), axis.seconds(right)];
    fill(heading, axisLabels(axis, left, right));
    fill(backdrop, bands(plan, axis, view));
    plan.routes.forEach((route, index) => {
      const isInView = index * ROW_PX >= top && index * ROW_PX <= bottom;
      fill(rows.get(route).drawing, isInView && bars(plan, route, axis, view));
    });
    outline(selectionBox, attention.selected);
    outline(hoverBox, attention.hovered);
  }

  /** What is `aroundPx` from the left of the view stays there. */
  function zoomBy(factor, aroundPx = roomPx() / 2) {
    const seconds = axis.seconds(scroller.scrollLeft + aroundPx);
    zoom = Math.max(1, Math.min(zoom * factor, Math.min(MAX_WIDTH_PX, axis.length * 20) / roomPx()));
    layOut();
    scroller.scrollLeft = axis.x(seconds) - aroundPx;
    draw();
  }

  function outline(box, subject) {
    box.hidden = !subject?.stop;
    if (box.hidden) return;
    const left = axis.x(subject.stop.start_s);
    box.style.left = `${left}px`;
    box.style.width = `${Math.max(axis.x(subject.stop.end_s) - left - 1, 1)}px`;
    const { track } = rows.get(subject.route);
    if (box.parentNode !== track) track.append(box);
  }

  function reveal({ route, stop }) {
    const top = plan.routes.indexOf(route) * ROW_PX;
    const roomDown = scroller.clientHeight - head.offsetHeight - ROW_PX;
    if (top < scroller.scrollTop || top > scroller.scrollTop + roomDown)
      scroller.scrollTop = top - roomDown / 2;
    const x = stop ? axis.x(stop.start_s) - scroller.scrollLeft : 0;
    if (x < 0 || x > roomPx() - END_PX) scroller.scrollLeft += x - roomPx() / 3;
  }

  /** The drive to a field and the wait there belong to its visit. */
  function visitAt(route, event) {
    const x = event.clientX - rows.get(route).track.getBoundingClientRect().left;
    const [seconds, slackS] = [axis.seconds(x), (2 * axis.length) / axis.width];
    const visit = route.visits[firstWhere(route.visits, ({ stop }) => stop.end_s >= seconds - slackS)];
    return visit && seconds >= visit.leavesS - slackS ? visit : null;
  }

  function step(event, by) {
    const route = plan.routes.find((one) => rows.get(one).button === event.target);
    const at = attention.selected?.route === route ? (attention.selected.number ?? 0) : 0;
    const visit = at ? route.visits[at - 1 + by] : route.visits.at(by > 0 ? 0 : -1);
    if (visit) attention.select(visit, "keys");
  }

  for (const [route, { track }] of rows) {
    const point = (event) => {
      const visit =
        event.type === "pointermove" && event.pointerType !== "touch" ? visitAt(route, event) : null;
      const { left, top } = frameNode.getBoundingClientRect();
      tip.show(visit, [event.clientX - left, event.clientY - top]);
      track.classList.toggle("is-pointing", Boolean(visit));
      attention.hover(visit);
    };
    track.addEventListener("pointermove", point);
    track.addEventListener("pointerleave", point);
    track.addEventListener("click", (event) => {
      rows.get(route).button.focus({ preventScroll: true });
      attention.select(visitAt(route, event) ?? { route }, "timeline");
    });
  }
  const keys = [
    ["ArrowRight", (event) => step(event, 1)],
    ["ArrowLeft", (event) => step(event, -1)],
    ["+", () => zoomBy(2)],
    ["=", () => zoomBy(2)],
    ["-", () => zoomBy(0.5)],
    ["0", () => zoomBy(0)],
  ];
  listenForKeys(body, new Map(keys));
  const zoomByWheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoomBy(wheelFactor(event), event.clientX - corner.getBoundingClientRect().right);
  };
  scroller.addEventListener("wheel", zoomByWheel, { passive: false });
  scroller.addEventListener("scroll", () => (frame ||= requestAnimationFrame(draw)));

  attention.on("hover", (subject) => outline(hoverBox, subject));
  attention.on("select", (subject, source) => {
    for (const [route, { button }] of rows) button.setAttribute("aria-pressed", route === subject?.route);
    if (subject?.route && source !== "timeline") reveal(subject);
    outline(selectionBox, subject);
  });
  const sizes = new ResizeObserver(() => zoomBy(1, 0));
  sizes.observe(frameNode);
  signal.addEventListener("abort", () => sizes.disconnect());

  const onchange = ({ target }) => {
    axis = new TimeAxis(plan, target.checked);
    zoomBy(0);
  };
  const rest = plan.workingTime.restsByNight ? "nights" : "off hours";
  const tools = [
    plan.workingTime.nights.length > 0 &&
      el("label", {}, el("input", { type: "checkbox", checked: true, onchange }), `Shorten ${rest}`),
    iconButton("Zoom the timeline in", ICONS.plus, () => zoomBy(2)),
    iconButton("Zoom the timeline out", ICONS.minus, () => zoomBy(0.5)),
    iconButton("Fit the timeline to the plan", ICONS.fit, () => zoomBy(0)),
  ];
  const title = [el("h2", {}, "Timeline"), legend(plan), el("div", { class: "plan-tools" }, tools)];
  return el(
    "section",
    { class: "plan-timeline", "aria-label": "Timeline" },
    el("header", {}, title),
    frameNode,
  );
}
