// Playing a recorded track. The car stands only where a point puts it: nothing is interpolated.

import { $, setText } from "./dom.js";
import { makeMovable, zoom } from "./gestures.js";
import { duration, t, timeOfDay } from "./text.js";
import { drawTimeline } from "./timeline.js";

/**
 * @param {import("./plan.js").Plan} plan
 * @param {import("./track.js").Track} track
 * @param {number[]} marks their times
 * @returns {(time: number) => void} pauses at that time
 */
export function replay(plan, track, marks) {
  const { points } = track;
  const [start, end] = [points[0]?.time ?? 0, points.at(-1)?.time ?? 0];
  let [now, frame] = [start, 0];

  /** @param {number} time */
  function show(time) {
    now = Math.min(Math.max(time, start), end);
    $("#scrub").value = now - start;
    setText($("#position"), `${duration(now - start)} / ${duration(end - start)}`);
    const i = track.indexAt(now);
    const [point, next] = [points[i], points[i + 1]];
    if (!point) return;
    const inGap = !!next && !next.joined && next.time - point.time > 300 && now > point.time;
    setText($("#readout"), [timeOfDay(now), ...(inGap ? [t("readout.gap")] : describe(point))].join(" · "));
    $("#readout").classList.toggle("poor", inGap || Number.isNaN(point.x));
    keepInView(plan, point);
    plan.showCars([{ point, faded: inGap }]);
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = 0;
    setText($("#play"), t("play"));
  }

  function play() {
    let before = performance.now();
    if (now >= end) now = start;
    setText($("#play"), t("pause"));
    frame = requestAnimationFrame(function step() {
      const at = performance.now();
      show(now + (at - before) * Number($("#speed").value));
      before = at;
      if (now < end) frame = requestAnimationFrame(step);
      else pause();
    });
  }

  $("#play").onclick = () => (frame ? pause() : play());
  $("#scrub").max = end - start;
  $("#scrub").oninput = () => show(start + $("#scrub").valueAsNumber);
  $("#zoom-in").onclick = () => zoom(plan, 1.6);
  $("#zoom-out").onclick = () => zoom(plan, 1 / 1.6);
  $("#fit").onclick = () => {
    plan.fitting = true;
    plan.redraw();
  };
  makeMovable(plan);
  new ResizeObserver(() => drawTimeline($("#timeline"), points, start, end, marks)).observe($("#timeline"));
  show(start);
  return (time) => {
    pause();
    show(time);
  };
}

/**
 * @param {import("./track.js").Point} point
 * @returns {string[]}
 */
function describe({ quality, speed, heading, reversing }) {
  return [
    t(`quality.${quality}`),
    speed === null ? "" : `${speed.toFixed(1)} km/h`,
    heading === null ? "" : `${heading.toFixed(0)}°`,
    reversing ? t("legend.reverse") : "",
  ].filter(Boolean);
}

/**
 * @param {import("./plan.js").Plan} plan
 * @param {import("./track.js").Point} point
 */
function keepInView(plan, { x, y }) {
  const { view } = plan;
  if (plan.fitting || !(Math.abs(x - view.x) * view.scale > view.width / 2 || Math.abs(y - view.y) * view.scale > view.height / 2)) return;
  Object.assign(view, { x, y });
  plan.redraw();
}
