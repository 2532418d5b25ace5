// The in-car kiosk: one screen at a time, for fingers. It never shows a stored ID in full.

import { attempt, call, startSession } from "./api.js";
import { $, element, ignoreRepeats, setText } from "./dom.js";
import { ask, press } from "./keypad.js";
import { monitor } from "./monitor.js";
import { maskID, t } from "./text.js";
import { describe, findInRoster, outcome, watchWork } from "./worklist.js";

/**
 * @typedef {import("./api.js").Candidate} Candidate
 * @typedef {import("./api.js").Session} Session
 */

// A stop screen that a knee opened closes by itself.
const stopScreenMs = 20_000;

/** @type {Session | null} */
let running = null;
/** @type {import("./api.js").RosterEntry[]} */
let roster = [];
let [screen, closing] = ["", 0];

/** @param {string} name */
function show(name) {
  screen = name;
  clearTimeout(closing);
  for (const section of document.querySelectorAll("section.screen")) section.toggleAttribute("hidden", section.id !== name);
  $("#stop-unscored").hidden = !running;
  setText($("#problem"), "");
}

const showHome = () => show(running ? "recording" : "pick");

/** @param {import("./keypad.js").Question} question */
function showKeypad(question) {
  ask(question);
  show("keypad");
}

/** @param {Candidate} candidate */
function confirmStart(candidate) {
  $("#chosen").replaceChildren(describe(candidate, maskID));
  $("#start").onclick = () => attempt(() => startSession(candidate));
  show("confirm");
}

function askCandidate() {
  showKeypad({ prompt: t("field.candidate_id"), accept: t("next"), letters: true, onAnswer(candidate_id) {
    const known = findInRoster(roster, candidate_id);
    if (known) return confirmStart(known);
    // The keypad has no letters but X, so others come from a scanned passport or permit.
    const id_type = /[A-WYZ]/.test(candidate_id) ? "other" : "resident";
    showKeypad({ prompt: t("field.serial"), accept: t("next"), letters: true,
      onAnswer: (serial) => confirmStart({ candidate_id, serial, id_type, name: "" }) });
  } });
}

/** @param {Session} session */
function askScore(session) {
  showKeypad({ prompt: t("kiosk.score_of", session.name || maskID(session.candidate_id)), accept: t("save"),
    onAnswer: (score) => attempt(() => call("PUT", `sessions/${session.id}/score`, { score }).then(refresh).then(showHome)) });
}

/** Stopping takes a second, different touch: a score and its button, or the button for no score. */
function askStop() {
  const id = running?.id;
  /** @param {string | null} score */
  const stop = (score) => attempt(() => call("POST", `sessions/${id}/stop`, { score }).then(refresh));
  $("#stop-unscored").onclick = () => confirm(t("kiosk.stop_unscored.confirm")) && stop(null);
  showKeypad({ prompt: t("field.score"), accept: t("kiosk.stop"), onAnswer: stop });
  closing = setTimeout(() => $("#typed").textContent || showHome(), stopScreenMs);
}

const refresh = watchWork((work) => {
  roster = work.roster;
  /** @type {(who: Candidate, note: string, className: string, onclick: () => void) => HTMLElement} */
  const choice = (who, note, className, onclick) =>
    element("li", {}, element("button", { className, onclick }, describe(who, maskID), element("span", {}, note)));
  const waitingFirst = roster.toSorted((a, b) => Number(!!a.state) - Number(!!b.state));
  $("#choices").replaceChildren(
    ...work.unscored.map((session) => choice(session, t("kiosk.give_score"), "attention", () => askScore(session))),
    ...waitingFirst.map((entry) => choice(entry, outcome(entry), "", () => confirmStart(entry))));
  if (roster.length === 0) $("#choices").append(element("li", { className: "quiet" }, t("kiosk.no_roster")));

  const { last } = work;
  $("#retake").hidden = !last;
  if (!last) return;
  setText($("#retake"), t("kiosk.retake", last.name || maskID(last.candidate_id).slice(-6)));
  $("#retake").onclick = () => attempt(() => startSession(last));
});

$("#by-hand").onclick = askCandidate;
$("#ask-stop").onclick = askStop;
for (const back of document.querySelectorAll("[data-back]")) back.addEventListener("click", showHome);
addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.altKey || event.metaKey) return;
  if (event.key === "Escape") showHome();
  // Also on the confirm screen, where a second scan's Enter would otherwise start the first candidate.
  if ((screen === "pick" || screen === "confirm") && /^[0-9a-z]$/i.test(event.key)) askCandidate();
  if (screen === "confirm" && event.key === "Enter" && !document.activeElement?.closest("#confirm")) return $("#start").click();
  if (screen !== "keypad" || event.key === "Tab" || event.key === " ") return;
  event.preventDefault();
  press(event.key);
});

ignoreRepeats();
monitor((session) => {
  running = session;
  if (session) $("#running").replaceChildren(describe(session, maskID));
  showHome();
  refresh();
});
