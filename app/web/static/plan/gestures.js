// Moves the map's camera by wheel, drag, pinch and keys, and leaves the page its scrolling.

const DRAG_PX = 5;
const STEP_PX = 80;
const SCROLL_PAUSE_MS = 400;
export const ZOOM_STEP = 1.7;

/** `tap` and `point` get a position on the screen; `point` gets null when the pointer leaves. */
export function listenForGestures(surface, camera, { tap, point, home, isZoomedIn, signal }) {
  const pointers = new Map();
  let travelledPx = 0;
  let scrolledAt = -Infinity;
  const on = (type, listener) => surface.addEventListener(type, listener, { passive: false });
  const positionOf = (event) => {
    const { left, top } = surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };

  on("pointerdown", (event) => {
    if (event.button) return;
    travelledPx = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, positionOf(event));
    surface.setPointerCapture(event.pointerId);
  });
  on("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return event.pointerType !== "touch" && point(positionOf(event));
    const before = grip(pointers);
    pointers.set(event.pointerId, positionOf(event));
    const after = grip(pointers);
    const [right, down] = [0, 1].map((axis) => after.middle[axis] - before.middle[axis]);
    travelledPx += Math.hypot(right, down);
    if (travelledPx < DRAG_PX) return;
    point(null);
    // One finger that moves up or down is about to scroll the page.
    const isScroll =
      event.pointerType === "touch" && pointers.size === 1 && Math.abs(down) > 2 * Math.abs(right);
    if (!isScroll) camera.pan(right, down);
    if (before.spread && after.spread) camera.zoom(after.spread / before.spread, after.middle);
  });
  on("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelledPx < DRAG_PX) tap(positionOf(event));
  });
  on("pointercancel", (event) => pointers.delete(event.pointerId));
  on("pointerleave", () => point(null));
  on("touchmove", (event) => event.touches.length > 1 && event.cancelable && event.preventDefault());
  on("dblclick", (event) => camera.zoom(ZOOM_STEP, positionOf(event)));

  window.addEventListener("scroll", (event) => (scrolledAt = event.timeStamp), { signal });
  on("wheel", (event) => {
    const isPassing = event.timeStamp - scrolledAt < SCROLL_PAUSE_MS || (event.deltaY > 0 && !isZoomedIn());
    if (isPassing && !event.ctrlKey) return;
    event.preventDefault();
    point(null);
    camera.zoom(wheelFactor(event), positionOf(event));
  });

  const keys = new Map([
    ["ArrowLeft", () => camera.pan(STEP_PX, 0)],
    ["ArrowRight", () => camera.pan(-STEP_PX, 0)],
    ["ArrowUp", () => camera.pan(0, STEP_PX)],
    ["ArrowDown", () => camera.pan(0, -STEP_PX)],
    ["+", () => camera.zoom(ZOOM_STEP)],
    ["=", () => camera.zoom(ZOOM_STEP)],
    ["-", () => camera.zoom(1 / ZOOM_STEP)],
    ["0", home],
    ["Enter", () => tap([camera.width / 2, camera.height / 2], Infinity)],
  ]);
  listenForKeys(surface, keys);
}

/** Runs the action of a key that is pressed on its own. */
export function listenForKeys(node, actions) {
  node.addEventListener("keydown", (event) => {
    if (!actions.has(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions.get(event.key)(event);
  });
}

/** A pinch on a trackpad comes as small steps with Ctrl held. */
export function wheelFactor({ deltaY, deltaMode, ctrlKey }) {
  const pixels = deltaY * (deltaMode ? 30 : 1) * (ctrlKey ? 4 : 1);
  return 2 ** (-Math.max(-150, Math.min(150, pixels)) / 250);
}

function grip(pointers) {
  const [one, other = one] = pointers.values();
  return {
    middle: [(one[0] + other[0]) / 2, (one[1] + other[1]) / 2],
    spread: Math.hypot(one[0] - other[0], one[1] - other[1]),
  };
}
