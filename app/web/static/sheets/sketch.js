// A small drawing of one route, in black on white and with north at the top.

import { svg } from "../dom.js";
import { Camera } from "../plan/camera.js";
import { boxOf, roundStep, withoutOutliers } from "../plan/geometry.js";
import { placesOf } from "../plan/model.js";
import { MARKS } from "../plan/parts.js";
import { distance } from "../words.js";

const [WIDTH, HEIGHT] = [340, 240];
const RADIUS = 8.5;

export function sketch(plan, route) {
  const places = placesOf(route);
  const box = boxOf(withoutOutliers(places).map((place) => place.point));
  const camera = Object.assign(new Camera(box, () => {}), { width: WIDTH + 30, height: HEIGHT + 20 });
  camera.fit(box);
  const at = (place) => camera.toScreen(place.point).map((value) => Number(value.toFixed(1)));
  const line = (from, to) => `M${at(from)}L${at(to)}`;
  const legs = places.slice(1).map((place, index) => [places[index], place]);
  const isBetweenFields = (leg) => leg.every((place) => place.kind === "field");
  const pathOf = (some) => some.map((leg) => line(...leg)).join("");

  const numbered = [];
  const stops = route.visits.map(({ field, number }) => {
    const [x, y] = at(field);
    if (numbered.some((other) => Math.hypot(other[0] - x, other[1] - y) < 2 * RADIUS - 1)) {
      return { dot: svg("circle", { cx: x, cy: y, r: 2 }) };
    }
    numbered.push([x, y]);
    return {
      label: [
        svg("circle", { class: "is-stop", cx: x, cy: y, r: RADIUS }),
        svg("text", { x, y }, `${number}`),
      ],
    };
  });
  const ends = [...new Set([route.end, route.start])].filter((place) => place && place.kind !== "field");
  const endMark = (place) => {
    const { body, sign } = MARKS[place.kind];
    const d = place.kind === "depot" ? body : body + sign;
    return svg("path", { class: `is-${place.kind}`, d, transform: `translate(${at(place)})` });
  };

  const metresPerPx = plan.projection.groundMetres(camera.y) / camera.scale;
  const metres = roundStep(70 * metresPerPx);
  return svg(
    "svg",
    {
      class: "sheet-sketch",
      viewBox: `15 15 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": "Sketch of the route",
    },
    svg("path", { class: "is-leg", d: pathOf(legs.filter(isBetweenFields)) }),
    svg("path", { class: "is-leg is-home", d: pathOf(legs.filter((leg) => !isBetweenFields(leg))) }),
    [stops.map((stop) => stop.dot), ends.map(endMark), stops.map((stop) => stop.label)],
    svg("path", { class: "is-leg", d: `M23 ${HEIGHT + 4}v4h${metres / metresPerPx}v-4` }),
    svg("text", { class: "is-note", x: 28 + metres / metresPerPx, y: HEIGHT + 5 }, distance(metres)),
    svg("text", { x: WIDTH + 2, y: HEIGHT + 5 }, "N↑"),
  );
}
