// The car on a plan: its measured outline and wheels, or a guess that looks like one.

import { colour } from "./dom.js";
import { screenX, screenY } from "./draw.js";
import { radians } from "./track.js";

/**
 * @typedef {import("./draw.js").View} View
 * @typedef {import("./draw.js").Place} Place
 * @typedef {import("./track.js").Point} Point
 * @typedef {{name: string, antenna_height_m: number | null, heading_offset_deg: number, body: number[][], wheels: number[][]}} Model
 * @typedef {{point: Point, model?: Model | null, label?: string, faded?: boolean, tone?: string}} Car with no model, its outline is a guess
 */

/** @type {Model} A usual exam saloon. Nothing is ever measured from it. */
const guess = {
  name: "", antenna_height_m: 0, heading_offset_deg: 0, wheels: [],
  body: [[-0.45, 3.1], [0.45, 3.1], [0.9, 2.6], [0.9, -1.3], [0.7, -1.5], [-0.7, -1.5], [-0.9, -1.3], [-0.9, 2.6]],
};

/** @type {(model: Model, axis: number) => number[]} */
export const extent = ({ body }, axis) => [Math.min(...body.map((p) => p[axis])), Math.max(...body.map((p) => p[axis]))];

/**
 * The twin of antennaHeight in internal/measure.
 * @param {Model} model
 * @returns {number}
 */
function antennaHeight(model) {
  if (model.antenna_height_m !== null) return model.antenna_height_m;
  const [rear, front] = extent(model, 1);
  return front - rear <= 6 ? 1.5 : 3;
}

/**
 * The twin of car.place in internal/measure.
 * @param {Model} model
 * @param {Point} point which has a heading
 * @returns {(onCar: number[]) => Place} where a point of the model meets the ground
 */
export function placer(model, point) {
  const offset = model.heading_offset_deg * radians, heading = (point.heading ?? 0) * radians, pitch = (point.moment?.pitch ?? 0) * radians;
  const lean = antennaHeight(model) * Math.sin(pitch);
  return ([right, forward]) => {
    const across = right * Math.cos(offset) + forward * Math.sin(offset);
    const along = (forward * Math.cos(offset) - right * Math.sin(offset)) * Math.cos(pitch) + lean;
    return { x: point.x + across * Math.cos(heading) + along * Math.sin(heading), y: point.y - across * Math.sin(heading) + along * Math.cos(heading) };
  };
}

/**
 * @param {Model | null | undefined} model
 * @param {Point} point
 * @returns {Place} the middle of the car
 */
export function middleOf(model, point) {
  if (point.heading === null) return point;
  const [rear, front] = extent(model ?? guess, 1);
  return placer(model ?? guess, point)([0, (rear + front) / 2]);
}

/**
 * @param {View} view
 * @param {Place[]} corners
 * @returns {Path2D}
 */
function polygon(view, corners) {
  const path = new Path2D();
  for (const { x, y } of corners) path.lineTo(screenX(view, x), screenY(view, y));
  path.closePath();
  return path;
}

/**
 * Draws the outline to scale, an arrow where that would be too small, or a dot with no heading.
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Car} car
 */
export function drawCar(context, view, car) {
  const { point, label, faded, tone } = car;
  if (Number.isNaN(point.x)) return;
  const [x, y] = [screenX(view, point.x), screenY(view, point.y)], away = Math.max(12, 1.8 * view.scale);
  context.save();
  context.globalAlpha = faded ? 0.35 : 1;
  context.fillStyle = colour("ink");
  context.font = "bold 13px system-ui, sans-serif";
  context.fillText(label ?? "", x + away, y - away);
  context.fillStyle = context.strokeStyle = colour(tone ?? (point.reversing ? "reverse" : "accent"));
  if (point.heading !== null && view.scale > 3.3) {
    drawOutline(context, view, car);
  } else {
    context.translate(x, y);
    context.rotate(((point.heading ?? 0) + (car.model?.heading_offset_deg ?? 0)) * radians);
    context.fill(new Path2D(point.heading === null ? "M-6 0 a6 6 0 1 0 12 0 a6 6 0 1 0 -12 0" : "M0 -12 l8 20 l-8 -5 l-8 5 z"));
  }
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Car} car
 */
function drawOutline(context, view, { point, model }) {
  const shape = model ?? guess, place = placer(shape, point), front = extent(shape, 1)[1];
  const body = polygon(view, shape.body.map(place));
  context.lineWidth = 1.5;
  context.setLineDash(model ? [] : [4, 4]);
  context.stroke(body);
  context.setLineDash([]);
  context.fill(polygon(view, [[0, front - 0.35], [0.3, front - 0.85], [-0.3, front - 0.85]].map(place)));
  context.fillRect(screenX(view, point.x) - 2, screenY(view, point.y) - 2, 4, 4);
  // Only the point where a tyre meets the ground is surveyed, so no tyre is drawn round it.
  const wheels = new Path2D(), radius = Math.min(Math.max(0.06 * view.scale, 1.5), 4);
  for (const { x, y } of shape.wheels.map(place)) {
    wheels.moveTo(screenX(view, x), screenY(view, y));
    wheels.arc(screenX(view, x), screenY(view, y), radius, 0, 2 * Math.PI);
  }
  context.globalAlpha *= 0.14;
  context.fill(body);
  context.globalAlpha /= 0.14;
  context.fillStyle = colour("ink");
  context.fill(wheels);
}

/**
 * Shades the ground that the body covered at the recorded points, and dots where the wheels were. Nothing is filled in between them.
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Point[]} points
 * @param {Model} model
 */
export function drawSweep(context, view, points, model) {
  const reach = Math.max(...model.body.map((p) => Math.hypot(p[0], p[1]))) + 1;
  const seen = new Set(), wheels = new Path2D();
  context.fillStyle = colour("swept");
  for (const point of points) {
    const isInView = Math.abs(point.x - view.x) < view.width / 2 / view.scale + reach && Math.abs(point.y - view.y) < view.height / 2 / view.scale + reach;
    if (!isInView || point.heading === null) continue;
    // Two outlines within a few pixels of each other look alike.
    const cell = [point.x, point.y, point.heading * radians * reach].map((metres) => Math.round((metres * view.scale) / 3)).join();
    if (seen.has(cell)) continue;
    seen.add(cell);
    const place = placer(model, point);
    context.fill(polygon(view, model.body.map(place)));
    if (view.scale > 20) for (const { x, y } of model.wheels.map(place)) wheels.rect(screenX(view, x) - 0.75, screenY(view, y) - 0.75, 1.5, 1.5);
  }
  context.fillStyle = colour("swept-wheels");
  context.fill(wheels);
}
