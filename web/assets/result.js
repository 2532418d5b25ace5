// How an exam stands, in words: before its score is sealed, and afterwards.

import { element } from "./dom.js";
import { t } from "./text.js";

/**
 * @typedef {import("./api.js").Session} Session
 * @typedef {{state: string, score: number | null}} Standing
 */

/** @type {number | null} */
let passMark = null;

/** @param {number | null} mark null if the centre has set none, and the pages then say neither passed nor failed */
export const setPassMark = (mark) => void (passMark = mark);

/** @type {(score: number | null) => "passed" | "failed" | ""} */
const gradeOf = (score) => (passMark === null || score === null ? "" : score >= passMark ? "passed" : "failed");

/**
 * @param {Standing} standing
 * @returns {string}
 */
export function outcome({ state, score }) {
  if (state !== "scored") return t(state === "void" && score === null ? "session.cancelled" : `session.${state}`);
  return [t("score", score ?? ""), t(`grade.${gradeOf(score)}`)].filter(Boolean).join(" · ");
}

/**
 * @param {{complete: boolean | null}} session
 * @returns {HTMLElement | null} whether its track is complete, once that is known
 */
export const trackVerdict = ({ complete }) => (complete === null ? null
  : element("span", { className: `verdict ${complete ? "good" : "bad"}` }, t(complete ? "verdict.complete" : "verdict.incomplete")));

/**
 * @param {Standing & {complete: boolean | null}} session
 * @returns {HTMLElement} the score in large figures, with the grade and the track's verdict
 */
export function largeResult(session) {
  const isScored = session.state === "scored", grade = isScored ? gradeOf(session.score) : "";
  return element("div", { className: `large-result ${grade}` },
    isScored ? element("b", { className: "figure" }, t("score", session.score ?? "")) : element("b", {}, outcome(session)),
    !!grade && element("b", {}, t(`grade.${grade}`)),
    element("p", {}, trackVerdict(session)));
}

/**
 * @param {import("./api.js").RosterEntry | undefined} entry
 * @returns {string} why to think twice before starting that candidate, or nothing
 */
export function earlierAttempt(entry) {
  if (!entry || isWaiting(entry)) return "";
  if (entry.state === "recording") return t("earlier.recording", entry.vehicle ?? "");
  return t(gradeOf(entry.score) === "passed" ? "earlier.passed" : "earlier.sat", outcome(entry));
}

/** @type {(entry: {state: string}) => boolean} A void exam uses no attempt. */
export const isWaiting = ({ state }) => state === "" || state === "void";
