// Background tiles from the address that the operator has set.

import { el } from "../dom.js";
import { WORLD_M } from "./geometry.js";

const TILE_PX = 256;
const MAX_ZOOM = 19;

export function tileLayer(template, projection) {
  const node = el("div", { class: "plan-tiles", "aria-hidden": true });
  let shown = new Map();

  function draw(camera) {
    const zoom = Math.max(0, Math.min(MAX_ZOOM, Math.round(Math.log2((camera.scale * WORLD_M) / TILE_PX))));
    const [across, tileM] = [2 ** zoom, WORLD_M / 2 ** zoom];
    const indexOf = (point) =>
      point.map((at, axis) => Math.floor((at + projection.origin[axis]) / tileM + across / 2));
    const cornerOf = (...index) =>
      camera
        .toScreen(index.map((at, axis) => (at - across / 2) * tileM - projection.origin[axis]))
        .map(Math.round);
    const [west, north] = indexOf(camera.toSheet([0, 0]));
    const [east, south] = indexOf(camera.toSheet([camera.width, camera.height]));

    const wanted = new Map();
    for (let row = Math.max(north, 0); row <= Math.min(south, across - 1); row++) {
      for (let column = west; column <= east; column++) {
        const key = `${zoom}/${column}/${row}`;
        const image = shown.get(key) ?? load(zoom, ((column % across) + across) % across, row);
        const [[left, top], [right, bottom]] = [cornerOf(column, row), cornerOf(column + 1, row + 1)];
        image.style.translate = `${left}px ${top}px`;
        [image.width, image.height] = [right - left, bottom - top];
        wanted.set(key, image);
      }
    }
    for (const [key, image] of shown) if (!wanted.has(key)) image.remove();
    shown = wanted;
  }

  function load(zoom, column, row) {
    const src = template.replaceAll("{z}", zoom).replaceAll("{x}", column).replaceAll("{y}", row);
    // Public tile servers refuse requests that name no site.
    const image = el("img", { alt: "", referrerpolicy: "strict-origin", src });
    image.addEventListener("error", () => (image.hidden = true));
    return node.appendChild(image);
  }

  return { node, draw };
}
