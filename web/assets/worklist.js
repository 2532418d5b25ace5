// The roster and the sessions that lack a score, kept fresh for every page that shows them.

import { call } from "./api.js";
import { element } from "./dom.js";
import { t } from "./text.js";

/**
 * @typedef {import("./api.js").Session} Session
 * @typedef {import("./api.js").RosterEntry} RosterEntry
 * @typedef {{unscored: Session[], last: Session | null, roster: RosterEntry[]}} Work
 */

// Another page, or the judging software, may have changed them.
const refreshMs = 3000;

/**
 * @param {(work: Work) => void} show called when something has changed
 * @returns {() => Promise<void>} fetches at once
 */
export function watchWork(show) {
  let [shown, newest] = ["", 0];
  async function refresh() {
    const mine = ++newest;
    const answers = await Promise.all([call("GET", "worklist"), call("GET", "roster")]).catch(() => null);
    const text = JSON.stringify(answers);
    if (!answers || mine !== newest || text === shown) return; // the banner tells of a lost connection
    shown = text;
    show({ ...answers[0], roster: answers[1].candidates });
  }
  setInterval(refresh, refreshMs);
  return refresh;
}

/**
 * The twin of exam.Tidy, for finding a typed or scanned ID in the roster.
 * @param {RosterEntry[]} roster
 * @param {string} typed
 * @returns {RosterEntry | undefined} the candidate's entry that has not been sat yet, or else the first
 */
export function findInRoster(roster, typed) {
  const id = typed.normalize("NFKC").replace(/\s/g, "").toUpperCase();
  const entries = roster.filter((entry) => entry.candidate_id === id);
  return entries.find((entry) => !entry.state) ?? entries[0];
}

/**
 * @param {import("./api.js").Candidate & {attempt?: number, origin?: string}} who
 * @param {(id: string) => string} [showID]
 * @returns {HTMLElement}
 */
export function describe({ name, candidate_id, serial, attempt = 1, origin = "receiver" }, showID = (id) => id) {
  return element("span", { className: "who" },
    element("b", {}, name || showID(candidate_id),
      attempt > 1 && element("span", { className: "tag" }, t("attempt", attempt)),
      origin !== "receiver" && element("span", { className: "tag" }, t(`origin.${origin}`))),
    element("small", {}, name ? `${showID(candidate_id)} · ${serial}` : serial));
}

/**
 * @param {{state: string, score: number | null}} session
 * @returns {string}
 */
export const outcome = ({ state, score }) => (state === "scored" ? t("score", score ?? "") : t(`session.${state}`));
