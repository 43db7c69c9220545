// Starts a job once, however often the post is repeated, and follows it to its end.

import { tabMemory } from "../memory.js";
import { call, getJson, pause, schedulePath, ServiceError } from "./calls.js";

// The service writes at least every 10 s.
const DEAD_STREAM_MS = 30_000;
const LONGEST_RETRY_S = 8;

let attempt = tabMemory.read("attempt");

/** Until an answer arrives, the same post carries the same Idempotency-Key, even after a reload. */
export async function startJob(path, document) {
  const body = JSON.stringify(document);
  // crypto.randomUUID and crypto.subtle are missing on plain HTTP.
  attempt ??= crypto.getRandomValues(new Uint32Array(4)).join("-");
  tabMemory.write("attempt", attempt);
  const headers = {
    "Content-Type": "application/json",
    "Idempotency-Key": `${attempt}-${checksum(path + body)}`,
  };
  const schedule = await getJson(path, { method: "POST", body, headers });
  tabMemory.write("attempt", (attempt = null));
  return schedule;
}

/** The finished schedule. `onTrouble` hears of each lost connection, which is then made again. */
export async function followJob(id, { onProgress, onTrouble, signal }) {
  for (let failures = 0; ; failures += 1) {
    try {
      for await (const { name, data } of events(schedulePath(id, "/events"), signal)) {
        failures = 0;
        if (name === "done") return data;
        if (name === "progress") onProgress(data);
      }
    } catch (error) {
      if (!(error instanceof ServiceError && error.isPassing)) throw error;
    }
    signal.throwIfAborted();
    onTrouble();
    await pause(Math.min(0.5 * 2 ** failures, LONGEST_RETRY_S), signal);
  }
}

async function* events(path, signal) {
  const reader = (await call(path, { signal })).body.pipeThrough(new TextDecoderStream()).getReader();
  let unread = "";
  for (;;) {
    const watchdog = setTimeout(() => reader.cancel(), DEAD_STREAM_MS);
    const { value, done } = await reader.read().catch(() => ({ done: true }));
    clearTimeout(watchdog);
    if (done) return;
    const blocks = (unread + value).split(/\r?\n\r?\n/);
    unread = blocks.pop();
    for (const block of blocks) {
      // Not "." and "$", which also stop at the line separators that a name may hold.
      const [name, data] = ["event", "data"].map((key) =>
        new RegExp(`(?:^|\n)${key}: ?([^\r\n]*)`).exec(block),
      );
      if (name && data) yield { name: name[1], data: JSON.parse(data[1]) };
    }
  }
}

/** FNV-1a, with the length. */
function checksum(text) {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index += 1)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return `${text.length}-${hash >>> 0}`;
}
