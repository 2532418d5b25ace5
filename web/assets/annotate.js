// What is written on a plan: dimension lines, and the pins of deductions.

import { colour } from "./dom.js";
import { screenX, screenY } from "./draw.js";

/**
 * @typedef {import("./draw.js").View} View
 * @typedef {import("./draw.js").Place} Place
 * @typedef {Place & {number: number}} Pin
 */

const pinRadius = 10, pinHeight = 20;

/**
 * Draws a line with a tick across each end. Its label stands beyond the second end, or by the middle of a long line.
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {{from: Place, to: Place, label: string, tone: string}} dimension
 */
export function drawDimension(context, view, { from, to, label, tone }) {
  const [x1, y1, x2, y2] = [screenX(view, from.x), screenY(view, from.y), screenX(view, to.x), screenY(view, to.y)];
  const length = Math.hypot(x2 - x1, y2 - y1), [dx, dy] = length ? [(x2 - x1) / length, (y2 - y1) / length] : [1, 0];
  /** @type {(x: number, y: number) => string} */
  const tick = (x, y) => `M${x - 7 * dy} ${y + 7 * dx} L${x + 7 * dy} ${y - 7 * dx}`;
  context.save();
  context.strokeStyle = context.fillStyle = colour(tone);
  context.lineWidth = 2;
  context.lineCap = "butt";
  context.stroke(new Path2D(`M${x1} ${y1} L${x2} ${y2} ${tick(x1, y1)} ${tick(x2, y2)}`));

  context.font = "bold 13px system-ui, sans-serif";
  const half = context.measureText(label).width / 2 + 3, beyond = 6 + Math.abs(dx) * half + Math.abs(dy) * 10;
  let [x, y] = length > 5 * half ? [(x1 + x2) / 2, (y1 + y2) / 2] : [x2 + dx * beyond, y2 + dy * beyond];
  if (x2 >= 0 && x2 <= view.width && y2 >= 0 && y2 <= view.height) {
    [x, y] = [Math.min(Math.max(x, half), view.width - half), Math.min(Math.max(y, 9), view.height - 9)];
  }
  writeLabel(context, label, x, y);
  context.restore();
}

/**
 * Writes in the present colour and font, centred on a pixel, with a white rim so that it can be read over lines.
 * @param {CanvasRenderingContext2D} context
 * @param {string} label
 * @param {number} x
 * @param {number} y
 */
export function writeLabel(context, label, x, y) {
  context.save();
  Object.assign(context, { textAlign: "center", textBaseline: "middle", strokeStyle: "#fff", lineWidth: 4 });
  context.strokeText(label, x, y);
  context.fillText(label, x, y);
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number} x of the pin's tip, in pixels
 * @param {number} y
 * @param {number} number
 */
export function drawPin(context, x, y, number) {
  const pin = new Path2D(`M${x} ${y} l-6 -13 h12 z`);
  pin.moveTo(x, y - pinHeight);
  pin.arc(x, y - pinHeight, pinRadius, 0, 2 * Math.PI);
  context.save();
  context.fillStyle = colour("pin");
  context.fill(pin);
  Object.assign(context, { fillStyle: "#fff", font: "bold 12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  context.fillText(String(number), x, y - pinHeight + 1);
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Pin[]} pins
 */
export function drawPins(context, view, pins) {
  for (const pin of pins) drawPin(context, screenX(view, pin.x), screenY(view, pin.y), pin.number);
}

/**
 * @param {View} view
 * @param {Pin[]} pins
 * @param {number} x a pixel
 * @param {number} y
 * @returns {Pin | undefined} the one on top there
 */
export const pinAt = (view, pins, x, y) =>
  pins.findLast((pin) => Math.hypot(screenX(view, pin.x) - x, screenY(view, pin.y) - pinHeight - y) < 1.6 * pinRadius);
