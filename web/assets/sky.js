// The sky plot: the zenith is in the middle and north is up.

import { colour, freshContext } from "./dom.js";
import { t } from "./text.js";
import { radians } from "./track.js";

/**
 * @param {HTMLCanvasElement} canvas hidden while no GSV arrives
 * @param {import("./api.js").Satellite[]} satellites
 */
export function drawSky(canvas, satellites) {
  canvas.hidden = satellites.length === 0;
  if (canvas.hidden) return;
  const context = freshContext(canvas);
  const middle = canvas.clientWidth / 2, horizon = middle * 0.8;
  /** @type {(x: number, y: number, radius: number) => Path2D} */
  const circle = (x, y, radius) => {
    const path = new Path2D();
    path.arc(x, y, radius, 0, 2 * Math.PI);
    return path;
  };
  context.strokeStyle = colour("line");
  for (const share of [1 / 3, 2 / 3, 1]) context.stroke(circle(middle, middle, horizon * share));
  context.font = "10px system-ui, sans-serif";
  context.textAlign = "center";
  context.textBaseline = "middle";
  context.fillStyle = colour("quiet");
  context.fillText(t("north"), middle, 7);
  const roomy = middle > 60;
  for (const { id, elevation, azimuth, snr } of satellites) {
    const radius = horizon * (1 - Math.max(elevation, 0) / 90);
    const x = middle + radius * Math.sin(azimuth * radians), y = middle - radius * Math.cos(azimuth * radians);
    context.fillStyle = colour(!snr ? "site" : snr >= 38 ? "rtk_fixed" : "rtk_float");
    context.fill(circle(x, y, roomy ? 8 : 3));
    context.fillStyle = "#fff";
    if (roomy) context.fillText(String(id), x, y + 0.5);
  }
}
