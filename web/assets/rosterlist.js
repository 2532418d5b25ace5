// The roster on the console and the fleet page: its list, its filter and its upload.

import { attempt, call } from "./api.js";
import { $, element, setText } from "./dom.js";
import { explain, t } from "./text.js";
import { describe, listRoster, sayCounts, standingOf, work } from "./worklist.js";

/**
 * @typedef {import("./api.js").RosterEntry} RosterEntry
 * @typedef {{sheet?: string, row: number, reason: string, field: string, message: string}} Rejection
 */

/** @param {(entry: RosterEntry) => void} onChosen */
export function showRoster(onChosen) {
  const { roster } = work, filter = $("#roster-filter");
  $("#roster-empty").hidden = roster.length > 0;
  filter.hidden = roster.length === 0;
  filter.oninput = () => showRoster(onChosen);
  if ($("#roster-clear")) $("#roster-clear").hidden = roster.length === 0;
  setText($("#roster-day"), roster[0]?.day ?? "");
  setText($("#roster-counts"), sayCounts());
  const { entries, note } = listRoster(filter.value);
  $("#roster ul").replaceChildren(...entries.map((entry) => element("li", {},
    element("button", { onclick: () => onChosen(entry) }, describe(entry), element("span", { className: "quiet" }, standingOf(entry))))));
  setText($("#roster-more"), note);
}

/**
 * @param {Rejection} rejection
 * @returns {string}
 */
function sayRejection(rejection) {
  const place = [rejection.sheet && t("roster.sheet", rejection.sheet), rejection.row && t("roster.row", rejection.row)].filter(Boolean).join(t("comma"));
  return place ? t("roster.rejected", place, explain(rejection)) : explain(rejection);
}

/** @param {() => Promise<void>} refresh */
export function wireRosterButtons(refresh) {
  const [input, result] = [$("#roster-file"), $("#roster-result")];
  $("#roster-choose").onclick = () => input.click();
  $("#roster-clear").onclick = () => {
    result.replaceChildren();
    if (confirm(t("roster.clear.confirm"))) attempt(() => call("DELETE", "roster").then(refresh));
  };
  input.onchange = async () => {
    /** @type {(text: string) => HTMLElement} */
    const problem = (text) => element("p", { className: "problem" }, text);
    try {
      const { candidates, rejected } = await call("POST", "roster", input.files[0]);
      result.replaceChildren(element("p", {}, t("roster.loaded", candidates.length, rejected.length)), ...rejected.map(sayRejection).map(problem));
    } catch (/** @type {any} */ error) {
      result.replaceChildren(problem(explain(error)));
    }
    input.value = ""; // so that the same file, mended, can be chosen again
    await refresh();
  };
}
