// What a plan is drawn from.

import { colour } from "./dom.js";
import { t } from "./text.js";
import { radians } from "./track.js";

/**
 * @typedef {{x: number, y: number, scale: number, width: number, height: number}} View centre in metres, and pixels a metre
 * @typedef {import("./track.js").Point} Point
 * @typedef {CanvasRenderingContext2D} Context
 */

// A usual exam saloon, in metres from its rear (positioning) antenna.
const body = { front: 3.1, rear: 1.5, halfWidth: 0.9 };

/** @type {(view: View, x: number) => number} */
const screenX = (view, x) => view.width / 2 + (x - view.x) * view.scale;
/** @type {(view: View, y: number) => number} */
const screenY = (view, y) => view.height / 2 - (y - view.y) * view.scale;

/**
 * @param {string} quality
 * @returns {string} the name of its colour
 */
export const qualityTone = (quality) => (quality.startsWith("rtk_") ? quality : "single");

/**
 * Draws the grid, the scale bar and the north arrow.
 * @param {Context} context
 * @param {View} view
 */
export function drawFrame(context, view) {
  const power = 10 ** Math.floor(Math.log10(60 / view.scale));
  const metres = power * ([1, 2, 5].find((n) => n * power * view.scale >= 60) ?? 10);
  const pixels = metres * view.scale;
  const grid = new Path2D();
  for (let x = screenX(view, 0) % pixels; x < view.width; x += pixels) grid.rect(Math.round(x), 0, 1, view.height);
  for (let y = screenY(view, 0) % pixels; y < view.height; y += pixels) grid.rect(0, Math.round(y), view.width, 1);
  context.fillStyle = colour("grid");
  context.fill(grid);

  context.fillStyle = context.strokeStyle = colour("ink");
  context.lineWidth = 1.5;
  context.stroke(new Path2D(`M12 ${view.height - 17} v5 h${pixels} v-5`));
  context.textAlign = "center";
  context.fillText(metres >= 1000 ? `${metres / 1000} km` : `${+metres.toFixed(2)} m`, 12 + pixels / 2, view.height - 18);
  context.fill(new Path2D("M22 10 l7 20 l-7 -5 l-7 5 z"));
  context.fillText(t("north"), 22, 44);
}

/**
 * @param {Context} context
 * @param {View} view
 * @param {{x: number, y: number}[][]} lines
 */
export function drawSite(context, view, lines) {
  context.beginPath();
  for (const line of lines) line.forEach(({ x, y }, i) => context[i ? "lineTo" : "moveTo"](screenX(view, x), screenY(view, y)));
  context.strokeStyle = colour("site");
  context.lineWidth = 1.5;
  context.stroke();
}

/**
 * Colours the line by quality, dashes it in reverse, and rings both ends of a gap.
 * @param {Context} context
 * @param {View} view
 * @param {Point[]} points
 */
export function drawTrack(context, view, points) {
  /** @type {Map<string, Path2D>} */
  const paths = new Map();
  const rings = new Path2D();
  let [penX, penY, penStyle] = [NaN, NaN, ""];
  points.forEach((point, i) => {
    if (Number.isNaN(point.x)) return;
    const x = screenX(view, point.x), y = screenY(view, point.y);
    const endsStretch = !points[i + 1]?.joined;
    if ((!point.joined && i > 0) || (endsStretch && i < points.length - 1)) {
      rings.moveTo(x + 5, y);
      rings.arc(x, y, 5, 0, 2 * Math.PI);
    }
    if (point.joined && i > 0) {
      // Steps under two pixels, or off the screen, would cost time and show nothing.
      if (Math.abs(x - penX) + Math.abs(y - penY) < 2 && !endsStretch) return;
      const hidden = Math.max(x, penX) < 0 || Math.min(x, penX) > view.width || Math.max(y, penY) < 0 || Math.min(y, penY) > view.height;
      const style = hidden ? "" : qualityTone(point.quality) + (point.reversing ? " reverse" : "");
      if (style) {
        const path = paths.get(style) ?? new Path2D();
        paths.set(style, path);
        if (style !== penStyle) path.moveTo(penX, penY);
        path.lineTo(x, y);
      }
      penStyle = style;
    } else {
      penStyle = "";
    }
    penX = x;
    penY = y;
  });

  context.lineWidth = 2.5;
  for (const [style, path] of paths) {
    const [tone, reverse] = style.split(" ");
    context.strokeStyle = colour(tone);
    context.setLineDash(reverse ? [2, 6] : []);
    context.lineWidth = reverse ? 5 : 2.5;
    context.stroke(path);
  }
  context.setLineDash([]);
  context.strokeStyle = colour("bad");
  context.lineWidth = 2;
  context.stroke(rings);
}

/**
 * Draws where a car has been with no exam running: thin, grey and dashed, so that nobody takes it for a recording.
 * @param {Context} context
 * @param {View} view
 * @param {import("./track.js").Point[]} points
 */
export function drawTrail(context, view, points) {
  const path = new Path2D();
  for (const { x, y, joined } of points) path[joined ? "lineTo" : "moveTo"](screenX(view, x), screenY(view, y));
  context.strokeStyle = colour("trail");
  context.lineWidth = 1.5;
  context.setLineDash([6, 6]);
  context.stroke(path);
  context.setLineDash([]);
}

/**
 * Draws the outline to scale, an arrow where that would be too small, or a dot with no heading.
 * @param {Context} context
 * @param {View} view
 * @param {import("./plan.js").Car} car
 */
export function drawCar(context, view, { point, label, faded }) {
  if (Number.isNaN(point.x)) return;
  context.save();
  context.translate(screenX(view, point.x), screenY(view, point.y));
  context.globalAlpha = faded ? 0.35 : 1;
  context.fillStyle = colour("ink");
  context.font = "bold 13px system-ui, sans-serif";
  context.fillText(label ?? "", Math.max(12, 1.8 * view.scale), -Math.max(12, 1.8 * view.scale));
  context.fillStyle = context.strokeStyle = colour(point.reversing ? "reverse" : "accent");
  context.lineWidth = 2;
  context.rotate((point.heading ?? 0) * radians);
  const [front, rear, half] = [body.front, body.rear, body.halfWidth].map((m) => m * view.scale);
  if (point.heading === null) {
    context.fill(new Path2D("M-6 0 a6 6 0 1 0 12 0 a6 6 0 1 0 -12 0"));
  } else if (half < 3) {
    context.fill(new Path2D("M0 -12 l8 20 l-8 -5 l-8 5 z"));
  } else {
    const outline = new Path2D();
    outline.roundRect(-half, -front, 2 * half, front + rear, [half * 0.7, half * 0.7, half * 0.25, half * 0.25]);
    context.stroke(outline);
    context.fill(new Path2D(`M0 ${-front * 0.9} l${half * 0.7} ${half * 1.2} h${-half * 1.4} z M-2 -2 h4 v4 h-4 z`));
    context.globalAlpha *= 0.18;
    context.fill(outline);
  }
  context.restore();
}
