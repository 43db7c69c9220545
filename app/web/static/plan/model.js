// Joins a result to its request: fields know their visits, and visits know their field and route.

import { clockOf, nameOf } from "../words.js";
import { Clock } from "./clock.js";
import { outlineOf, projectionAround } from "./geometry.js";
import { WorkingTime } from "./working-time.js";

// Each bears white text at a contrast of 4.5 or more. They repeat, so a route also has a tag.
const COLOURS =
  "#27794a #c0472b #2469b3 #84479f #8f6a00 #0b7a85 #b83a78 #56682a #4f55c4 #86523a #4a6375".split(" ");

export function buildPlan(schedule, request) {
  const { result } = schedule;
  const projection = projectionAround(request.depot);
  const anyClock = request.calendar ? new Clock(request.calendar, result.finish_at) : null;
  const secondsOf = (text, endsDay) => (text ? anyClock.seconds(text, { endsDay }) : null);
  const place = (kind, location, name) => ({ kind, location, name, point: projection.point(location) });

  const depot = place("depot", request.depot, "the depot");
  const fields = new Map(request.fields.map((one) => [String(one.id), fieldOf(one, projection, secondsOf)]));
  const harvesters = new Map(request.harvesters.map((one) => [String(one.id), one]));
  const hasShortIds = result.routes.every((route) => /^[\p{L}\p{N}]{1,3}$/u.test(route.harvester));

  const routes = result.routes.map((figures, index) => {
    const harvester = harvesters.get(figures.harvester);
    const standsIn = harvester.start_field == null ? null : fields.get(String(harvester.start_field));
    const route = {
      id: figures.harvester,
      name: nameOf(harvester),
      tag: hasShortIds ? figures.harvester : letters(index),
      colour: COLOURS[index % COLOURS.length],
      figures,
      start: standsIn ?? (harvester.start ? place("start", harvester.start, "its own start") : depot),
      end: harvester.end === undefined ? depot : harvester.end && place("end", harvester.end, "its own end"),
      fromS: Math.max(secondsOf(harvester.available_from) ?? 0, 0),
      untilS: secondsOf(harvester.available_until, true) ?? Infinity,
    };
    route.visits = figures.stops.map((stop, order) => ({
      route,
      stop,
      field: fields.get(stop.field),
      number: order + 1,
      leavesS: order ? figures.stops[order - 1].end_s : route.fromS,
    }));
    for (const visit of route.visits) {
      visit.field.visits.push(visit);
      visit.field.lateS = Math.max(visit.field.lateS, visit.stop.late_s);
    }
    return route;
  });

  const routesById = new Map(routes.map((route) => [route.id, route]));
  for (const entry of result.unassigned) {
    const field = fields.get(entry.field);
    field[field.visits.length ? "partCut" : "leftOut"] = entry;
  }
  const moves = result.changes?.map(({ field, from, to }) => ({
    field: fields.get(field),
    from: routesById.get(from),
    to: routesById.get(to) ?? null,
  }));
  for (const move of moves ?? []) move.field.moves.push(move);

  const isReplan = Boolean(schedule.parent_id || moves);
  const baselineS = result.objective === "makespan" ? (result.baseline?.objective_s ?? 0) : 0;
  return {
    schedule,
    request,
    result,
    projection,
    depot,
    fields: [...fields.values()],
    routes,
    moves,
    isReplan,
    /** What lies before this is a replan's past. */
    beginsS: isReplan ? Math.min(result.makespan_s, ...routes.map((route) => route.fromS)) : 0,
    clock: clockOf(request, result),
    workingTime: new WorkingTime(request.calendar, anyClock, Math.max(result.makespan_s, baselineS)),
  };
}

/** The places of a route in driving order, with its start and end. */
export function placesOf(route) {
  if (!route.visits.length && !route.figures.completion_s) return [];
  return [route.start, ...route.visits.map((visit) => visit.field), route.end].filter(Boolean);
}

/** "B7" is the seventh stop of harvester B. */
export function labelOf({ route, number }) {
  return /\d$/.test(route.tag) ? `${route.tag}·${number}` : `${route.tag}${number}`;
}

/** When a route's harvester sets out: the first working moment at which it is available. */
export function departureS(plan, route) {
  return plan.workingTime.pieces(route.fromS, route.figures.completion_s)[0]?.[0] ?? route.fromS;
}

export function sheetsAddress(plan, route = null) {
  const all = `#/schedules/${encodeURIComponent(plan.schedule.id)}/sheets`;
  return route ? `${all}/${encodeURIComponent(route.id)}` : all;
}

function fieldOf(source, projection, secondsOf) {
  const outline = source.boundary ? outlineOf(source.boundary, projection) : null;
  const rectangleHa = source.length_m ? (source.length_m * source.width_m) / 10_000 : null;
  return {
    kind: "field",
    id: String(source.id),
    // A bare number would pass for a stop's.
    name: nameOf(source).replace(/^\d+$/, "Field $&"),
    crop: source.crop ?? null,
    areaHa: outline?.areaHa ?? rectangleHa ?? source.area_ha ?? null,
    priority: source.priority ?? 1,
    shareDone: source.share_done ?? 0,
    readyS: secondsOf(source.ready_at),
    dueS: secondsOf(source.due_at, true),
    outline,
    location: source.location ?? projection.location(outline.inside),
    point: source.location ? projection.point(source.location) : outline.inside,
    visits: [],
    moves: [],
    lateS: 0,
    leftOut: null,
    partCut: null,
  };
}

/** A to Z, then AA, as the columns of a spreadsheet. */
function letters(index) {
  return (index >= 26 ? letters(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
}
