// Measures in words. They say where the car was, and never whether a deduction was right.

import { element } from "./dom.js";
import { parts, sightingAt } from "./evidence.js";
import { exactTime, t } from "./text.js";

/**
 * @typedef {import("./evidence.js").Evidence} Evidence
 * @typedef {import("./evidence.js").Clearance} Clearance
 * @typedef {import("./evidence.js").Part} Part
 */

/**
 * @param {number} metres
 * @returns {string} its size in centimetres, with a decimal only where that can decide a verdict
 */
export function centimetres(metres) {
  const size = Math.abs(metres) * 100;
  return size.toFixed(size < 9.95 ? 1 : 0);
}

/** @type {(metres: number) => string} */
const sideAndSize = (metres) => t(metres < 0 ? "measure.over" : "measure.clear", centimetres(metres));

/** @type {(clearance: Clearance) => string} */
export const dimensionLabel = ({ clearance_m, verdict }) => (verdict === "undecided" ? t("measure.undecided") : sideAndSize(clearance_m));

/**
 * @param {Evidence} evidence
 * @param {Part} part
 * @param {Clearance | undefined} clearance
 * @param {number} [time] if the heading above it does not give that
 * @returns {HTMLElement} one part's figure, with the line and the point of the car beneath it
 */
export function figure({ site }, part, clearance, time) {
  /** @type {(...words: (Node | string | false)[]) => HTMLElement} */
  const ofPart = (...words) => element("span", { className: "figure" }, t(`part.${part}`), " ", ...words);
  if (!clearance) return ofPart(element("small", {}, t("measure.no_line")));
  const { clearance_m, uncertainty_m, verdict } = clearance, doubt = `± ${centimetres(uncertainty_m)} cm`;
  const when = time !== undefined && element("span", { className: "when" }, ` · ${exactTime(time)}`);
  const where = element("small", { className: "where" }, `${site?.[clearance.line_index]?.name} · ${t(`spot.${clearance.spot}`, clearance.point)}`);
  // How far a car is from a start line says nothing.
  if (clearance.crossing) return ofPart(element("b", {}, t("measure.crossing")), " ", where);
  const [words, small] = verdict === "undecided"
    ? [t("measure.undecided"), `${clearance_m < 0 ? "−" : "+"}${centimetres(clearance_m)} ${doubt}`] : [sideAndSize(clearance_m), doubt];
  return ofPart(element("b", { className: verdict }, words), " ", element("small", {}, small, when), " ", where, clearance.straddled && remark(t("measure.straddled")));
}

/** @type {(text: string) => HTMLElement} */
export const remark = (text) => element("small", { className: "remark" }, text);

/**
 * @param {Evidence} evidence
 * @returns {string} why no line can be measured, or nothing if one can
 */
export function whyUnmeasured({ measures, model, site }) {
  if (!measures) return t("measure.failed");
  if (measures.model_source === "lost" || measures.site_source === "lost") return t("measure.lost");
  if (!model) return t("measure.no_model");
  return site ? "" : t("measure.no_site");
}

/** @type {(evidence: Evidence) => Part[]} */
const partsOf = ({ model }) => (model?.wheels.length ? parts : ["body"]);

/**
 * @param {Evidence} evidence
 * @param {import("./track.js").Point | null} point null where the track has none
 * @returns {HTMLElement[]}
 */
export function describeMoment(evidence, point) {
  if (!point?.moment) return [remark(t(!point ? "measure.no_point" : Number.isNaN(point.x) ? "measure.no_fix" : "measure.no_heading"))];
  return partsOf(evidence).map((part) => figure(evidence, part, sightingAt(point, part)?.clearance));
}

/**
 * @param {Evidence} evidence
 * @param {import("./evidence.js").Stretch} stretch
 * @returns {HTMLElement[]} the nearest of each part, and all that makes those less than the whole story
 */
export function describeStretch(evidence, stretch) {
  const noticeableMs = 300, isBlank = !stretch.body && stretch.unmeasuredMs > noticeableMs;
  const step = Math.max(...parts.map((part) => stretch[part]?.blindStepM ?? 0));
  const remarks = [
    stretch.unmeasuredMs > noticeableMs && t("measure.unmeasured", (stretch.unmeasuredMs / 1000).toFixed(1)),
    stretch.crossed.length > 0 && t("measure.crossed", stretch.crossed.join(t("comma"))),
    step > 0 && t("measure.between", centimetres(step)),
  ].filter((text) => text !== false);
  return [...(isBlank ? [] : partsOf(evidence).map((part) => figure(evidence, part, stretch[part]?.clearance, stretch[part]?.point.time))), ...remarks.map(remark)];
}

/**
 * @param {import("./evidence.js").Stop} stop
 * @returns {string}
 */
export function describeStop({ duration_s, rollback_m, reversed_m }) {
  const stood = t("stop.stood", duration_s.toFixed(1));
  if (reversed_m) return t("stop.reversed", stood, reversed_m.toFixed(1));
  if (rollback_m === null) return t("stop.unknown", stood);
  return rollback_m ? t("stop.rolled", stood, centimetres(rollback_m)) : stood;
}
