// Panning, zooming and tapping a plan, by mouse and by touch.

/** @typedef {import("./plan.js").Plan} Plan */

const [leastScale, greatestScale] = [0.001, 1000]; // pixels a metre

/**
 * @param {Plan} plan
 * @param {number} factor
 * @param {number} [x] the pixel that stays in place
 * @param {number} [y]
 */
export function zoom(plan, factor, x = plan.view.width / 2, y = plan.view.height / 2) {
  const { view } = plan;
  const scale = Math.min(Math.max(view.scale * factor, leastScale), greatestScale);
  view.x += (x - view.width / 2) * (1 / view.scale - 1 / scale);
  view.y -= (y - view.height / 2) * (1 / view.scale - 1 / scale);
  view.scale = scale;
  plan.fitting = false;
  plan.redraw();
}

/** @param {Plan} plan */
export function makeMovable(plan) {
  const { canvas, view } = plan;
  /** @type {Map<number, {x: number, y: number}>} */
  const pointers = new Map();

  /** @returns {{x: number, y: number, spread: number}} the middle of the fingers, and how far apart they are */
  function grip() {
    const [a, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
  }

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
  };
  canvas.onpointermove = (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    const after = grip();
    view.x -= (after.x - before.x) / view.scale;
    view.y += (after.y - before.y) / view.scale;
    zoom(plan, before.spread ? after.spread / before.spread : 1, after.x, after.y);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(plan, event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
  }, { passive: false });
}

/**
 * @param {Plan} plan
 * @param {(x: number, y: number) => void} tapped gets the pixel of a press that was no drag
 */
export function onTap({ canvas }, tapped) {
  let pressed = { x: 0, y: 0 };
  canvas.addEventListener("pointerdown", (event) => (pressed = { x: event.offsetX, y: event.offsetY }));
  canvas.addEventListener("click", ({ offsetX: x, offsetY: y }) => Math.hypot(x - pressed.x, y - pressed.y) < 6 && tapped(x, y));
}
