// Speed and quality over the time of an exam. Where there are no points, it shows a gap.

import { colour, freshContext } from "./dom.js";
import { qualityTone } from "./draw.js";

const bandHeight = 9;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./track.js").Point[]} points
 * @param {number} start ms since 1970
 * @param {number} end
 * @param {number[]} marks their times
 */
export function drawTimeline(canvas, points, start, end, marks) {
  const context = freshContext(canvas);
  const { clientWidth: width, clientHeight: height } = canvas;
  const floor = height - bandHeight;
  /** @type {(time: number) => number} */
  const columnOf = (time) => Math.min(Math.floor(((time - start) / (end - start || 1)) * width), width - 1);

  // One column of pixels shows the highest speed and the worst quality of its time.
  const worstLast = ["rtk_fixed", "rtk_float", "single", "bad"];
  const columns = Array.from({ length: width }, () => ({ speed: 0, reversing: false, worst: 0 }));
  points.forEach((point, i) => {
    const lost = Number.isNaN(point.x) || (i > 0 && !point.joined);
    for (let x = columnOf(points[i - 1]?.time ?? point.time); x <= columnOf(point.time) && x >= 0; x++) {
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
    context.fillRect(x, floor, 1, (-speed / top) * floor);
    context.globalAlpha = 1;
    context.fillStyle = tones[worstLast[worst]];
    if (points.length) context.fillRect(x, floor, 1, bandHeight);
  });
  context.fillStyle = colour("ink");
  for (const time of marks) context.fill(new Path2D(`M${columnOf(time)} ${floor} l-4 -8 h8 z`));
  context.fillStyle = colour("quiet");
  context.fillText(`${top} km/h`, 4, 12);
}
