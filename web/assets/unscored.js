// The exams that wait for a score, on the console and the fleet page.

import { attempt } from "./api.js";
import { $, element } from "./dom.js";
import { askPutRight } from "./putright.js";
import { reviewScore } from "./scoring.js";
import { t, timeOfDay } from "./text.js";
import { parseScore } from "./typed.js";
import { describe, work } from "./worklist.js";

/** @typedef {import("./api.js").Session} Session */

/** @type {(session: Session) => string} A moved exam gets a new row. */
const rowID = ({ id, candidate_id, serial }) => `${id}-${candidate_id}-${serial}`;

/**
 * @param {Session} session
 * @param {() => Promise<void>} refresh
 * @returns {HTMLElement}
 */
function newRow(session, refresh) {
  const score = element("input", { name: "score", inputMode: "numeric", placeholder: t("field.score"), ariaLabel: t("field.score") });
  const who = describe(session);
  who.append(element("small", {}, `${t("vehicle", session.vehicle)} · ${timeOfDay(Date.parse(session.started_at))} · `,
    element("button", { type: "button", className: "link put-right", onclick: () => askPutRight(session, refresh) }, t("put_right"))));
  const form = element("form", { autocomplete: "off", inert: $("#start").inert }, who, score, element("button", {}, t("next")));
  form.onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    attempt(async () => reviewScore(session, parseScore(score.value), refresh), form);
  };
  return element("li", { id: rowID(session) }, form);
}

/**
 * Keeps the rows that are there, so that a score half typed survives.
 * @param {() => Promise<void>} refresh
 */
export function showUnscored(refresh) {
  const list = $("#unscored ul"), wanted = new Set(work.unscored.map(rowID));
  $("#unscored").hidden = wanted.size === 0;
  $("#unscored-count").textContent = wanted.size;
  $("#unscored-more").hidden = !work.more_unscored;
  for (const row of [...list.children]) if (!wanted.has(row.id)) row.remove();
  for (const session of work.unscored.toReversed()) if (!document.getElementById(rowID(session))) list.prepend(newRow(session, refresh));
}
