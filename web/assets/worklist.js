// The roster and the sessions that lack a score, kept fresh for every page that shows them.

import { call } from "./api.js";
import { element } from "./dom.js";
import { earlierAttempt, isWaiting, outcome, setPassMark } from "./result.js";
import { maskID, t } from "./text.js";
import { looksLikeID, tidy } from "./typed.js";

/**
 * @typedef {import("./api.js").Candidate} Candidate
 * @typedef {import("./api.js").Session} Session
 * @typedef {import("./api.js").RosterEntry} RosterEntry
 */

// Another page, or the judging software, may have changed them.
const refreshMs = 3000;
// More rows would make a slow kiosk stall at every change.
const longestList = 200;

/** @type {{unscored: Session[], more_unscored: boolean, last: Session | null, marks: import("./api.js").Mark[], roster: RosterEntry[]}} */
export const work = { unscored: [], more_unscored: false, last: null, marks: [], roster: [] };

/**
 * @param {() => void} show called when the work has changed
 * @returns {() => Promise<void>} fetches at once
 */
export function watchWork(show) {
  let [shown, asked, answered] = ["", 0, 0];
  async function refresh() {
    const mine = ++asked;
    const answers = await Promise.all([call("GET", "worklist"), call("GET", "roster")]).catch(() => null);
    if (!answers || mine < answered) return; // the banner tells of a lost connection
    answered = mine;
    const [lists, { candidates }] = answers;
    const text = JSON.stringify([{ ...lists, last: { ...lists.last, points: 0 } }, candidates]); // which grow all through an exam
    if (text === shown) return;
    shown = text;
    Object.assign(work, lists, { roster: candidates });
    setPassMark(lists.pass_mark);
    show();
  }
  setInterval(refresh, refreshMs);
  return refresh;
}

/**
 * @param {string} typed an ID
 * @returns {RosterEntry | undefined} the candidate's entry that has not been sat yet, or else the first
 */
export function findInRoster(typed) {
  const id = tidy(typed);
  const entries = work.roster.filter((entry) => entry.candidate_id === id);
  return entries.find(isWaiting) ?? entries[0];
}

/**
 * @param {Candidate} candidate
 * @param {Session[]} [exams] of theirs, beside those that the page has
 * @returns {string} why to think twice before giving them an exam, or nothing
 */
export function doubtAbout({ candidate_id, serial }, exams = []) {
  const known = [...work.roster, ...exams, ...work.unscored, ...(work.last ? [work.last] : [])];
  const earlier = known.find((entry) => entry.candidate_id === candidate_id && [serial, ""].includes(entry.serial) && !isWaiting(entry));
  return earlierAttempt(earlier) || (looksLikeID(serial) && findInRoster(candidate_id)?.serial !== serial ? t("start.serial_like_id") : "");
}

/**
 * @param {Session} shown an exam that waited for its score when a page showed it
 * @returns {string} what somebody else has done to it since, or nothing
 */
export function overtaken(shown) {
  const now = [...work.unscored, work.last].find((session) => session?.id === shown.id);
  if (!now || now.state === "recording") return ""; // which is older news than the page's own
  if (now.state !== "stopped") return t("review.decided", nameOf(now), outcome(now));
  return now.candidate_id === shown.candidate_id && now.serial === shown.serial ? "" : t("error.moved");
}

/**
 * @param {string} filter a part of a name, an ID or a serial number
 * @returns {{entries: RosterEntry[], note: string}} those who wait first, and what to say of those who are not listed
 */
export function listRoster(filter) {
  const wanted = tidy(filter);
  /** @type {(entry: RosterEntry) => number} */
  const rank = (entry) => (isWaiting(entry) ? 0 : entry.state === "recording" ? 1 : 2);
  const found = work.roster.filter(({ name, candidate_id, serial }) => [tidy(name), candidate_id, serial].some((text) => text.includes(wanted)));
  const unlisted = found.length - longestList;
  return {
    entries: found.toSorted((a, b) => rank(a) - rank(b)).slice(0, longestList),
    note: unlisted > 0 ? t("roster.more", unlisted) : work.roster.length && !found.length ? t("roster.no_match") : "",
  };
}

/** @returns {string} how many wait, are driving and are done */
export function sayCounts() {
  const { roster } = work;
  const [waiting, driving] = [roster.filter(isWaiting).length, roster.filter(({ state }) => state === "recording").length];
  return roster.length ? t("roster.counts", waiting, driving, roster.length - waiting - driving) : "";
}

/**
 * @param {RosterEntry} entry
 * @returns {string}
 */
export const standingOf = (entry) => (entry.state === "recording" ? t("roster.driving", entry.vehicle ?? "") : isWaiting(entry) ? "" : outcome(entry));

/** @type {(who: Candidate) => string} */
export const nameOf = ({ name, candidate_id }) => name || nameOfID(candidate_id);

/** @type {(id: string) => string} */
export const nameOfID = (id) => findInRoster(id)?.name || maskID(id);

/**
 * @param {Candidate & {attempt?: number, origin?: string}} who
 * @param {(id: string) => string} [showID]
 * @returns {HTMLElement}
 */
export function describe({ name: given, candidate_id, serial, attempt = 1, origin = "receiver" }, showID = (id) => id) {
  const name = given || (findInRoster(candidate_id)?.name ?? ""); // the judging software may give none
  return element("span", { className: "who" },
    element("b", {}, name || showID(candidate_id),
      attempt > 1 && element("span", { className: "tag" }, t("attempt", attempt)),
      origin !== "receiver" && element("span", { className: "tag" }, t(`origin.${origin}`))),
    element("small", {}, [name && showID(candidate_id), serial].filter(Boolean).join(" · ")));
}
