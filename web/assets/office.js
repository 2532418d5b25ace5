// The start form, the roster and the unscored sessions, as the console and the fleet page show them.

import { attempt, call } from "./api.js";
import { $, element, setText } from "./dom.js";
import { explain, t, timeOfDay } from "./text.js";
import { describe, findInRoster, outcome, watchWork } from "./worklist.js";

/**
 * @typedef {import("./api.js").Candidate} Candidate
 * @typedef {import("./api.js").Session} Session
 * @typedef {import("./worklist.js").Work} Work
 */

const form = $("#start");
/** @type {import("./api.js").RosterEntry[]} */
let roster = [];
let filledFromRoster = false;

/** @param {Candidate} candidate */
function fill({ candidate_id, id_type, serial, name }) {
  form.candidate_id.value = candidate_id;
  form.id_type.value = id_type;
  form.serial.value = serial;
  filledFromRoster = serial !== "";
  setText($("#start-name"), name);
}

export const clearForm = () => fill({ candidate_id: "", id_type: "resident", serial: "", name: "" });

/** @returns {Candidate | null} null if the serial number is still to be typed, as after a scanned ID that is not on the roster */
export function typedCandidate() {
  if (form.candidate_id.value && !form.serial.value && document.activeElement !== form.serial) {
    form.serial.focus();
    return null;
  }
  return { candidate_id: form.candidate_id.value, id_type: form.id_type.value, serial: form.serial.value, name: $("#start-name").textContent };
}

/**
 * @param {(work: Work) => void} [onWork]
 * @returns {() => Promise<void>} fetches the lists at once
 */
export function openOffice(onWork) {
  const refresh = watchWork((work) => {
    roster = work.roster;
    showRoster();
    showUnscored(work.unscored, refresh);
    const next = roster.find((entry) => !entry.state);
    if ("demo" in form.dataset && next && !form.candidate_id.value) {
      fill(next);
      form.candidate_id.select();
    }
    onWork?.(work);
  });
  form.candidate_id.addEventListener("input", () => {
    const typed = form.candidate_id.value;
    const entry = findInRoster(roster, typed);
    // What the roster filled in for one candidate must not stay for another.
    if (entry) fill(entry);
    else if (filledFromRoster) fill({ candidate_id: typed, id_type: "resident", serial: "", name: "" });
  });
  if ($("#roster-file")) wireRosterButtons(refresh);
  return refresh;
}

function showRoster() {
  $("#roster-empty").hidden = roster.length > 0;
  if ($("#roster-clear")) $("#roster-clear").hidden = roster.length === 0;
  setText($("#roster-day"), roster.length ? t("roster.count", roster[0].day, roster.length) : "");
  $("#roster ul").replaceChildren(...roster.map((entry) => {
    const onclick = () => {
      fill(entry);
      // Enter starts this candidate, and a scan takes their place.
      form.candidate_id.focus();
      form.candidate_id.select();
    };
    return element("li", {}, element("button", { onclick }, describe(entry), element("span", { className: "quiet" }, outcome(entry))));
  }));
}

/**
 * Keeps the rows that are there, so that a score half typed survives.
 * @param {Session[]} sessions
 * @param {() => Promise<void>} refresh
 */
function showUnscored(sessions, refresh) {
  const list = $("#unscored ul");
  $("#unscored").hidden = sessions.length === 0;
  for (const row of [...list.children]) if (!sessions.some((s) => s.id === row.id)) row.remove();
  for (const session of sessions.toReversed().filter((s) => !document.getElementById(s.id))) {
    const score = element("input", { name: "score", inputMode: "numeric", placeholder: t("field.score"), ariaLabel: t("field.score") });
    const who = describe(session);
    who.append(element("small", {}, `${t("vehicle", session.vehicle)} · ${timeOfDay(Date.parse(session.started_at))}`));
    const row = element("form", { autocomplete: "off", inert: form.inert }, who, score, element("button", {}, t("save")));
    row.onsubmit = (/** @type {Event} */ event) => {
      event.preventDefault();
      attempt(() => call("PUT", `sessions/${session.id}/score`, { score: score.value }).then(refresh), row);
    };
    list.prepend(element("li", { id: session.id }, row));
  }
}

/** @param {() => Promise<void>} refresh */
function wireRosterButtons(refresh) {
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
      result.replaceChildren(element("p", {}, t("roster.loaded", candidates.length, rejected.length)),
        ...rejected.map((/** @type {any} */ row) => problem(t("roster.row", row.row, explain(row)))));
    } catch (/** @type {any} */ error) {
      result.replaceChildren(problem(explain(error)));
    }
    input.value = ""; // so that the same file, mended, can be chosen again
    await refresh();
  };
}
