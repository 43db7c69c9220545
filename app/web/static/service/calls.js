// Calls to the API. The key travels only in a header, so downloads and events come through here too.

import { parseJson } from "./json.js";
import { askForKey, currentKey } from "./key.js";

const LARGE_BODY_BYTES = 100_000;

export class ServiceError extends Error {
  /** `status` is 0 if no answer came. */
  constructor(status, problem = {}, retryAfterS = null) {
    super(problem.detail ?? "");
    this.status = status;
    /** @type {{pointer: string, detail: string}[]} */
    this.errors = problem.errors ?? [];
    this.retryAfterS = retryAfterS;
  }

  get isPassing() {
    return this.status === 0 || this.status >= 500;
  }
}

export function schedulePath(id, rest = "") {
  return `schedules/${encodeURIComponent(id)}${rest}`;
}

/** The successful response. On a 401 it asks for a key and tries again. */
export async function call(path, { headers, ...options } = {}) {
  // A refusal in the middle of an upload can reach a browser as a broken connection, so the key goes first.
  if ((options.body?.size ?? options.body?.length) > LARGE_BODY_BYTES) await getJson("schedules?limit=1");
  for (;;) {
    const key = currentKey();
    const authorization = key ? { Authorization: `Bearer ${key}` } : {};
    const response = await overNetwork(
      fetch(path, { ...options, headers: { ...headers, ...authorization }, cache: "no-store" }),
    );
    if (response.ok) return response;
    const problem = await response.json().catch(() => null);
    options.signal?.throwIfAborted();
    const hasNewKey = async () => key !== currentKey() || (await askForKey({ wasRefused: true })) === "use";
    if (response.status !== 401 || !(await hasNewKey())) {
      throw new ServiceError(response.status, problem ?? {}, Number(response.headers.get("Retry-After")));
    }
  }
}

export async function getJson(path, options) {
  const response = await call(path, options);
  // A proxy's sign-in page, in place of an answer, counts as no answer.
  return overNetwork(response.text().then(parseJson));
}

export async function download(path, fallbackName) {
  const response = await call(path);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await overNetwork(response.blob()));
  link.download = fileName(response.headers.get("Content-Disposition") ?? "") ?? fallbackName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Resolves after that long, or rejects once `signal` is aborted. */
export async function pause(seconds, signal) {
  await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
  signal.throwIfAborted();
}

async function overNetwork(promise) {
  try {
    return await promise;
  } catch (error) {
    throw error.name === "AbortError" ? error : new ServiceError(0);
  }
}

function fileName(disposition) {
  const encoded = /filename\*=utf-8''([^;]+)/i.exec(disposition);
  return encoded ? decodeURIComponent(encoded[1]) : /filename="([^"]+)"/.exec(disposition)?.[1];
}
