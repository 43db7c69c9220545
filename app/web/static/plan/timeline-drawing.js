// Draws the part of the timeline that is in view: a harvester's bars, the bands behind them, and the axis.

import { el, svg } from "../dom.js";
import { MARKS } from "./parts.js";
import { within } from "./working-time.js";

export const ROW_PX = 34;
/** The margin after the last moment. */
export const END_PX = 28;
const MIDDLE = ROW_PX / 2;
const LETTER_PX = 6.3;

/** A route's time as {kind, fromS, toS, visit}, breaks included. The way home has no visit. */
function activitiesOf(route) {
  const activities = route.visits.flatMap((visit) => [
    { kind: "driving", fromS: visit.leavesS, toS: visit.stop.arrival_s, visit },
    { kind: "waiting", fromS: visit.stop.arrival_s, toS: visit.stop.start_s, visit },
    { kind: "cutting", fromS: visit.stop.start_s, toS: visit.stop.end_s, visit },
  ]);
  const fromS = activities.at(-1)?.toS ?? route.fromS;
  return [...activities, { kind: "driving", fromS, toS: route.figures.completion_s }];
}

/** `view` is the [from, to] of seconds that needs drawing. */
export function bars(plan, route, axis, view) {
  const paths = { away: "", carried: "", driving: "", waiting: "", cutting: "" };
  const labels = [];
  const line = ([from, to]) => `M${axis.x(from).toFixed(1)} ${MIDDLE}H${axis.x(to).toFixed(1)}`;
  for (const { kind, fromS, toS, visit } of activitiesOf(route)) {
    if (toS < view[0] || fromS > view[1]) continue;
    const pieces = plan.workingTime.pieces(Math.max(fromS, view[0]), Math.min(toS, view[1]));
    if (kind !== "cutting") {
      paths[kind] += pieces.map(line).join("");
      continue;
    }
    if (pieces.length > 1) paths.carried += line([pieces[0][1], pieces.at(-1)[0]]);
    for (const [from, to] of pieces.length || toS > fromS ? pieces : [[fromS, toS]]) {
      const [left, room] = [axis.x(from), axis.x(to) - axis.x(from)];
      const width = Math.max(room - 1, 0.8);
      paths.cutting += `M${left.toFixed(1)} 6h${width.toFixed(1)}v${ROW_PX - 12}h${-width.toFixed(1)}Z`;
      labels.push(barLabel(visit, left, width));
    }
    if (visit.stop.late_s) labels.push(lateMark(axis.x(toS)));
  }
  for (const span of [
    [plan.beginsS, route.fromS],
    [route.untilS, axis.toS],
  ]) {
    const [left, right] = span.map((seconds) => axis.x(seconds));
    if (right - left < 110) continue;
    labels.push(svg("text", { class: "is-away", x: (left + right) / 2, y: MIDDLE }, "not available"));
    paths.away += `M${left + 4} ${MIDDLE}H${(left + right) / 2 - 44}m88 0H${right - 4}`;
  }
  return [Object.entries(paths).map(([kind, d]) => d && svg("path", { class: `is-${kind}`, d })), labels]
    .flat()
    .filter(Boolean);
}

function barLabel({ number, field }, left, width) {
  const widthOf = (text) =>
    [...text].reduce((sum, letter) => sum + (letter > "\u2e7f" ? 1.8 : 1), 0) * LETTER_PX;
  const text = [`${number} · ${field.name}`, `${number}`].find((one) => widthOf(one) + 3 <= width);
  return text && svg("text", { x: left + width / 2, y: MIDDLE }, text);
}

function lateMark(x) {
  const { body, sign, colour, ink } = MARKS.late;
  const transform = `translate(${x - 2} 9) scale(0.85)`;
  return svg("path", { class: "is-late", d: body + sign, fill: colour, stroke: ink, transform });
}

/** Nights, pauses and a replan's past, across all rows. */
export function bands(plan, axis, [fromS, toS]) {
  const kinds = [
    ["night", plan.workingTime.nights, ""],
    ["pause", plan.workingTime.pauses, "Rain or pause"],
    ["past", [[0, plan.beginsS]], "Past"],
  ];
  return kinds.flatMap(([kind, spans, text]) =>
    within(spans, fromS, toS).flatMap(([from, to]) => {
      const width = axis.x(to) - axis.x(from);
      if (kind === "night" && width < 0.5) return [];
      const band = el(
        "div",
        { class: `plan-band is-${kind}` },
        width > text.length * 7 && el("span", {}, text),
      );
      band.style.width = `${width}px`;
      return placed(band, axis.x(from));
    }),
  );
}

export function axisLabels(axis, left, right) {
  const days = axis.days().flatMap(({ x, text }, index, all) => {
    const nextX = all[index + 1]?.x ?? axis.width + END_PX;
    if (x > right || nextX < left) return [];
    const day = el("div", { class: "plan-day" }, el("span", {}, nextX - x < 84 ? text.split(" ")[0] : text));
    day.style.width = `${nextX - x}px`;
    return placed(day, x);
  });
  const ticks = axis.ticks(left, right).filter(({ x, text }) => x + text.length * 7 < axis.width + END_PX);
  return [days, ticks.map(({ x, text }) => placed(el("span", { class: "plan-tick" }, text), x))];
}

function placed(node, x) {
  node.style.left = `${x}px`;
  return node;
}
