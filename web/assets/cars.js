// The fleet page's table of cars.

import { attempt, call } from "./api.js";
import { actingButton, answers, closeDialog, showDialog } from "./dialog.js";
import { $, element, setText } from "./dom.js";
import { sayMark } from "./marks.js";
import { askPutRight } from "./putright.js";
import { stopAndReview } from "./scoring.js";
import { gaugesOf, stateOf } from "./state.js";
import { duration, t } from "./text.js";
import { describe, nameOf } from "./worklist.js";

/**
 * @typedef {{signer: string, from: number, to: number, fork: boolean}} Break
 * @typedef {{vehicle: string, stale: boolean, silent_s: number, status: import("./api.js").Status | null,
 *   offered_key: string, breaks: Break[], problem: string}} Car
 * @typedef {{refresh: () => Promise<void>, onClick: (vehicle: string) => void}} Handlers
 * @typedef {{at: string, vehicle: string, session: string, problem: string}} Refusal
 */

/**
 * @param {Car} car
 * @returns {{state: string, reason: string}}
 */
export function carState({ stale, status, silent_s }) {
  if (!status) return { state: "stale", reason: t("fleet.unheard") };
  if (stale && status.session) return { state: "lost", reason: t("fleet.lost", duration(silent_s * 1000)) };
  if (stale) return { state: "stale", reason: t("fleet.silent", duration(silent_s * 1000)) };
  const { state, reason, caution } = stateOf(status);
  return { state, reason: caution || !["ready", "recording"].includes(state) ? reason : "" };
}

/**
 * @param {import("./api.js").Session} session
 * @param {() => Promise<void>} refresh
 */
function askStopUnscored(session, refresh) {
  const stop = () => attempt(() => call("POST", `sessions/${session.id}/stop`, {}).then(closeDialog).then(refresh));
  showDialog("ask-stop", t("kiosk.stop_unscored.confirm"), describe(session), answers(actingButton("stop-now", t("kiosk.stop_now"), stop)));
}

/**
 * @param {string} vehicle
 * @param {Handlers} handlers
 * @returns {HTMLTableRowElement}
 */
function newRow(vehicle, { refresh, onClick }) {
  const score = element("input", { name: "score", inputMode: "numeric", placeholder: t("field.score"), ariaLabel: t("field.score") });
  const putRight = element("button", { type: "button", className: "link put-right", onclick: () => askPutRight(form.session, refresh) }, t("put_right"));
  const form = element("form", { autocomplete: "off", inert: $("#start").inert }, score, element("button", { className: "acts" }, t("fleet.stop")), putRight);
  form.onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    if (score.value.trim()) attempt(() => stopAndReview(form.session.id, score.value, refresh), form);
    else askStopUnscored(form.session, refresh);
  };
  /** @type {(...children: (Node | string)[]) => HTMLElement} */
  const cell = (...children) => element("td", {}, ...children);
  const number = element("button", { className: "link", title: t("fleet.follow") }, element("b", {}, vehicle));
  const state = element("td", { className: "wraps" }, element("span", {}), " ", element("small", {}));
  const candidate = element("td", { className: "wraps" }, element("span", {}), element("small", {}));
  const onclick = (/** @type {any} */ event) => event.target.closest("form") || onClick(vehicle);
  return element("tr", { id: `car-${vehicle}`, onclick }, cell(number, " ", element("span", { className: "tag" }, t("fleet.simulated"))),
    state, cell(), cell(), candidate, cell(), cell(form));
}

/**
 * Changes the rows in place, so that a score half typed survives.
 * @param {Car[]} cars
 * @param {string} followed the car that the plan follows, or nothing
 * @param {Handlers} handlers
 */
export function showCars(cars, followed, handlers) {
  const body = $("#cars");
  $("#no-cars").hidden = cars.length > 0;
  if ([...body.rows].map((row) => row.id).join() !== cars.map((car) => `car-${car.vehicle}`).join()) {
    body.replaceChildren(...cars.map((car) => document.getElementById(`car-${car.vehicle}`) ?? newRow(car.vehicle, handlers)));
  }
  cars.forEach((car, i) => {
    fillRow(body.rows[i], car);
    body.rows[i].classList.toggle("followed", car.vehicle === followed);
  });
}

/**
 * @param {import("./api.js").Status} status of a car with a running exam
 * @returns {string} how long it has run, and its marks so far
 */
function sayProgress({ time, session, running }) {
  return [
    duration(Date.parse(time) - Date.parse(session.started_at)),
    running?.last_mark && sayMark(running.last_mark),
    running?.deducted && t("marks.deducted", running.deducted),
  ].filter(Boolean).join(" · ");
}

/**
 * @param {any} row
 * @param {Car} car
 */
function fillRow(row, car) {
  const [number, stateCell, position, rate, candidate, backlog, actions] = row.cells;
  const { state, reason } = carState(car);
  const { status } = car, session = status?.session;
  row.className = car.stale ? state : "";
  number.lastChild.hidden = status?.origin !== "simulator";
  stateCell.firstChild.className = `state ${state}`;
  setText(stateCell.firstChild, t(`state.${state}`));
  setText(stateCell.lastChild, reason);
  const gauges = status && !car.stale ? gaugesOf(status) : null;
  for (const [cell, [text, fine]] of [[position, gauges?.position ?? ["–", true]], [rate, gauges?.rate ?? ["–", true]]]) {
    setText(cell, text);
    cell.classList.toggle("poor", !fine);
  }
  setText(candidate.firstChild, session ? nameOf(session) : "–");
  setText(candidate.lastChild, session ? sayProgress(status) : "");
  setText(backlog, String(status?.centre?.backlog ?? "–"));

  const form = actions.firstChild;
  if (form.session?.id !== session?.id) form.reset(); // a score typed for one candidate must not go to the next
  form.session = session;
  form.hidden = !session || car.stale;
}
