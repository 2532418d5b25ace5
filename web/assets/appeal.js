// The replay of an exam under appeal: the car at one moment, beside its nearest approach of the seconds before.

import { drawPins, pinAt } from "./annotate.js";
import { carSpan, drawCloseUp, drawSighting } from "./closeup.js";
import { $, element, setText } from "./dom.js";
import { lookBackMs, sightingAt, stretchOf } from "./evidence.js";
import { onTap } from "./gestures.js";
import { drawCar, drawSweep, middleOf } from "./outline.js";
import { exactTime, t } from "./text.js";
import { describeMoment, describeStretch, whyUnmeasured } from "./wording.js";

/**
 * @typedef {import("./evidence.js").Part} Part
 * @typedef {import("./evidence.js").Sighting} Sighting
 * @typedef {{number: number, time: number, part: Part, node: HTMLElement}} Deduction
 */

// Below this many pixels a metre, labels would cover the car.
const labelledScale = 18;

export class Appeal {
  /** @type {import("./evidence.js").Approach | null} one that was chosen from the list, which need not be to the nearest line */
  #chosen = null;
  /** @type {import("./track.js").Point | null} */
  #point = null;
  /** @type {Sighting | null} */
  #before = null;
  /** The time that was last gone to. While it is shown, the plan also has the car at its nearest before. */
  #wentTo = NaN;

  /**
   * @param {import("./plan.js").Plan} plan
   * @param {import("./replay.js").Replay} replay
   * @param {import("./evidence.js").Evidence} evidence
   * @param {Deduction[]} deductions
   */
  constructor(plan, replay, evidence, deductions) {
    this.plan = plan;
    this.replay = replay;
    this.evidence = evidence;
    this.isMeasured = !whyUnmeasured(evidence);
    // A deduction in a gap has no place, and so no pin.
    this.pins = deductions.flatMap(({ number, time }) => {
      const point = evidence.track.pointAt(time);
      return point && !Number.isNaN(point.x) ? [{ x: point.x, y: point.y, number }] : [];
    });

    const { model, track } = evidence;
    plan.beneath.push((context, view) => model && $("#sweep").checked && drawSweep(context, view, track.points, model));
    plan.above.push((context, view) => this.#annotate(context, view));
    onTap(plan, (x, y) => {
      const pin = $("#ruler").ariaPressed === "true" ? undefined : pinAt(plan.view, this.pins, x, y);
      if (pin) deductions[pin.number - 1].node.click();
    });
    $("#sweep").disabled = !model;
    $("#sweep").checked &&= !!model;
    $("#sweep").onchange = () => plan.redraw();
    $("#part").disabled = !this.isMeasured;
    $("#part").onchange = () => this.#update();
    $("#before").onclick = () => this.#before && this.goTo(this.#before.point.time);
    addEventListener("afterprint", () => this.#update());
    $("#callouts").hidden = !this.isMeasured;
    addEventListener("resize", () => {
      $("#callouts").style.minHeight = "";
      this.#update();
    });
    replay.follow(() => this.#update());
    const kept = Number(location.hash.slice(1));
    if (kept) this.goTo(kept, deductions.find(({ time }) => time === kept)?.part);
  }

  /**
   * Goes to a moment and its place, near enough to see the car's outline.
   * @param {number} time
   * @param {Part} [part] that the close-ups show
   */
  goTo(time, part) {
    if (part) $("#part").value = part;
    const { track, model } = this.evidence, point = track.pointAt(time) ?? track.points.findLast((p) => p.time <= time && !Number.isNaN(p.x));
    this.replay.jumpTo(time);
    if (point && !Number.isNaN(point.x)) this.plan.lookAt([middleOf(model, point)], carSpan(model));
    this.#wentTo = time;
    keepInAddress(time);
    bringIntoView();
  }

  /** @param {import("./evidence.js").Approach} approach */
  showApproach(approach) {
    this.#chosen = approach;
    this.goTo(Date.parse(approach.at), approach.part);
  }

  /**
   * Goes to the start of an item, and shows all of its ground.
   * @param {number} from
   * @param {number} to
   */
  showStretch(from, to) {
    const { track, model } = this.evidence;
    this.replay.jumpTo(from);
    this.plan.lookAt(track.points.slice(track.indexAt(from), track.indexAt(to) + 1), carSpan(model));
    bringIntoView();
  }

  #update() {
    const { evidence, replay, plan } = this, chosen = this.#chosen, { model } = evidence;
    if (!this.isMeasured) return;
    let { point } = replay;
    if (point?.moment && chosen && point.time === Date.parse(chosen.at)) {
      point = { ...point, moment: { ...point.moment, [chosen.part]: { ...chosen, crossing: chosen.crossed } } };
    } else {
      this.#chosen = null;
    }
    /** @type {Part} */
    const part = $("#part").value;
    const stretch = stretchOf(evidence, replay.time - lookBackMs, replay.time), before = stretch[part];
    [this.#point, this.#before] = [point, before];

    setText($("#now time"), exactTime(point?.time ?? replay.time));
    $("#now .figures").replaceChildren(...describeMoment(evidence, point));
    $("#before .figures").replaceChildren(...describeStretch(evidence, stretch));
    // The callouts grow for a remark, and never shrink again, or the plan would jump all through a replay.
    $("#callouts").style.minHeight = `${$("#callouts").offsetHeight}px`;
    drawCloseUp($("#now canvas"), plan, point && { point, model }, sightingAt(point, part));
    drawCloseUp($("#before canvas"), plan, before && { point: before.point, model }, before);
    plan.repaint();
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {import("./draw.js").View} view
   */
  #annotate(context, view) {
    const now = sightingAt(this.#point, $("#part").value), before = this.#before;
    drawPins(context, view, this.pins);
    if (view.scale < labelledScale) return;
    const isElsewhere = before && (!now || Math.hypot(before.point.x - now.point.x, before.point.y - now.point.y) * view.scale > 50);
    if (before && isElsewhere && this.#wentTo === this.replay.time) {
      drawCar(context, view, { point: before.point, model: this.evidence.model, faded: true, tone: "quiet" });
      drawSighting(context, view, before, now);
    }
    if (now) drawSighting(context, view, now);
  }
}

/**
 * A reload, the other language and a copied address then show the same moment.
 * @param {number} time
 */
function keepInAddress(time) {
  history.replaceState(null, "", `#${time}`);
  $("#language").hash = location.hash;
}

/** On a narrow screen the lists stand below the plan. */
function bringIntoView() {
  $(".stage").scrollIntoView({ block: "nearest" });
}

/** @returns {Deduction[]} those on the page. A label that speaks of a wheel decides only which close-up comes first. */
export function listedDeductions() {
  return [...document.querySelectorAll("#marks [data-kind=deduction]")].map((each, i) => {
    const node = /** @type {HTMLElement} */ (each), isOfWheel = /轮|wheel|tyre|tire/i.test(node.textContent);
    node.querySelector("time")?.after(element("span", { className: "pin", ariaLabel: t("pin", i + 1) }, String(i + 1)));
    return { number: i + 1, time: Number(node.dataset.at), part: isOfWheel ? "wheel" : "body", node };
  });
}
