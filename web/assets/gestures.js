// Panning, zooming and tapping a plan, by mouse, by touch and by keyboard.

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
  obeyKeys(plan);
}

/**
 * Only Tab gives the plan the focus, so after a click the arrows still step through a replay.
 * @param {Plan} plan
 */
function obeyKeys(plan) {
  const { canvas, view } = plan;
  /** @type {Record<string, number[]>} pixels east and north, and a factor */
  const moves = { ArrowLeft: [-1, 0, 1], ArrowRight: [1, 0, 1], ArrowUp: [0, 1, 1], ArrowDown: [0, -1, 1], "+": [0, 0, 1.6], "=": [0, 0, 1.6], "-": [0, 0, 1 / 1.6] };
  canvas.addEventListener("mousedown", (event) => {
    event.preventDefault();
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  });
  canvas.addEventListener("keydown", (event) => {
    const move = moves[event.key], pixels = event.shiftKey ? 2 : 30;
    if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    view.x += (move[0] * pixels) / view.scale;
    view.y += (move[1] * pixels) / view.scale;
    zoom(plan, move[2]);
  });
}

/**
 * @param {Plan} plan
 * @param {(x: number, y: number) => void} tapped gets the pixel of a press that was no drag, or of the middle for Enter
 */
export function onTap({ canvas }, tapped) {
  let pressed = { x: 0, y: 0 };
  canvas.addEventListener("pointerdown", (event) => (pressed = { x: event.offsetX, y: event.offsetY }));
  canvas.addEventListener("click", ({ offsetX: x, offsetY: y }) => Math.hypot(x - pressed.x, y - pressed.y) < 6 && tapped(x, y));
  canvas.addEventListener("keydown", ({ key }) => key === "Enter" && tapped(canvas.clientWidth / 2, canvas.clientHeight / 2));
}
