// The judging software's marks in the running exam.

import { $, element } from "./dom.js";
import { t, timeOfDay } from "./text.js";
import { work } from "./worklist.js";

/** @typedef {import("./api.js").Mark} Mark */

/**
 * @param {Mark} mark
 * @returns {string}
 */
export const sayMark = ({ kind, code, label, deduction }) => [t(`mark.${kind}`, deduction), label || code].filter(Boolean).join(" ");

/** @param {string | undefined} id of the running session. The newest mark comes first. */
export function showMarks(id) {
  const marks = work.last?.id === id ? work.marks : [];
  const deducted = marks.reduce((sum, { kind, deduction }) => sum + (kind === "deduction" ? deduction : 0), 0);
  $("#live-marks").replaceChildren(
    ...(deducted ? [element("li", { className: "poor" }, element("b", {}, t("marks.deducted", deducted)))] : []),
    ...marks.toReversed().map((mark) => element("li", { className: mark.kind === "deduction" ? "poor" : "" },
      element("time", {}, timeOfDay(Date.parse(mark.at))), " ", sayMark(mark))));
}
