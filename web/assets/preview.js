// The pictures of a car model and of a site that are about to be saved.

import { drawDimension, writeLabel } from "./annotate.js";
import { colour, freshContext } from "./dom.js";
import { drawFrame, drawSite, fittedView, placeSite, screenX, screenY } from "./draw.js";
import { drawCar, extent, placer } from "./outline.js";
import { t } from "./text.js";
import { Projection } from "./track.js";

// More labels than these would cover each other.
const mostPoints = 40, mostLines = 30;

/**
 * Draws the car from above with its nose to the right, its points' numbers, and its length and width.
 * @param {HTMLCanvasElement} canvas
 * @param {import("./outline.js").Model} model
 */
export function drawModelPreview(canvas, model) {
  const context = freshContext(canvas), { clientWidth: width, clientHeight: height } = canvas;
  const point = { time: 0, x: 0, y: 0, heading: 90 - model.heading_offset_deg, speed: null, quality: "", joined: false, reversing: false };
  const [[left, right], [rear, front]] = [extent(model, 0), extent(model, 1)], place = placer(model, point);
  const scale = Math.min((width - 130) / (front - rear), (height - 80) / (right - left)), margin = 30 / scale;
  const view = { ...place([(left + right) / 2 + 8 / scale, (rear + front) / 2 + 25 / scale]), width, height, scale };
  drawCar(context, view, { point, model });

  /** @type {(from: number[], to: number[], metres: number) => void} */
  const dimension = (from, to, metres) => drawDimension(context, view, { from: place(from), to: place(to), label: `${metres.toFixed(2)} m`, tone: "ink" });
  dimension([right + margin, rear], [right + margin, front], front - rear);
  dimension([left, front + 2 * margin], [right, front + 2 * margin], right - left);
  context.fillStyle = colour("quiet");
  writeLabel(context, t("model.antenna"), screenX(view, 0), screenY(view, 0) + 13);
  context.font = "10px system-ui, sans-serif";
  const points = [...model.body, ...model.wheels];
  points.slice(0, points.length > mostPoints ? 0 : mostPoints).forEach(([across, along], i) => {
    const isWheel = i >= model.body.length, outward = Math.atan2(across / (right - left), (along - (rear + front) / 2) / (front - rear));
    const { x, y } = place(isWheel ? [across, along - 12 / scale] : [across + (10 * Math.sin(outward)) / scale, along + (10 * Math.cos(outward)) / scale]);
    writeLabel(context, String(i + 1), screenX(view, x), screenY(view, y));
  });
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./draw.js").SiteLine[]} lines
 */
export function drawSitePreview(canvas, lines) {
  const context = freshContext(canvas), placed = placeSite(lines, new Projection());
  const view = fittedView(placed.flatMap((line) => line.places), canvas.clientWidth, canvas.clientHeight, 1);
  drawFrame(context, view);
  drawSite(context, view, placed);
  context.fillStyle = colour("ink");
  context.font = "11px system-ui, sans-serif";
  /** @type {{x: number, y: number, half: number}[]} */
  const written = [];
  lines.slice(0, mostLines).forEach(({ name }, i) => {
    const { places } = placed[i], [a, b] = places.slice(Math.floor(places.length / 2) - 1);
    const label = { x: screenX(view, (a.x + b.x) / 2), y: screenY(view, (a.y + b.y) / 2), half: context.measureText(name).width / 2 };
    if (written.some(({ x, y, half }) => Math.abs(x - label.x) < half + label.half && Math.abs(y - label.y) < 13)) return;
    written.push(label);
    writeLabel(context, name, label.x, label.y);
  });
}
