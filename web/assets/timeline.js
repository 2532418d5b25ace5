// Speed and quality over the time of an exam, with its items, its deductions and a time axis. Where there are no points, it shows a gap.

import { drawPin } from "./annotate.js";
import { colour, freshContext } from "./dom.js";
import { qualityTone } from "./draw.js";
import { timeOfDay } from "./text.js";

const bandHeight = 6, axisHeight = 16, itemHeight = 15;

/**
 * @typedef {import("./track.js").Point} Point
 * @typedef {{context: CanvasRenderingContext2D, width: number, floor: number, start: number, end: number, columnOf: (time: number) => number}} Chart
 */

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./evidence.js").Evidence} evidence
 * @param {import("./appeal.js").Deduction[]} deductions
 */
export function showTimeline(canvas, { track: { points }, measures }, deductions) {
  if (!points.length) return;
  const [start, end] = [points[0].time, points[points.length - 1].time];
  new ResizeObserver(() => {
    const { clientWidth: width, clientHeight: height } = canvas;
    /** @type {Chart} */
    const chart = {
      context: freshContext(canvas), width, floor: height - axisHeight - bandHeight, start, end,
      columnOf: (time) => Math.max(0, Math.min(Math.floor(((time - start) / (end - start || 1)) * width), width - 1)),
    };
    if (!width) return;
    drawSpeed(chart, points);
    drawItems(chart, measures?.items ?? []);
    drawAxis(chart);
    for (const { time, number } of deductions) drawPin(chart.context, chart.columnOf(time), chart.floor + bandHeight, number);
  }).observe(canvas);
}

/**
 * One column of pixels shows the highest speed and the worst quality of its time.
 * @param {Chart} chart
 * @param {Point[]} points
 */
function drawSpeed({ context, width, floor, columnOf }, points) {
  const worstLast = ["rtk_fixed", "rtk_float", "single", "bad"];
  const columns = Array.from({ length: width }, () => ({ speed: 0, reversing: false, worst: 0 }));
  points.forEach((point, i) => {
    const lost = Number.isNaN(point.x) || (i > 0 && !point.joined);
    for (let x = columnOf(points[i - 1]?.time ?? point.time); x <= columnOf(point.time); x++) {
      const column = columns[x];
      column.worst = Math.max(column.worst, worstLast.indexOf(lost ? "bad" : qualityTone(point.quality)));
      if (!lost && (point.speed ?? 0) > column.speed) Object.assign(column, { speed: point.speed, reversing: point.reversing });
    }
  });

  const top = Math.max(10, Math.ceil(Math.max(...columns.map((c) => c.speed)) / 10) * 10);
  const tones = Object.fromEntries([...worstLast, "reverse", "accent"].map((name) => [name, colour(name)]));
  columns.forEach(({ speed, reversing, worst }, x) => {
    context.globalAlpha = 0.4;
    context.fillStyle = tones[reversing ? "reverse" : "accent"];
    context.fillRect(x, floor, 1, (-speed / top) * (floor - itemHeight));
    context.globalAlpha = 1;
    context.fillStyle = tones[worstLast[worst]];
    context.fillRect(x, floor, 1, bandHeight);
  });
  context.fillStyle = colour("quiet");
  context.fillText(`${top} km/h`, 4, itemHeight + 11);
}

/**
 * @param {Chart} chart
 * @param {import("./evidence.js").Item[]} items
 */
function drawItems({ context, columnOf }, items) {
  for (const { start, duration_s, label, code } of items) {
    const left = columnOf(Date.parse(start)), span = Math.max(2, columnOf(Date.parse(start) + (duration_s ?? 0) * 1000) - left);
    const box = new Path2D(`M${left} 0 h${span} v${itemHeight} h${-span} z`);
    context.save();
    context.fillStyle = colour("accent");
    context.fill(box);
    context.clip(box);
    context.fillStyle = "#fff";
    context.fillText(label || code, left + 3, itemHeight - 3);
    context.restore();
  }
}

/** @param {Chart} chart */
function drawAxis({ context, width, floor, start, end, columnOf }) {
  const labelWidth = 75, leastMs = ((end - start) * labelWidth) / width;
  const stepMs = 1000 * ([1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600].find((s) => s * 1000 >= leastMs) ?? 3600 * Math.ceil(leastMs / 3_600_000));
  context.fillStyle = colour("quiet");
  for (let time = Math.ceil(start / stepMs) * stepMs; time <= end; time += stepMs) {
    const x = columnOf(time);
    context.fillRect(x, floor + bandHeight, 1, axisHeight);
    if (x < width - 55) context.fillText(timeOfDay(time), x + 3, floor + bandHeight + axisHeight - 3);
  }
}
