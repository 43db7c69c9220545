// Paints the map's ground: boundaries and routes. A canvas stays quick with thousands of fields.

import { paintMarkers } from "./map-markers.js";
import { placesOf } from "./model.js";
import { MARKS } from "./parts.js";

const CROWD = 250;
const FADED = "#aeb6ac";
const shapes = new WeakMap();

/** `chosen` is the route to bring out, or null. Returns the labels that were placed, with their boxes. */
export function paintMap(context, plan, camera, chosen) {
  const ratio = context.canvas.width / camera.width;
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, camera.width, camera.height);
  context.lineJoin = context.lineCap = "round";

  const inView = plan.fields.filter((field) => isInView(field, camera));
  const isCrowded = inView.length > CROWD * Math.min(1, (camera.width * camera.height) / 400_000);
  const colourOf = (field) => {
    if (field.leftOut) return MARKS.leftOut.colour;
    if (!chosen) return field.visits[0].route.colour;
    return field.visits.some((visit) => visit.route === chosen) ? chosen.colour : FADED;
  };

  // The legs to and from a busy depot would hide all else.
  const hasHomeLegs = plan.routes.length <= 12 && !isCrowded;
  for (const route of plan.routes) {
    if (route === chosen) continue;
    const isQuiet = Boolean(chosen) || isCrowded;
    const isBold = hasHomeLegs && !chosen;
    context.globalAlpha = isBold ? 0.85 : 0.5;
    const look = { colour: chosen ? FADED : route.colour, width: isBold ? 1.8 : 1, hasArrows: !isQuiet };
    paintRoute(context, route, camera, { ...look, hasHomeLegs });
  }
  context.globalAlpha = 1;
  paintBoundaries(context, inView, camera, colourOf);
  if (chosen) {
    paintRoute(context, chosen, camera, {
      colour: chosen.colour,
      width: 2.5,
      hasArrows: true,
      hasHomeLegs: true,
    });
  }
  return paintMarkers(context, plan, camera, { inView, chosen, isCrowded, colourOf, showsBoundary });
}

/** A boundary of a few pixels is drawn as a dot. */
function showsBoundary({ outline }, camera) {
  if (!outline) return false;
  const [left, top, right, bottom] = outline.box;
  return Math.max(right - left, bottom - top) * camera.scale >= 4;
}

function isInView({ point, outline }, camera) {
  if (camera.holds(camera.toScreen(point), 20)) return true;
  if (!outline) return false;
  const [[left, top], [right, bottom]] = [
    camera.toScreen(outline.box),
    camera.toScreen(outline.box.slice(2)),
  ];
  return right > 0 && bottom > 0 && left < camera.width && top < camera.height;
}

function paintBoundaries(context, fields, camera, colourOf) {
  context.save();
  context.translate(...camera.toScreen([0, 0]));
  context.scale(camera.scale, camera.scale);
  // Lines of under a pixel are many times quicker to draw.
  context.lineWidth = 0.99 / context.getTransform().a;
  for (const field of fields) {
    if (!showsBoundary(field, camera)) continue;
    const shape = shapeOf(field.outline);
    context.fillStyle = context.strokeStyle = colourOf(field);
    context.globalAlpha = field.leftOut ? 0.12 : 0.42;
    context.fill(shape, "evenodd");
    context.globalAlpha = 1;
    context.stroke(shape);
  }
  context.restore();
}

function shapeOf(outline) {
  if (!shapes.has(outline)) {
    const shape = new Path2D();
    for (const ring of outline.rings) {
      ring.forEach(([x, y], index) => (index ? shape.lineTo(x, y) : shape.moveTo(x, y)));
      shape.closePath();
    }
    shapes.set(outline, shape);
  }
  return shapes.get(outline);
}

function paintRoute(context, route, camera, { colour, width, hasArrows, hasHomeLegs }) {
  const places = placesOf(route);
  const points = places.map((place) => camera.toScreen(place.point));
  const [between, home, arrows] = [new Path2D(), new Path2D(), new Path2D()];
  for (let index = 1; index < points.length; index++) {
    const isHomeLeg = places[index - 1].kind !== "field" || places[index].kind !== "field";
    const leg = (hasHomeLegs || !isHomeLeg) && clipped(points[index - 1], points[index], camera);
    if (!leg) continue;
    const path = isHomeLeg ? home : between;
    path.moveTo(...leg[0]);
    path.lineTo(...leg[1]);
    if (hasArrows) addArrow(arrows, leg, 3 + width);
  }
  context.strokeStyle = context.fillStyle = colour;
  context.lineWidth = width;
  context.stroke(between);
  context.fill(arrows);
  context.lineWidth = width * 0.7;
  context.setLineDash([5, 5]);
  context.stroke(home);
  context.setLineDash([]);
}

/** The part of a leg that is in view, or null. */
function clipped(from, to, camera) {
  let [enters, leaves] = [0, 1];
  [camera.width, camera.height].forEach((size, axis) => {
    const shares = [-10, size + 10].map((edge) => (edge - from[axis]) / (to[axis] - from[axis]));
    enters = Math.max(enters, Math.min(...shares));
    leaves = Math.min(leaves, Math.max(...shares));
  });
  const at = (share) => [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
  return enters < leaves ? [at(enters), at(leaves)] : null;
}

function addArrow(path, [[fromX, fromY], [toX, toY]], size) {
  const length = Math.hypot(toX - fromX, toY - fromY);
  if (length < 42) return;
  const [x, y] = [(fromX + toX) / 2, (fromY + toY) / 2];
  const [aheadX, aheadY] = [((toX - fromX) / length) * size, ((toY - fromY) / length) * size];
  path.moveTo(x + aheadX, y + aheadY);
  path.lineTo(x - aheadX - aheadY * 0.8, y - aheadY + aheadX * 0.8);
  path.lineTo(x - aheadX + aheadY * 0.8, y - aheadY - aheadX * 0.8);
  path.closePath();
}
