// From when an exam can start in the past.

import { t, timeOfDay } from "./text.js";

/**
 * @typedef {import("./api.js").Status} Status
 * @typedef {{since: string, time: string, label: string}} Choice
 * @typedef {Choice & {why: string, other?: Choice}} Offer
 */

/** @type {(later: string, earlier: string | null) => number} */
const msBetween = (later, earlier) => Date.parse(later) - Date.parse(earlier ?? "");

/** @type {(time: string) => string} */
const sayTime = (time) => timeOfDay(Date.parse(time));

/** @type {(since: string) => Choice} */
const choiceOf = (since) => ({ since, time: sayTime(since), label: t("start.since", sayTime(since)) });

/**
 * A cancelled drive is offered only to its own candidate. Only the operator knows whether what was driven just before its start was part of it.
 * @param {Status | null | undefined} status
 * @param {{candidate_id: string}} candidate
 * @returns {Offer | null}
 */
export function offerFor(status, { candidate_id }) {
  const cancelled = status?.cancelled?.candidate_id === candidate_id ? status.cancelled : null;
  const since = cancelled?.since ?? status?.unrecorded_since;
  if (!status || !since) return null;
  if (cancelled && msBetween(cancelled.started_at, since) >= 1000) {
    return { ...choiceOf(since), why: t("start.cancelled.late", sayTime(cancelled.started_at), sayTime(since)), other: choiceOf(cancelled.started_at) };
  }
  const mayLackStart = !cancelled && msBetween(since, status.held_since) < 1000;
  return { ...choiceOf(since), why: t(cancelled ? "start.cancelled" : mayLackStart ? "start.under_way" : "start.moved_off", sayTime(since)) };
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
 * @param {{id: string, started_at: string}} session
 * @returns {string} what to know before cancelling it, or nothing
 */
export function cancelWarning(status, { id, started_at }) {
  const isHeld = !!status && msBetween(started_at, status.held_since) >= -1000;
  if (!isHeld) return t("cancel.not_held");
  return (status.session?.id ?? status.last_session) === id ? "" : t("cancel.not_last");
}

/** @type {(vehicle: string) => Status | null | undefined} */
let statusSource = () => null;

/** @param {typeof statusSource} source gives a car's newest status */
export const followStatus = (source) => void (statusSource = source);

/** @type {(vehicle?: string) => Status | null | undefined} */
export const statusOf = (vehicle = "") => statusSource(vehicle);
