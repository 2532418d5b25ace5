// From when an exam can start in the past.

import { t, timeOfDay } from "./text.js";

/**
 * @typedef {import("./api.js").Status} Status
 * @typedef {{since: string, why: string, label: string}} Offer
 */

/** @type {(later: string, earlier: string | null) => number} */
const msBetween = (later, earlier) => Date.parse(later) - Date.parse(earlier ?? "");

/**
 * A cancelled drive is offered only to its own candidate.
 * @param {Status | null | undefined} status
 * @param {{candidate_id: string}} candidate
 * @returns {Offer | null}
 */
export function offerFor(status, { candidate_id }) {
  const cancelled = status?.cancelled?.candidate_id === candidate_id ? status.cancelled : null;
  const since = cancelled?.since ?? status?.unrecorded_since;
  if (!status || !since) return null;
  const time = timeOfDay(Date.parse(since)), mayLackStart = !cancelled && msBetween(since, status.held_since) < 1000;
  return { since, label: t("start.since", time), why: t(cancelled ? "start.cancelled" : mayLackStart ? "start.under_way" : "start.moved_off", time) };
}

/**
 * The offer of a drive that is over half an hour long moves on while the question is open.
 * @param {Offer} shown
 * @param {Offer | null} latest
 * @returns {string}
 */
export const stillOffered = (shown, latest) => (latest && Math.abs(msBetween(latest.since, shown.since)) < 90_000 ? latest : shown).since;

/**
 * @param {Status | null | undefined} status of the session's car
 * @param {{started_at: string}} session
 * @returns {string} what to know before cancelling it, or nothing
 */
export const cancelWarning = (status, { started_at }) => (msBetween(started_at, status?.held_since ?? null) >= -1000 ? "" : t("cancel.not_held"));

/** @type {(vehicle: string) => Status | null | undefined} */
let statusSource = () => null;

/** @param {typeof statusSource} source gives a car's newest status */
export const followStatus = (source) => void (statusSource = source);

/** @type {(vehicle?: string) => Status | null | undefined} */
export const statusOf = (vehicle = "") => statusSource(vehicle);
