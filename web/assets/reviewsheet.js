// What the printed review sheet has beyond the page: the whole plan, and each deduction with its close-ups.

import { drawPins } from "./annotate.js";
import { drawCloseUp } from "./closeup.js";
import { $, element, freshContext, setText } from "./dom.js";
import { drawFrame, drawSite, drawTrack, fittedView } from "./draw.js";
import { lookBackMs, sightingAt, stretchOf } from "./evidence.js";
import { exactTime, t } from "./text.js";
import { describeMoment, describeStretch, remark, whyUnmeasured } from "./wording.js";

/** @typedef {import("./appeal.js").Appeal} Appeal */

// As many findings as reviewsheet.css leaves on paper.
const printedFindings = 12;
// Later deductions keep their figures. Their pictures would take more memory than a small computer has.
const mostPictured = 40;
const picture = { width: 180, height: 125, density: 2.5 };

export function countUnprinted() {
  const count = document.querySelectorAll("#findings li").length - printedFindings;
  if (count > 0) setText($("#unprinted"), t("print.omitted", count));
}

/**
 * @param {Appeal} appeal
 * @param {import("./appeal.js").Deduction[]} deductions
 */
export function prepareSheet(appeal, deductions) {
  addEventListener("beforeprint", () => {
    drawOverview(appeal);
    $("#paper-deductions").replaceChildren(...deductions.map((each) => describeDeduction(appeal, each)));
  });
}

/** @param {Appeal} appeal */
function drawOverview({ plan, evidence, pins }) {
  const [width, height] = [340, 170], context = freshContext($("#paper-plan canvas"), width, height, picture.density);
  const view = fittedView(evidence.track.points, width, height, 8);
  drawFrame(context, view);
  drawSite(context, view, plan.placedSite);
  drawTrack(context, view, evidence.track.points);
  drawPins(context, view, pins);
}

/**
 * @param {Appeal} appeal
 * @param {import("./appeal.js").Deduction} deduction
 * @returns {HTMLElement}
 */
function describeDeduction({ plan, evidence, isMeasured }, { number, time, part, node }) {
  const { track, model } = evidence, point = track.pointAt(time);
  const stretch = stretchOf(evidence, time - lookBackMs, time), nearest = stretch[part];

  /** @type {(at: import("./track.js").Point | null | undefined, whole: boolean, caption: string) => HTMLElement | false} */
  function pictured(at, whole, caption) {
    if (!at || Number.isNaN(at.x) || number > mostPictured) return false;
    const canvas = element("canvas", {});
    drawCloseUp(canvas, plan, { point: at, model }, sightingAt(at, part), { ...picture, whole });
    return element("figure", {}, canvas, element("figcaption", {}, caption));
  }

  const words = isMeasured
    ? [element("h4", {}, t("callout.now")), ...describeMoment(evidence, point),
      element("h4", {}, t("callout.before")), ...describeStretch(evidence, stretch)]
    : [remark(whyUnmeasured(evidence))];
  return element("section", { className: "card deduction" },
    element("h3", {}, element("span", { className: "pin" }, String(number)), ` ${exactTime(time)} ${node.querySelector(".what")?.textContent}`),
    pictured(point, true, t(model ? "callout.now" : "legend.guessed")),
    pictured(nearest?.point, false, t("paper.nearest", t(`part.${part}`))),
    element("div", { className: "figures" }, ...words));
}
