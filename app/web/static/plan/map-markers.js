// Paints what stands on the map: dots, stop labels, names and marks. A label that would overlap is left off.

import { labelOf, placesOf } from "./model.js";
import { MARKS } from "./parts.js";

const FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Noto Sans", sans-serif';
const INK = "#1c2620";
const LABEL_PX = 18;
const NAMED_FIELDS = 60;

/** Returns the labels that found room, each with its `box` on the screen and its `subject`. */
export function paintMarkers(context, plan, camera, { inView, chosen, isCrowded, colourOf, showsBoundary }) {
  const at = (place) => camera.toScreen(place.point);
  const taken = [];
  const claim = (box, subject) => {
    const isFree = !taken.some((other) => overlaps(box, other.box));
    if (isFree) taken.push({ box, subject });
    return isFree;
  };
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
  const corners = new Map();
  if (isCrowded && !chosen) {
    for (const route of plan.routes) {
      const middle = route.visits[route.visits.length >> 1];
      if (middle) paintLabels(context, at(middle.field), [[route.tag, { route }]], claim);
    }
  } else {
    for (const field of chosen ? chosen.visits.map((visit) => visit.field) : inView) {
      if (field.leftOut || !camera.holds(at(field), 20)) continue;
      const labels = field.visits.map((visit) => [visit.route === chosen ? `${visit.number}` : labelOf(visit), visit]);
      corners.set(field, paintLabels(context, at(field), labels, claim));
    }
  }

  const size = isCrowded ? 0.7 : 1;
  for (const place of ownPlaces) paintMark(context, place.kind, at(place), size);
  for (const field of inView) {
    const [x, y] = at(field);
    const reach = corners.get(field) ?? 5;
    if (field.leftOut) paintMark(context, "leftOut", [x, y], size);
    if (field.lateS) paintMark(context, "late", [x + reach + 2, y - 10 * size], size);
    if (field.moves.length) paintMark(context, "moved", [x - reach - 2, y - 10 * size], size * 0.9);
  }
  paintMark(context, "depot", at(plan.depot), 1.3);

  const named = chosen ? inView.filter((field) => corners.has(field)) : inView;
  context.font = `700 11px ${FONT}`;
  paintName(context, at(plan.depot), "Depot", claim);
  context.font = `11px ${FONT}`;
  if (named.length <= (NAMED_FIELDS * camera.width) / 900) {
    for (const field of named) paintName(context, at(field), field.name, claim);
  }
  return taken.filter((label) => label.subject);
}

/** Side by side, as a shared field has one for each harvester. Returns half their width, if they fit. */
function paintLabels(context, [x, y], labels, claim) {
  const widths = labels.map(([text]) => Math.max(LABEL_PX, Math.ceil(context.measureText(text).width) + 9));
  const half = widths.reduce((sum, width) => sum + width) / 2;
  let left = x - half;
  let fits = false;
  labels.forEach(([text, subject], index) => {
    const width = widths[index];
    if (claim([left + 0.1, y - LABEL_PX / 2, left + width, y + LABEL_PX / 2], subject)) {
      context.beginPath();
      context.roundRect(left, y - LABEL_PX / 2, width, LABEL_PX, subject.stop ? LABEL_PX / 2 : 4);
      [context.fillStyle, context.strokeStyle, context.lineWidth] = [subject.route.colour, "#fff", 1.5];
      context.fill();
      context.stroke();
      context.fillStyle = "#fff";
      context.fillText(text, left + width / 2, y + 0.5);
      fits = true;
    }
    left += width;
  });
  return fits ? half : undefined;
}

function paintName(context, [x, y], name, claim) {
  const letters = [...name];
  const text = letters.length > 24 ? `${letters.slice(0, 23).join("")}…` : name;
  const width = context.measureText(text).width + 2;
  const middle = [17, -17].map((down) => [x, y + down]).find((point) => claim(around(point, width, 13)));
  if (!middle) return;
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
