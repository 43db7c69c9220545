// The map: its frame and controls, and its answers to the pointer and to the other views.

import { el } from "../dom.js";
import { count, distance } from "../words.js";
import { subjectOf } from "./attention.js";
import { Camera } from "./camera.js";
import { boxOf, cornersOf, isInside, roundStep, withoutOutliers } from "./geometry.js";
import { listenForGestures, ZOOM_STEP } from "./gestures.js";
import { mapLegend } from "./map-legend.js";
import { overlaps } from "./map-markers.js";
import { paintMap } from "./map-painting.js";
import { placesOf } from "./model.js";
import { iconButton, ICONS } from "./parts.js";
import { tileLayer } from "./tiles.js";
import { tooltip } from "./tooltip.js";

const REACH_PX = 14;
const SLOW_PAINT_MS = 12;
const STALLING_PAINT_MS = 80;
const SETTLE_MS = 120;
const HELP = "Arrow keys pan, plus and minus zoom, 0 shows all, and Enter selects the field in the middle.";

export function planMap(plan, attention, tiles, signal) {
  const places = [...new Set([plan.depot, ...plan.fields, ...plan.routes.flatMap(placesOf)])];
  const near = withoutOutliers(places);
  const homeBox = boxAround(near);
  const camera = new Camera(boxAround(places), moved);
  const background = tiles && plan.projection.isGeographic ? tileLayer(tiles.url, plan.projection) : null;
  const canvas = el("canvas");
  const [hoverRing, selectionRing] = ["hovered", "selected"].map((kind) =>
    el("div", { class: `plan-ring is-${kind}`, hidden: true }),
  );
  const tip = tooltip(plan);
  const scaleBar = el("div", { class: "plan-scale" });
  const label = `Map of ${count(plan.fields.length, "field")}. ${HELP}`;
  const surface = el(
    "div",
    { class: "plan-surface", tabindex: 0, role: "application", "aria-label": label },
    [background?.node, canvas, hoverRing, selectionRing, tip.node],
  );
  let [labels, painted, paintMs, frame, settling, isHome] = [[], null, 0, 0, 0, true];

  function home() {
    camera.fit(homeBox);
    isHome = true;
  }

  function moved() {
    isHome = false;
    frame ||= requestAnimationFrame(follow);
  }

  /** Where painting is slow, the last picture is shifted until the camera rests or leaves it behind. */
  function follow() {
    frame = 0;
    if (paintMs < SLOW_PAINT_MS) return paint();
    const [left, top] = camera.toScreen(painted.corner);
    const factor = camera.scale / painted.scale;
    const middle = [left + (camera.width * factor) / 2, top + (camera.height * factor) / 2];
    const isStale = !camera.holds(middle, -camera.height / 4) || factor < 0.6;
    if (isStale && paintMs < STALLING_PAINT_MS) return paint();
    canvas.style.transform = `translate(${left}px, ${top}px) scale(${factor})`;
    labels = [];
    placeOverlays();
    clearTimeout(settling);
    settling = setTimeout(paint, SETTLE_MS);
  }

  function paint() {
    if (!camera.width || signal.aborted) return;
    cancelAnimationFrame(frame);
    clearTimeout(settling);
    frame = 0;
    const began = performance.now();
    labels = paintMap(canvas.getContext("2d"), plan, camera, attention.selected?.route ?? null);
    // The canvas puts its real work off, and that grows with the fields too.
    paintMs = performance.now() - began + plan.fields.length / 100;
    painted = { corner: camera.toSheet([0, 0]), scale: camera.scale };
    canvas.style.transform = "";
    placeOverlays();
  }

  function placeOverlays() {
    background?.draw(camera);
    const metresPerPx = plan.projection.groundMetres(camera.y) / camera.scale;
    const metres = roundStep(120 * metresPerPx);
    scaleBar.textContent = distance(metres);
    scaleBar.style.width = `${metres / metresPerPx}px`;
    placeRing(selectionRing, attention.selected);
    placeRing(hoverRing, attention.hovered);
  }

  function placeRing(ring, subject) {
    const position = subject?.field && camera.toScreen(subject.field.point);
    ring.hidden = !position || !camera.holds(position);
    if (ring.hidden) return;
    const own = labels.filter((label) => label.subject.field === subject.field);
    ring.style.width = `${own.reduce((width, { box }) => width + box[2] - box[0], 16)}px`;
    ring.style.translate = `calc(${position[0]}px - 50%) calc(${position[1]}px - 50%)`;
  }

  function subjectAt(position, reachPx = REACH_PX) {
    const labelled = labels.find(({ box }) => overlaps(box, [...position, ...position]));
    if (labelled) return labelled.subject;
    const point = camera.toSheet(position);
    let [nearest, leastM] = [null, reachPx / camera.scale];
    for (const field of plan.fields) {
      const { outline } = field;
      const isWithin =
        outline && overlaps(outline.box, [...point, ...point]) && isInside(outline.rings, point);
      const apartM = isWithin ? 0 : Math.hypot(field.point[0] - point[0], field.point[1] - point[1]);
      if (apartM < leastM) [nearest, leastM] = [field, apartM];
    }
    return nearest && subjectOf(nearest, attention.selected?.route);
  }

  listenForGestures(surface, camera, {
    home,
    signal,
    isZoomedIn: () => camera.scale > camera.scaleFor(homeBox) * 1.01,
    tap: (position, reachPx) => attention.select(subjectAt(position, reachPx), "map"),
    point(position) {
      const subject = position && subjectAt(position);
      surface.classList.toggle("is-pointing", Boolean(subject));
      tip.show(subject, position ?? undefined);
      attention.hover(subject);
    },
  });
  attention.on("hover", (subject) => placeRing(hoverRing, subject));
  attention.on("select", (subject, source) => {
    if (source !== "map" && subject?.field) {
      if (!camera.holds(camera.toScreen(subject.field.point), -20)) camera.moveTo(subject.field.point);
    } else if (subject && !subject.field && subject.route.visits.length) {
      const box = boxAround(subject.route.visits.map((visit) => visit.field));
      const isSpeck = subject.route.visits.length > 1 && camera.scaleFor(box) > 1.6 * camera.scale;
      if (isSpeck || !cornersOf(box).every((corner) => camera.holds(camera.toScreen(corner))))
        camera.fit(box);
    }
    paint();
  });

  const sizes = new ResizeObserver(() => {
    [camera.width, camera.height] = [surface.clientWidth, surface.clientHeight];
    [canvas.width, canvas.height] = [camera.width, camera.height].map((size) =>
      Math.round(size * devicePixelRatio),
    );
    if (isHome && camera.width) home();
    paint();
  });
  sizes.observe(surface);
  signal.addEventListener("abort", () => sizes.disconnect());

  const far = places.length - near.length;
  const showAll = {
    type: "button",
    class: "button small plan-far",
    onclick: () => camera.fit(camera.limits),
  };
  const controls = el(
    "div",
    { class: "plan-map-controls" },
    iconButton("Zoom the map in", ICONS.plus, () => camera.zoom(ZOOM_STEP)),
    iconButton("Zoom the map out", ICONS.minus, () => camera.zoom(1 / ZOOM_STEP)),
    iconButton("Fit the map to the fields", ICONS.fit, home),
  );
  return el(
    "section",
    { class: "plan-map", "aria-label": "Map" },
    el(
      "div",
      { class: "plan-map-frame" },
      [surface, controls, scaleBar],
      far > 0 && el("button", showAll, `Show ${count(far, "far-off place")} too`),
      background && tiles.attribution && el("small", { class: "plan-attribution" }, tiles.attribution),
    ),
    mapLegend(plan, places),
  );
}

function boxAround(places) {
  return boxOf(
    places.flatMap(({ point, outline }) => (outline ? [point, ...cornersOf(outline.box)] : [point])),
  );
}
