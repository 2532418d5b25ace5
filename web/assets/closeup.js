// A close look at the car by a line, on the page and on paper.

import { drawDimension } from "./annotate.js";
import { freshContext } from "./dom.js";
import { drawSite } from "./draw.js";
import { drawCar, extent, middleOf } from "./outline.js";
import { dimensionLabel } from "./wording.js";

/**
 * @typedef {import("./evidence.js").Sighting} Sighting
 * @typedef {import("./draw.js").View} View
 * @typedef {import("./draw.js").Place} Place
 */

/** @type {(sighting: Sighting) => Place[]} the dimension line's two ends */
const endsOf = ({ point, clearance }) => [clearance.from, clearance.to].map(([east, north]) => ({ x: point.x + east, y: point.y + north }));

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Sighting} sighting
 * @param {Sighting | null} [other] whose label must not be covered
 */
export function drawSighting(context, view, sighting, other) {
  const [from, to] = endsOf(sighting), { clearance } = sighting, taken = other && endsOf(other)[1];
  const isCrowded = taken && Math.abs(taken.x - to.x) * view.scale < 110 && Math.abs(taken.y - to.y) * view.scale < 30;
  drawDimension(context, view, { from, to, label: isCrowded ? "" : dimensionLabel(clearance), tone: clearance.crossing ? "quiet" : clearance.verdict });
}

/**
 * @param {import("./outline.js").Model | null} model
 * @returns {number} the metres that hold the whole car, whichever way it points, and a little ground
 */
export function carSpan(model) {
  const [rear, front] = model ? extent(model, 1) : [0, 4.6];
  return front - rear + 2.5;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./plan.js").Plan} plan for its site
 * @param {import("./outline.js").Car | null} car
 * @param {Sighting | null} sighting
 * @param {{whole?: boolean, width?: number, height?: number, density?: number}} options whole shows all of the car, and not only the dimension line
 */
export function drawCloseUp(canvas, plan, car, sighting, { whole = false, width = canvas.clientWidth, height = canvas.clientHeight, density } = {}) {
  const context = freshContext(canvas, width, height, density);
  if (!car || Number.isNaN(car.point.x) || !width) return;
  let middle = middleOf(car.model, car.point), span = carSpan(car.model ?? null);
  if (sighting && !whole) {
    const [from, to] = endsOf(sighting);
    middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
    span = Math.max(0.7, 2.2 * Math.abs(sighting.clearance.clearance_m));
  }
  const view = { ...middle, width, height, scale: Math.min(width, height) / span };
  drawSite(context, view, plan.placedSite);
  drawCar(context, view, { ...car, tone: "accent" }); // the orange of reversing would pass for the red of a line that is touched
  if (sighting) drawSighting(context, view, sighting);
}
