// The figures beside an exam's items and deductions, and its lists of approaches and stops.

import { $, element, setText } from "./dom.js";
import { lookBackMs, stretchOf } from "./evidence.js";
import { t, timeOfDay } from "./text.js";
import { centimetres, describeStop, describeStretch, figure, remark } from "./wording.js";

/**
 * @typedef {import("./appeal.js").Appeal} Appeal
 * @typedef {import("./evidence.js").Approach} Approach
 */

// An hour on a small yard has thousands, which nobody reads in a list.
const mostRows = 300;

/**
 * @param {Appeal} appeal
 * @param {import("./appeal.js").Deduction[]} deductions
 */
export function fillLists(appeal, deductions) {
  const { evidence } = appeal;
  for (const node of document.querySelectorAll(".moments [data-at]")) {
    const button = /** @type {HTMLElement} */ (node);
    button.onclick = () => appeal.goTo(Number(button.dataset.at));
  }
  for (const { node, time, part } of deductions) {
    node.onclick = () => appeal.goTo(time, part);
    if (appeal.isMeasured) addFigures(node, describeStretch(evidence, stretchOf(evidence, time - lookBackMs, time)));
  }
  $(".side").addEventListener("click", markChosen);
  if (!evidence.measures) return;
  const { items, approaches, stops } = evidence.measures, starts = document.querySelectorAll("#marks [data-kind=item_start]");
  items.slice(0, starts.length).forEach((item, i) => describeItem(appeal, item, /** @type {HTMLElement} */ (starts[i])));
  if (appeal.isMeasured) listApproaches(appeal, approaches);
  fill("#stops", stops.length, stops.slice(0, mostRows).map((stop) =>
    row(stop.rollback_m ? "notable" : "", Date.parse(stop.start), () => appeal.goTo(Date.parse(stop.start)), describeStop(stop))));
}

/** @param {Event} event */
function markChosen({ target }) {
  const chosen = target instanceof Element && target.closest(".moments button");
  if (!chosen) return;
  $(".moments [aria-current]")?.removeAttribute("aria-current");
  chosen.ariaCurrent = "true";
}

/**
 * @param {HTMLElement} button
 * @param {HTMLElement[]} figures
 */
function addFigures(button, figures) {
  button.lastElementChild?.append(element("span", { className: "figures" }, ...figures));
}

/**
 * @param {Appeal} appeal
 * @param {import("./evidence.js").Item} item
 * @param {HTMLElement} button
 */
function describeItem(appeal, { start, duration_s }, button) {
  if (duration_s === null) return addFigures(button, [element("small", {}, t("item.no_end"))]);
  const from = Date.parse(start), to = from + duration_s * 1000;
  const stops = (appeal.evidence.measures?.stops ?? []).filter((stop) => Date.parse(stop.start) >= from && Date.parse(stop.start) < to);
  const rollback = Math.max(0, ...stops.map((stop) => stop.rollback_m ?? 0));
  const facts = [t("item.took", duration_s.toFixed(1)), t("item.stops", stops.length), rollback > 0 && t("item.rolled", centimetres(rollback))];
  addFigures(button, [element("small", {}, facts.filter(Boolean).join(" · "))]);
  button.onclick = () => appeal.showStretch(from, to);
}

/**
 * Lists first what is not clear. A line that is driven right across is as a rule meant to be, and comes last.
 * @param {Appeal} appeal
 * @param {Approach[]} approaches
 */
function listApproaches(appeal, approaches) {
  const nearestFirst = approaches.toSorted((a, b) =>
    Number(a.crossed) - Number(b.crossed) || Number(a.verdict === "clear") - Number(b.verdict === "clear") || a.clearance_m - b.clearance_m);
  fill("#approaches", approaches.length, nearestFirst.slice(0, mostRows).map((a) => row(
    a.crossed ? "" : { over: "bad", undecided: "notable" }[a.verdict] ?? "", Date.parse(a.at), () => appeal.showApproach(a),
    figure(appeal.evidence, a.part, { ...a, crossing: a.crossed }),
    a.beside_gap && remark(t("measure.beside_gap")), a.between_points && remark(t("measure.between", centimetres(a.step_m))))));
  /** @type {(verdict: string) => number} */
  const count = (verdict) => approaches.filter((a) => a.verdict === verdict && !a.crossed).length;
  setText($("#approaches summary small"), approaches.length
    ? t("approaches.count", count("over"), count("undecided"), count("clear"), approaches.filter((a) => a.crossed).length) : t("approaches.none"));
}

/**
 * @param {string} className
 * @param {number} time
 * @param {() => void} onclick
 * @param {...(Node | string | false)} words
 * @returns {HTMLElement}
 */
const row = (className, time, onclick, ...words) =>
  element("li", { className }, element("button", { onclick }, element("time", {}, timeOfDay(time)), element("span", {}, ...words)));

/**
 * @param {string} selector
 * @param {number} count
 * @param {HTMLElement[]} rows
 */
function fill(selector, count, rows) {
  $(selector).hidden = false;
  setText($(`${selector} summary small`), String(count));
  $(`${selector} ul`).replaceChildren(...rows);
  if (count > rows.length) $(selector).append(element("p", { className: "quiet" }, t("list.more", count - rows.length)));
}
