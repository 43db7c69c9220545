// Places on a flat sheet: x to the east and y to the south, in metres from the depot.

const EARTH_RADIUS_M = 6_378_137;
const ECCENTRICITY_SQUARED = 0.006_694_38;
const RADIAN = Math.PI / 180;
export const WORLD_M = 2 * Math.PI * EARTH_RADIUS_M;

/** Web Mercator for a depot with `lat` and `lon`, which is what background tiles are drawn in. */
export function projectionAround(depot) {
  if (depot.lat === undefined) {
    return { isGeographic: false, point: ({ x, y }) => [x - depot.x, depot.y - y], groundMetres: () => 1 };
  }
  const origin = [depot.lon * RADIAN * EARTH_RADIUS_M, southing(depot.lat)];
  return {
    isGeographic: true,
    origin,
    point: ({ lat, lon }) => [wrapped(lon - depot.lon) * RADIAN * EARTH_RADIUS_M, southing(lat) - origin[1]],
    /** How much ground one metre of the sheet covers at that y. */
    groundMetres: (y) => 1 / Math.cosh((y + origin[1]) / EARTH_RADIUS_M),
    location: ([x, y]) => ({
      lat: -Math.atan(Math.sinh((y + origin[1]) / EARTH_RADIUS_M)) / RADIAN,
      lon: wrapped(depot.lon + x / EARTH_RADIUS_M / RADIAN),
    }),
  };
}

/** A boundary's rings on the sheet, with its box, its area and a point inside its largest part. */
export function outlineOf(boundary, projection) {
  const polygons = boundary.type === "Polygon" ? [boundary.coordinates] : boundary.coordinates;
  const parts = polygons.map((polygon) => {
    const rings = polygon.map((ring) => ring.map(([lon, lat]) => projection.point({ lat, lon })));
    return { rings, area: rings.reduce((sum, ring, index) => sum + (index ? -1 : 1) * areaOf(ring), 0) };
  });
  const rings = parts.flatMap((part) => part.rings);
  const inside = pointInside(parts.reduce((one, other) => (other.area > one.area ? other : one)).rings);
  const cosine = projection.groundMetres(inside[1]);
  const ellipsoid = (1 - ECCENTRICITY_SQUARED) / (1 - ECCENTRICITY_SQUARED * (1 - cosine ** 2)) ** 2;
  const areaHa = (parts.reduce((sum, part) => sum + part.area, 0) * cosine ** 2 * ellipsoid) / 10_000;
  return { rings, inside, areaHa, box: boxOf(rings.flat()) };
}

/** [left, top, right, bottom] */
export function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

export function cornersOf(box) {
  return [box.slice(0, 2), box.slice(2)];
}

export function isInside(rings, [x, y]) {
  return crossings(rings, y).filter((crossing) => crossing < x).length % 2 === 1;
}

/** Leaves out the few places that lie so far off that they would shrink all others to a speck. */
export function withoutOutliers(places) {
  if (places.length < 5) return places;
  const ranked = (values, share) => Float64Array.from(values).sort()[Math.floor((values.length - 1) * share)];
  const middle = [0, 1].map((axis) =>
    ranked(
      places.map((place) => place.point[axis]),
      0.5,
    ),
  );
  const distances = places.map(({ point }) => Math.hypot(point[0] - middle[0], point[1] - middle[1]));
  const reach = 8 * ranked(distances, 0.85);
  return reach ? places.filter((_, index) => distances[index] <= reach) : places;
}

/** The largest of 1, 2, 5, 10, 20… that is no more than the value. */
export function roundStep(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((step) => step * power <= value) ?? 1);
}

function southing(lat) {
  return -EARTH_RADIUS_M * Math.asinh(Math.tan(Math.max(-89.99, Math.min(89.99, lat)) * RADIAN));
}

function wrapped(degrees) {
  return degrees - 360 * Math.round(degrees / 360);
}

function areaOf(ring) {
  let twice = 0;
  ring.forEach(([x, y], index) => {
    const [lastX, lastY] = ring.at(index - 1);
    twice += (lastX - x) * (lastY + y);
  });
  return Math.abs(twice) / 2;
}

/** The middle of the widest stretch of crop on the line through the part's middle. */
function pointInside(rings) {
  const [, top, , bottom] = boxOf(rings[0]);
  const y = (top + bottom) / 2;
  const xs = crossings(rings, y).sort((one, other) => one - other);
  let widest = 0;
  for (let index = 2; index + 1 < xs.length; index += 2) {
    if (xs[index + 1] - xs[index] > xs[widest + 1] - xs[widest]) widest = index;
  }
  return xs.length > 1 ? [(xs[widest] + xs[widest + 1]) / 2, y] : rings[0][0];
}

function crossings(rings, y) {
  const xs = [];
  for (const ring of rings) {
    ring.forEach(([toX, toY], index) => {
      const [fromX, fromY] = ring.at(index - 1);
      if (fromY > y !== toY > y) xs.push(fromX + ((y - fromY) / (toY - fromY)) * (toX - fromX));
    });
  }
  return xs;
}
