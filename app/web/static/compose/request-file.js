// Tells a whole request from the other files that may be dropped in.

import { parseJson } from "../service/json.js";

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const isList = (value) => Array.isArray(value) && value.every(isObject);

/** The request in `file`, or null if it is something else. */
export async function requestIn(file) {
  const start = new Uint8Array(await file.slice(0, 256).arrayBuffer());
  const isWide = (first) => start[first] === 0xff || start[1 - first] === 0;
  const decoder = new TextDecoder(isWide(0) ? "utf-16le" : isWide(1) ? "utf-16be" : "utf-8");
  if (!decoder.decode(start).trimStart().startsWith("{")) return null;
  const text = decoder.decode(await file.arrayBuffer());
  if (!/"(depot|harvesters)"\s*:/.test(text) || /"(FeatureCollection|Feature)"/.test(text.slice(0, 1000)))
    return null;
  let request;
  try {
    request = parseJson(text);
  } catch (error) {
    throw new UnusableFile(`It looks like a request, but is not valid JSON: ${error.message}.`);
  }
  if ("type" in request) return null;
  checkShape(request);
  return request;
}

export class UnusableFile extends Error {}

/** Only what the form needs to show it. The service judges the values. */
function checkShape({ fields, harvesters, depot, calendar, options, travel }) {
  const lists = { harvesters, working_hours: calendar?.working_hours, pauses: calendar?.pauses };
  for (const [key, value] of Object.entries({ fields: fields ?? false, ...lists })) {
    if (!isList(value ?? [])) throw new UnusableFile(`In a request, "${key}" must be a list of objects.`);
  }
  for (const [key, value] of Object.entries({ depot, calendar, options, travel })) {
    if (!isObject(value ?? {})) throw new UnusableFile(`In a request, "${key}" must be an object.`);
  }
}
