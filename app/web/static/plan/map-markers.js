// Paints what stands on the map: dots, stop labels, names and marks. A label that would overlap is left off.

import { labelOf, placesOf } from "./model.js";
import { MARKS } from "./parts.js";

const FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Noto Sans", sans-serif';
const INK = "#1c2620";
const LABEL_PX = 18;
const NAMED_FIELDS = 60;
const ELBOW_PX = 40;

/** Returns the labels that found room, each with its `box` on the screen and its `subject`. */
export function paintMarkers(context, plan, camera, { inView, chosen, isCrowded, colourOf, showsBoundary }) {
  const at = (place) => camera.toScreen(place.point);
  const taken = [];
  const claim = (box) => !taken.some((other) => overlaps(box, other)) && taken.push(box) > 0;
  const room = { claim, placed: [] };
  context.textAlign = "center";
  context.textBaseline = "middle";

  for (const field of inView) {
    if (field.leftOut || (isCrowded && showsBoundary(field, camera))) continue;
    context.fillStyle = colourOf(field);
    context.beginPath();
    context.arc(...at(field), isCrowded ? 2 : 3.5, 0, 2 * Math.PI);
    context.fill();
  }

  const ownPlaces = (chosen ? [chosen] : plan.routes).flatMap((route) => {
    const places = placesOf(route);
    return [places.at(-1), places[0]].filter((place) => place?.kind === "start" || place?.kind === "end");
  });
  claim(around(at(plan.depot), 18, 18));

  context.font = `650 11px ${FONT}`;
  const halfWidths = new Map();
  if (isCrowded && !chosen) {
    for (const route of plan.routes) {
      const middle = route.visits[route.visits.length >> 1];
      if (middle) paintLabels(context, at(middle.field), [[route.tag, { route }]], room);
    }
  } else {
    const sharedFirst = [...inView].sort((one, other) => other.visits.length - one.visits.length);
    for (const field of chosen ? chosen.visits.map((visit) => visit.field) : sharedFirst) {
      if (field.leftOut || !camera.holds(at(field), 20)) continue;
      const labels = field.visits.map((visit) => [
        visit.route === chosen ? `${visit.number}` : labelOf(visit),
        visit,
      ]);
      halfWidths.set(field, paintLabels(context, at(field), labels, room));
    }
  }

  const size = isCrowded ? 0.7 : 1;
  const put = (kind, point, scale = size) => {
    paintMark(context, kind, point, scale);
    if (!isCrowded) taken.push(around(point, 14, 14));
  };
  for (const place of ownPlaces) put(place.kind, at(place));
  for (const field of inView) {
    const [x, y] = at(field);
    const reach = halfWidths.get(field) ?? 3;
    const isShown = !chosen || halfWidths.has(field);
    if (field.leftOut) put("leftOut", [x, y]);
    if (field.partCut) put("partCut", [x + reach + 5, y + 6 * size], size * 0.85);
    if (field.lateS) put("late", [x + reach + 2, y - 10 * size]);
    if (field.moves.length && isShown) put("moved", [x - reach - 2, y - 9 * size], size * 0.85);
  }
  paintMark(context, "depot", at(plan.depot), 1.3);

  const named = inView.filter((field) => halfWidths.has(field) || field.leftOut);
  context.font = `700 11px ${FONT}`;
  paintName(context, at(plan.depot), "Depot", claim);
  context.font = `11px ${FONT}`;
  if ((chosen ? named : inView).length <= (NAMED_FIELDS * camera.width) / 900) {
    // A name among close neighbours could be any of theirs.
    const isClose = (one, other) =>
      Math.hypot(...at(one).map((value, axis) => value - at(other)[axis])) < ELBOW_PX;
    const standsAlone = (field) => !named.some((other) => other !== field && isClose(field, other));
    for (const field of named.filter(standsAlone)) paintName(context, at(field), field.name, claim);
  }
  return room.placed;
}

/** Side by side, as a shared field has one for each harvester. Returns half their width, if they fit. */
function paintLabels(context, [x, y], labels, { claim, placed }) {
  const widths = labels.map(([text]) => Math.max(LABEL_PX, Math.ceil(context.measureText(text).width) + 9));
  const half = widths.reduce((sum, width) => sum + width) / 2;
  if (!claim(around([x, y], 2 * half, LABEL_PX))) return undefined;
  let left = x - half;
  labels.forEach(([text, subject], index) => {
    const width = widths[index];
    context.beginPath();
    context.roundRect(left, y - LABEL_PX / 2, width, LABEL_PX, subject.stop ? LABEL_PX / 2 : 4);
    [context.fillStyle, context.strokeStyle, context.lineWidth] = [subject.route.colour, "#fff", 1.5];
    context.fill();
    context.stroke();
    context.fillStyle = "#fff";
    context.fillText(text, left + width / 2, y + 0.5);
    placed.push({ box: [left, y - LABEL_PX / 2, left + width, y + LABEL_PX / 2], subject });
    left += width;
  });
  return half;
}

function paintName(context, [x, y], name, claim) {
  const letters = [...name];
  const text = letters.length > 24 ? `${letters.slice(0, 23).join("")}…` : name;
  const width = context.measureText(text).width + 2;
  const middle = [x, y + 17];
  if (!claim(around(middle, width, 13))) return;
  [context.fillStyle, context.strokeStyle, context.lineWidth] = [INK, "#f7f8f2", 3];
  context.strokeText(text, ...middle);
  context.fillText(text, ...middle);
}

function paintMark(context, kind, [x, y], size) {
  const { colour, ink, body, sign } = MARKS[kind];
  const shape = new Path2D(body);
  context.save();
  context.translate(x, y);
  context.scale(size, size);
  [context.fillStyle, context.strokeStyle, context.lineWidth] = [colour, ink, 2];
  context.stroke(shape);
  context.fill(shape);
  context.lineWidth = 1.8;
  context.stroke(new Path2D(sign));
  context.restore();
}

function around([x, y], width, height) {
  return [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
}

export function overlaps(one, other) {
  return one[0] < other[2] && other[0] < one[2] && one[1] < other[3] && other[1] < one[3];
}
