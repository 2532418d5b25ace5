// A recorder's status in words.

import { sayNotices, t, timeOfDay } from "./text.js";

/**
 * @typedef {import("./api.js").Status} Status
 * @typedef {import("./api.js").Notice} Notice
 */

// These warnings make a running exam's track fail the exam rule.
const breaksRule = ["no_fix", "low_rate"];

/**
 * @param {Status} status
 * @returns {{live: Notice[], stored: Notice[]}} the alarms about recording, and those about exams that are over
 */
function sortAlarms({ alarms, unseen }) {
  /** @type {(alarm: Notice) => boolean} */
  const isStored = ({ kind }) => ["centre_failing", "restart_needed"].includes(kind) || !!unseen?.kinds.includes(kind);
  const stored = alarms.filter(isStored);
  const several = [{ kind: "several_stored", message: "" }]; // a kiosk has room for one
  return { live: alarms.filter((alarm) => !isStored(alarm)), stored: stored.length > 1 ? several : stored };
}

/**
 * An alarm about stored exams may wait for an admin all day, so during an exam it must not hide how that one stands.
 * @param {Status} status
 * @returns {{state: string, reason: string, caution: boolean}} the state is ready, unrecorded, recording, incomplete or trouble
 */
export function stateOf(status) {
  const { warnings, session } = status, { live, stored } = sortAlarms(status);
  const trouble = [...live, ...(session ? warnings.filter((w) => breaksRule.includes(w.kind)) : stored)];
  const unrecorded = status.unrecorded_since ? t("state.unrecorded.why", timeOfDay(Date.parse(status.unrecorded_since))) : "";
  if (trouble.length) return { state: "trouble", reason: [sayNotices(trouble), unrecorded].filter(Boolean).join(t("separator")), caution: false };
  if (unrecorded) return { state: "unrecorded", reason: unrecorded, caution: false };
  const state = session ? "recording" : "ready", cautions = [...warnings, ...stored];
  if (status.running?.incomplete) return { state: "incomplete", reason: t("state.incomplete.why"), caution: false };
  return { state, reason: sayNotices(cautions) || t(`state.${state}.fine`), caution: cautions.length > 0 };
}

/**
 * @param {Status} status
 * @returns {string} what the operator should know before a start, or nothing
 */
export function startWarning(status) {
  const notices = [...sortAlarms(status).live, ...status.warnings.filter((w) => [...breaksRule, "not_rtk_fixed", "no_heading"].includes(w.kind))];
  return notices.length ? t("start.warning", sayNotices(notices)) : "";
}

/**
 * @param {Status} status
 * @returns {Record<string, [string, boolean]>} each gauge's text, and whether it is as it should be
 */
export function gaugesOf({ receiver: { point, rate_hz }, disk, alarms, warnings }) {
  /** @type {(prefix: string) => boolean} */
  const fine = (prefix) => ![...alarms, ...warnings].some((notice) => notice.kind.startsWith(prefix));
  const gigabytes = disk.free_bytes / 2 ** 30;
  return {
    rate: [point && rate_hz ? `${rate_hz.toFixed(1)} Hz` : "–", !!point && fine("low_rate")],
    position: [point ? t(`quality.${point.quality}`) : "–", point?.quality === "rtk_fixed"],
    heading: [point ? t(point.heading === null ? "heading.none" : `quality.${point.heading_quality}`) : "–", !!point && point.heading !== null],
    satellites: [point ? `${point.heading_satellites ?? "–"} / ${point.satellites ?? "–"}` : "–", true],
    speed: [typeof point?.speed_kmh === "number" ? `${point.speed_kmh.toFixed(1)} km/h` : "–", true],
    disk: [gigabytes < 1 ? `${Math.floor(gigabytes * 1024)} MB` : `${gigabytes.toFixed(1)} GB`, fine("disk")],
  };
}

/**
 * @param {Status} status
 * @returns {string} when corrections last went to the receiver, or nothing if this car does not forward them
 */
export function sayCorrections({ corrections, time }) {
  if (!corrections) return "";
  if (!corrections.last_at) return t("corrections.none");
  return t("corrections.age", Math.round((Date.parse(time) - Date.parse(corrections.last_at)) / 1000));
}
