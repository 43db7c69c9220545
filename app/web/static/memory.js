// What the browser keeps for the page. It may refuse, when it is full or private, and the page still works.

import { parseJson } from "./service/json.js";

function memory(kind) {
  // Two services may share an origin behind one proxy.
  const place = (name) => `harvest:${location.pathname}:${name}`;
  return {
    read(name) {
      try {
        return parseJson(window[kind].getItem(place(name)) ?? "null");
      } catch {
        return null;
      }
    },
    /** Says whether it was kept. Null forgets it. */
    write(name, value) {
      try {
        if (value === null) window[kind].removeItem(place(name));
        else window[kind].setItem(place(name), JSON.stringify(value));
        return true;
      } catch {
        return false;
      }
    },
  };
}

export const tabMemory = memory("sessionStorage");
export const deviceMemory = memory("localStorage");
