// Playing a recorded track. The car stands only where a point puts it: nothing is interpolated.

import { $, setText } from "./dom.js";
import { makeMovable, zoom } from "./gestures.js";
import { duration, exactTime, t } from "./text.js";

export class Replay {
  /** The moment that is shown, in ms since 1970. A mark's may lie outside the track. */
  time = 0;
  /** @type {import("./track.js").Point | null} null where the track has none for that moment */
  point = null;

  #index = 0;
  #frame = 0;
  /** @type {(() => void)[]} */
  #followers = [];

  /**
   * @param {import("./plan.js").Plan} plan
   * @param {import("./evidence.js").Evidence} evidence
   */
  constructor(plan, { track, model }) {
    this.plan = plan;
    this.track = track;
    this.model = model;
    this.start = track.points[0]?.time ?? 0;
    this.end = track.points.at(-1)?.time ?? 0;

    $("#play").onclick = () => this.#toggle();
    $("#step-back").onclick = () => this.step(-1);
    $("#step-on").onclick = () => this.step(1);
    $("#scrub").max = this.end - this.start;
    $("#scrub").oninput = () => this.#show(this.start + $("#scrub").valueAsNumber);
    $("#zoom-in").onclick = () => zoom(plan, 1.6);
    $("#zoom-out").onclick = () => zoom(plan, 1 / 1.6);
    $("#fit").onclick = () => {
      plan.fitting = true;
      plan.redraw();
    };
    addEventListener("keydown", (event) => this.#obey(event));
    giveKeysBack();
    makeMovable(plan);
    this.#show(this.start);
  }

  /** @returns {number} how many times as fast as it was driven; 0 while it is paused */
  get speed() {
    return this.#frame ? Number($("#speed").value) : 0;
  }

  /** @param {() => void} follower is called now, and after each change */
  follow(follower) {
    this.#followers.push(follower);
    follower();
  }

  /** @param {number} time */
  jumpTo(time) {
    this.#pause();
    this.#show(time);
  }

  /** @param {number} count of recorded points, negative to go back */
  step(count) {
    const { points } = this.track;
    if (!points.length) return;
    const isPastPoint = !this.point && this.time > points[this.#index].time; // so the one before is the last that was passed
    const index = Math.min(Math.max(this.#index + count + (count < 0 && isPastPoint ? 1 : 0), 0), points.length - 1);
    this.#pause();
    this.#show(points[index].time, index);
  }

  /** @param {KeyboardEvent} event */
  #obey(event) {
    const { target, key, shiftKey } = event, direction = { ArrowLeft: -1, ArrowRight: 1 }[key];
    const isTaken = target instanceof Element && target.closest("input:not(#scrub, [type=checkbox]), select, video[controls], dialog");
    if (isTaken || event.altKey || event.ctrlKey || event.metaKey) return;
    if (direction && shiftKey) this.jumpTo(Math.min(Math.max(this.time + 1000 * direction, this.start), this.end));
    else if (direction) this.step(direction);
    else if (key === " " && (target === document.body || target === $("#scrub"))) this.#toggle();
    else return;
    event.preventDefault();
  }

  /**
   * @param {number} time
   * @param {number} [index] where several points have that time
   */
  #show(time, index) {
    const { track, start, end } = this, within = Math.min(Math.max(time, start), end);
    this.time = time;
    this.#index = index ?? track.indexAt(time);
    this.point = index === undefined ? track.pointAt(time) : track.points[index];
    $("#scrub").value = within - start;
    setText($("#position"), `${duration(within - start)} / ${duration(end - start)}`);
    const shown = track.points[this.#index];
    if (shown) {
      setText($("#readout"), [exactTime(this.point?.time ?? time), ...(this.point ? describe(this.point) : [t("readout.gap")])].join(" · "));
      $("#readout").classList.toggle("poor", !this.point || Number.isNaN(shown.x));
      keepInView(this.plan, shown);
      this.plan.showCars([{ point: shown, model: this.model, faded: !this.point }]);
    }
    for (const follower of this.#followers) follower();
  }

  #pause() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    setText($("#play"), t("play"));
  }

  #toggle() {
    if (this.#frame) return this.jumpTo(this.time);
    let before = performance.now();
    if (this.time >= this.end || this.time < this.start) this.time = this.start;
    const advance = () => {
      const now = performance.now(), time = this.time + (now - before) * this.speed;
      before = now;
      if (time >= this.end) return this.jumpTo(this.end);
      this.#frame = requestAnimationFrame(advance);
      this.#show(time);
    };
    setText($("#play"), t("pause"));
    this.#frame = requestAnimationFrame(advance);
  }
}

/** After a click, the space bar and the arrows must not work that control again. Whoever uses only keys keeps their place. */
function giveKeysBack() {
  let isPointing = false;
  addEventListener("pointerdown", () => (isPointing = true), true);
  addEventListener("keydown", () => (isPointing = false), true);
  for (const [kind, controls] of [["click", ".moments button, .view button, #sweep"], ["change", ".view select"]]) {
    addEventListener(kind, ({ target }) => isPointing && target instanceof Element && target.closest(controls) && $("#scrub").focus({ preventScroll: true }));
  }
}

/**
 * @param {import("./track.js").Point} point
 * @returns {string[]}
 */
function describe({ quality, speed, heading, reversing }) {
  return [
    t(`quality.${quality}`),
    speed === null ? "" : `${speed.toFixed(1)} km/h`,
    heading === null ? "" : `${Math.round(heading) % 360}°`,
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
