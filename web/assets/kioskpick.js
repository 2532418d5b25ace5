// The kiosk's screens for choosing a candidate: to start an exam, or to move one to them.

import { attempt, complain, moveSession, startSession } from "./api.js";
import { $, element, setText } from "./dom.js";
import { ask, keypad } from "./keypad.js";
import { offerFor, statusOf, stillOffered } from "./offer.js";
import { kiosk, setButton, show, showHome } from "./screens.js";
import { explain, maskID, t } from "./text.js";
import { checkID, checkIDSoFar, checkSerial, isResidentID, likelyType } from "./typed.js";
import { describe, doubtAbout, findInRoster, listRoster, nameOf, sayCounts, standingOf, work } from "./worklist.js";

/**
 * @typedef {import("./api.js").Candidate} Candidate
 * @typedef {import("./api.js").Session} Session
 */

/** @type {Session | null} the exam for which the right person is being chosen */
let moving = null;
let filter = "";
/** @type {Candidate | null} whose serial number is being typed, or who is being confirmed */
let chosen = null;
// The bar has room for one start in the past, so a button above it swaps that for the other.
let wantsOtherOffer = false;
/** @type {(session: Session) => void} */
let onUnscored = () => {};

/** @param {(session: Session) => void} askScore */
export function wirePicking(askScore) {
  onUnscored = askScore;
  kiosk.onHome = () => setList(null, "");
  $("#by-hand").onclick = () => askID(filter);
}

/** @returns {boolean} whether a scanned ID is wanted now */
export const isPicking = () => ["pick", "confirm", "result"].includes(kiosk.screen) || (kiosk.screen === "keypad" && keypad.kind() !== "score");

/**
 * @param {Session | null} session
 * @param {string} text
 */
function setList(session, text) {
  [moving, filter] = [session, text];
  showChoices();
  $("#choices").scrollTop = 0;
}

/** @param {Session | null} [session] to move; null to start one */
export function pickFor(session = moving, text = "") {
  setList(session, text);
  show("pick", text ? () => pickFor() : showHome);
}

export function showChoices() {
  /** @type {(who: Candidate, note: string, className: string, onclick: () => void) => HTMLElement} */
  const choice = (who, note, className, onclick) =>
    element("li", {}, element("button", { className, onclick }, describe(who, maskID), element("span", {}, note)));
  const { entries, note } = listRoster(filter), isPlain = !moving && !filter;
  const last = work.roster.length ? note : t("kiosk.no_roster");
  $("#choices").replaceChildren(
    ...(isPlain ? work.unscored : []).map((session) => choice(session, t("kiosk.give_score"), "attention", () => onUnscored(session))),
    ...entries.map((entry) => choice(entry, standingOf(entry), "", () => choose(entry))),
    ...(last ? [element("li", { className: "quiet" }, last)] : []));
  setText($("#pick-title"), moving ? t("move.whom", nameOf(moving)) : filter ? t("kiosk.filtered", filter) : sayCounts());
  $("#pick-title").classList.toggle("caution", !!moving);
  $("#pick [data-back]").hidden = isPlain;
  const again = isPlain ? work.last : null;
  setButton("#retake", again ? t(again.state === "void" ? "kiosk.again" : "kiosk.retake", again.name || maskID(again.candidate_id).slice(-6)) : "", () => again && choose(again));
}

/** @param {Candidate} known */
function choose({ candidate_id, id_type, serial, name }) {
  const candidate = { candidate_id, id_type, serial, name };
  if (serial) confirmChoice(candidate, maskID, () => pickFor());
  else askSerial(candidate, maskID, () => pickFor());
}

/** @param {string} typed */
export function askID(typed) {
  /** @type {(id: string) => string} */
  const check = (id) => {
    const wrong = checkIDSoFar(id, likelyType(id));
    return wrong ? explain(wrong) : "";
  };
  ask({ kind: "id", prompt: t(work.roster.length ? "kiosk.id_or_part" : "field.candidate_id"), accept: t("next"), typed, check, onAnswer: takeID, onBack: () => pickFor() });
}

/** @param {string} id typed or scanned. A part of one filters the roster. */
export function takeID(id) {
  const known = findInRoster(id), id_type = likelyType(id), wrong = checkID(id, id_type);
  if (known) return choose(known);
  if (listRoster(id).entries.length) return pickFor(moving, id);
  if (!wrong) return askSerial({ candidate_id: id, id_type, serial: "", name: "" }, (whole) => whole, () => askID(id));
  askID(id.slice(0, 32));
  if (!checkIDSoFar(id, id_type)) complain(wrong.reason === "id_length" ? t("kiosk.id_length") : explain(wrong));
}

/**
 * @param {string} scanned
 * @returns {boolean} whether the keypad waits for a serial number, and this is nobody else's ID
 */
export const isForSerial = (scanned) => kiosk.screen === "keypad" && keypad.kind() === "serial" && !isAnotherID(scanned);

/** @type {(scanned: string) => boolean} */
const isAnotherID = (scanned) => scanned !== chosen?.candidate_id && (isResidentID(scanned) || !!findInRoster(scanned));

/**
 * @param {Candidate} candidate
 * @param {(id: string) => string} showID an ID that has just been typed is shown whole, to be checked
 * @param {() => void} onBack
 */
function askSerial(candidate, showID, onBack) {
  chosen = candidate;
  ask({ kind: "serial", prompt: t("kiosk.serial_of", nameOf(candidate)), accept: t("next"), typed: candidate.serial, onBack, onAnswer(serial) {
    const wrong = checkSerial(serial.endsWith(candidate.candidate_id) ? candidate.candidate_id : serial, candidate.candidate_id);
    if (!wrong) return confirmChoice({ ...candidate, serial }, showID, () => askSerial({ ...candidate, serial }, showID, onBack));
    askSerial({ ...candidate, serial: "" }, showID, onBack);
    complain(explain(wrong));
  } });
}

/**
 * @param {Candidate} candidate
 * @param {(id: string) => string} showID
 * @param {() => void} onBack
 */
function confirmChoice(candidate, showID, onBack) {
  [chosen, wantsOtherOffer] = [candidate, false];
  $("#chosen").replaceChildren(describe(candidate, showID));
  setText($("#doubt"), doubtAbout(candidate));
  $("#confirm").classList.toggle("moving", !!moving);
  showOffer();
  show("confirm", onBack);
}

/** Call it with each status, because the car may move off while the screen is open. */
export function showOffer() {
  const candidate = chosen, session = moving;
  if (!candidate) return;
  const offer = () => offerFor(statusOf(), candidate), offered = session ? null : offer();
  /** @type {(since?: string) => Promise<boolean>} */
  const start = (since) => attempt(() => startSession(candidate, undefined, since));
  const move = () => session && attempt(() => moveSession(session.id, candidate).then(kiosk.refresh).then(showHome));
  setText($("#offer"), session ? t("move.ask", nameOf(session)) : offered?.why ?? "");
  setButton("#start", t(session ? "move" : offered ? "start.now" : "start"), session ? move : () => start());
  const other = wantsOtherOffer ? offered?.other : undefined, swapped = other ? offered : offered?.other;
  setButton("#start-since", (other ?? offered)?.label ?? "", () => offered && start(other?.since ?? stillOffered(offered, offer())));
  setButton("#swap-offer", swapped ? t("start.swap", swapped.time) : "", () => {
    wantsOtherOffer = !other;
    showOffer();
  });
}
