// What a plan is drawn from.

import { colour } from "./dom.js";
import { t } from "./text.js";

/**
 * @typedef {{x: number, y: number}} Place metres east and north
 * @typedef {Place & {scale: number, width: number, height: number}} View its centre, and pixels a metre
 * @typedef {{name: string, width: number, points: number[][]}} SiteLine in longitude and latitude; width is that of its paint, or 0
 * @typedef {{width: number, places: Place[]}} PlacedLine
 * @typedef {import("./track.js").Point} Point
 * @typedef {CanvasRenderingContext2D} Context
 */

/** @type {(view: View, x: number) => number} */
export const screenX = (view, x) => view.width / 2 + (x - view.x) * view.scale;
/** @type {(view: View, y: number) => number} */
export const screenY = (view, y) => view.height / 2 - (y - view.y) * view.scale;

/**
 * @param {Place[]} places those with no fix are passed over
 * @param {number} width in pixels
 * @param {number} height
 * @param {number} marginM of ground, on both sides together
 * @param {number} [smallestM]
 * @returns {View} that holds them all
 */
export function fittedView(places, width, height, marginM, smallestM = 0) {
  let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const { x, y } of places) {
    if (x < west) west = x;
    if (x > east) east = x;
    if (y < south) south = y;
    if (y > north) north = y;
  }
  if (west > east) west = east = south = north = 0;
  /** @type {(pixels: number, metres: number) => number} */
  const scaleFor = (pixels, metres) => Math.max(pixels - Math.min(70, pixels / 6), 20) / Math.max(metres + marginM, smallestM);
  return { x: (west + east) / 2, y: (south + north) / 2, width, height, scale: Math.min(scaleFor(width, east - west), scaleFor(height, north - south)) };
}

/** @type {(lines: SiteLine[], projection: import("./track.js").Projection) => PlacedLine[]} */
export const placeSite = (lines, projection) =>
  lines.map(({ width, points }) => ({ width, places: points.map(([longitude, latitude]) => projection.project(latitude, longitude)) }));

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
 * Draws paint at its true width, with the round ends that it is measured with.
 * @param {Context} context
 * @param {View} view
 * @param {PlacedLine[]} lines
 */
export function drawSite(context, view, lines) {
  /** @type {Map<number, Path2D>} */
  const byWidth = new Map();
  for (const { width, places } of lines) {
    const path = byWidth.get(width) ?? new Path2D();
    byWidth.set(width, path);
    places.forEach(({ x, y }, i) => path[i ? "lineTo" : "moveTo"](screenX(view, x), screenY(view, y)));
  }
  context.strokeStyle = colour("site");
  for (const [width, path] of byWidth) {
    context.lineWidth = Math.max(1.5, width * view.scale);
    context.stroke(path);
  }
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
 * Draws where a car has been outside this exam: thin and dashed, so that nobody takes it for the recording.
 * @param {Context} context
 * @param {View} view
 * @param {import("./track.js").Point[]} points
 * @param {string} [tone]
 */
export function drawTrail(context, view, points, tone = "trail") {
  const path = new Path2D();
  for (const { x, y, joined } of points) path[joined ? "lineTo" : "moveTo"](screenX(view, x), screenY(view, y));
  context.strokeStyle = colour(tone);
  context.lineWidth = 1.5;
  context.setLineDash([6, 6]);
  context.stroke(path);
  context.setLineDash([]);
}
