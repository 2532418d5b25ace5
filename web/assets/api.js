// The HTTP API. openapi.yaml describes these shapes in full.

import { $, setText } from "./dom.js";
import { explain, t } from "./text.js";

/**
 * @typedef {{candidate_id: string, id_type: string, serial: string, name: string}} Candidate
 * @typedef {Candidate & {day?: string, state: string, score: number | null, attempt?: number, vehicle?: string}} RosterEntry
 * @typedef {Candidate & {id: string, vehicle: string, attempt: number, state: string, origin: string,
 *   score: number | null, started_at: string, file_name: string, points: number, complete: boolean | null}} Session
 * @typedef {{kind: string, code: string, label: string, deduction: number, at: string}} Mark
 * @typedef {{kind: string, message: string}} Notice
 * @typedef {{through: number, kinds: string[]}} Unseen
 * @typedef {{time: string | null, latitude: number | null, longitude: number | null, heading: number | null,
 *   speed_kmh: number | null, quality: string, heading_quality: string,
 *   satellites: number | null, heading_satellites: number | null}} Solution
 * @typedef {{talker: string, id: number, elevation: number, azimuth: number, snr: number | null}} Satellite
 * @typedef {{vehicle: string, origin: string, time: string, session: Session | null, alarms: Notice[], warnings: Notice[],
 *   receiver: {rate_hz: number, point: Solution | null, sky: Satellite[]}, disk: {free_bytes: number},
 *   centre: {connected: boolean, backlog: number, hindrance: string, error: string} | null,
 *   corrections: {last_at: string | null} | null, unseen: Unseen | null, unrecorded_since: string | null,
 *   held_since: string | null, last_session: string | null, cancelled: {candidate_id: string, started_at: string, since: string} | null,
 *   running: {incomplete: boolean, catching_up: boolean, marks: number, deducted: number, last_mark: Mark | null} | null}} Status
 */

/**
 * @param {string} method
 * @param {string} path under /api/v1
 * @param {object} [body] a file, or a value to send as JSON
 * @returns {Promise<any>} rejects with the API's error object
 */
export async function call(method, path, body) {
  let response, result;
  try {
    response = await fetch(`/api/v1/${path}`, {
      method,
      body: body instanceof Blob ? body : JSON.stringify(body),
      signal: AbortSignal.timeout(30_000),
    });
    result = await response.json();
  } catch (cause) {
    throw { reason: "network", message: String(cause) };
  }
  if (response.status === 401) location.assign(`/login?next=${encodeURIComponent(location.pathname)}`);
  if (!response.ok) throw result.error;
  return result;
}

/**
 * Says what is wrong, in the dialog if one is open.
 * @param {string} text
 */
export function complain(text) {
  const place = $("dialog[open] .problem") ?? $("#problem");
  setText(place, text);
  setText($("#done"), "");
  if (text) place.scrollIntoView({ block: "nearest" });
}

/** @param {string} text what has just been done */
export function say(text) {
  complain("");
  setText($("#done"), text);
}

/** @type {Set<HTMLFormElement | undefined>} */
const busy = new Set();

/**
 * Runs one command of each form at a time, and shows why it failed.
 * @param {() => Promise<unknown>} command
 * @param {HTMLFormElement} [form] whose wrong field gets the focus
 * @returns {Promise<boolean>} whether it worked
 */
export async function attempt(command, form) {
  if (busy.has(form)) return false;
  busy.add(form);
  document.body.classList.add("busy");
  complain("");
  try {
    await command();
    return true;
  } catch (/** @type {any} */ error) {
    complain(explain(error));
    const field = form?.elements.namedItem(error.field);
    if (field instanceof HTMLInputElement) {
      field.focus();
      field.select();
    }
    return false;
  } finally {
    busy.delete(form);
    document.body.classList.toggle("busy", busy.size > 0);
  }
}

/**
 * @param {Candidate} candidate
 * @param {string} [vehicle]
 * @param {string} [since]
 * @returns {Promise<Session>}
 */
export const startSession = ({ candidate_id, id_type, serial, name }, vehicle, since) =>
  call("POST", "sessions", { candidate_id, id_type, serial, name, vehicle, since });

/** @type {(id: string, to: Candidate) => Promise<Session>} */
export const moveSession = (id, { candidate_id, id_type, serial, name }) => call("PUT", `sessions/${id}/candidate`, { candidate_id, id_type, serial, name });

/**
 * It names the candidate who was shown, so that an exam which has been moved meanwhile is not sealed.
 * @param {Session} session
 * @param {number} score
 * @param {string} [reason] of a correction
 * @returns {Promise<Session>}
 */
export const sealScore = ({ id, candidate_id, serial }, score, reason) => call("PUT", `sessions/${id}/score`, { score, reason, candidate_id, serial })
  .catch((error) => Promise.reject(error.field === "reason" && !reason ? { reason: "already_scored" } : error));

/** @returns {string[]} */
export const cancelReasons = () => [t("cancel.slip"), t("cancel.late"), t("cancel.early"), t("cancel.absent"), t("cancel.fault")];
