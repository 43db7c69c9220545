const EARTH_RADIUS_M = 6_371_000;

/** The median position of the fields, which one misplaced field cannot drag away. Null if none has a position. */
export function centreOf(fields) {
  const points = fields.map(pointOf).filter((point) => point.every(Number.isFinite));
  if (!points.length) return null;
  const [east, north] = [0, 1].map((axis) => median(points.map((point) => point[axis])));
  if (fields.some((field) => field.location?.x !== undefined))
    return { x: round(east, 1), y: round(north, 1) };
  return { lat: round(north, 5), lon: round(east, 5) };
}

/** Near enough to show that a depot is misplaced. NaN if the two are not of one kind. */
export function metresBetween(one, other) {
  if (one.x !== undefined) return Math.hypot(one.x - other.x, one.y - other.y);
  const [from, to, east] = [one.lat, other.lat, one.lon - other.lon].map(
    (degrees) => (degrees * Math.PI) / 180,
  );
  const cosine = Math.sin(from) * Math.sin(to) + Math.cos(from) * Math.cos(to) * Math.cos(east);
  return EARTH_RADIUS_M * Math.acos(Math.min(cosine, 1));
}

function pointOf({ location, boundary }) {
  if (location) return [location.lon ?? location.x, location.lat ?? location.y];
  let corner = boundary?.coordinates;
  while (Array.isArray(corner?.[0])) corner = corner[0];
  return [corner?.[0], corner?.[1]];
}

/** Always one of the values, as the mean of 179° and −179° is on the other side of the world. */
function median(values) {
  return values.sort((one, other) => one - other)[Math.floor(values.length / 2)];
}

function round(value, decimals) {
  return Number(value.toFixed(decimals));
}
