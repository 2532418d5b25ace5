// Another attempt of the same candidate, laid over this one.

import { attempt } from "./api.js";
import { $ } from "./dom.js";
import { drawTrail } from "./draw.js";
import { loadEvidence } from "./evidence.js";
import { drawCar } from "./outline.js";

/** @typedef {import("./evidence.js").Evidence} Evidence */

/**
 * @param {import("./plan.js").Plan} plan
 * @param {import("./replay.js").Replay} replay
 * @param {Evidence} own
 */
export function offerOtherAttempts(plan, replay, own) {
  const choice = $("#other");
  if (!choice) return;
  /** @type {Evidence | null} */
  let other = null;

  /** @param {Evidence | null} evidence */
  function lay(evidence) {
    other = evidence;
    plan.alsoFits = other?.track.points ?? [];
    $(".legend .other").hidden = !other;
    plan.redraw();
  }

  choice.value = ""; // a reload keeps the choice, and not the track
  choice.onchange = async () => {
    const id = choice.value;
    lay(null);
    if (!id) return;
    const loading = loadEvidence(id, plan.projection, false);
    const loaded = await loading.catch(() => null);
    if (choice.value !== id) return;
    if (loaded) return lay(loaded);
    choice.value = "";
    attempt(() => loading); // which says why
  };
  plan.beneath.push((context, view) => other && drawTrail(context, view, other.track.points, "other"));
  plan.above.unshift((context, view) => {
    const point = other?.track.pointAt(sameMoment(own, other, replay.time));
    if (other && point) drawCar(context, view, { point, model: other.model, tone: "other" });
  });
}

/**
 * @param {Evidence} own
 * @param {Evidence} other
 * @param {number} time in this attempt
 * @returns {number} the time in the other that is as long after the start of the same item, or else after its own start
 */
function sameMoment(own, other, time) {
  const item = own.measures?.items.findLast((each) => Date.parse(each.start) <= time);
  const twin = other.measures?.items.find((each) => each.code === item?.code && each.label === item.label);
  if (item && twin) return time - Date.parse(item.start) + Date.parse(twin.start);
  return time - (own.track.points[0]?.time ?? 0) + (other.track.points[0]?.time ?? 0);
}
