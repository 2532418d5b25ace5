// The fleet page's table of cars.

import { attempt, call } from "./api.js";
import { $, element, setText } from "./dom.js";
import { gaugesOf, stateOf } from "./state.js";
import { duration, maskID, t } from "./text.js";

/**
 * @typedef {{signer: string, from: number, to: number, fork: boolean}} Break
 * @typedef {{vehicle: string, stale: boolean, silent_s: number, status: import("./api.js").Status | null,
 *   offered_key: string, breaks: Break[], problem: string}} Car
 * @typedef {{at: string, vehicle: string, session: string, problem: string}} Refusal
 */

/**
 * @param {Car} car
 * @returns {{state: string, reason: string}}
 */
export function carState({ stale, status, silent_s }) {
  if (!status) return { state: "stale", reason: t("fleet.unheard") };
  if (stale) return { state: "stale", reason: t("fleet.silent", duration(silent_s * 1000)) };
  const { state, reason, caution } = stateOf(status);
  return { state, reason: state === "trouble" || caution ? reason : "" };
}

/**
 * @param {string} vehicle
 * @param {() => void} onStopped
 * @returns {HTMLTableRowElement}
 */
function newRow(vehicle, onStopped) {
  const score = element("input", { name: "score", inputMode: "numeric", placeholder: t("field.score"), ariaLabel: t("field.score") });
  const form = element("form", { autocomplete: "off", inert: $("#start").inert }, score, element("button", {}, t("fleet.stop")));
  form.onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const [id, typed] = [form.dataset.session, score.value.trim() || null];
    if (typed || confirm(t("kiosk.stop_unscored.confirm"))) attempt(() => call("POST", `sessions/${id}/stop`, { score: typed }).then(onStopped), form);
  };
  /** @type {(...children: (Node | string)[]) => HTMLElement} */
  const cell = (...children) => element("td", {}, ...children);
  const state = element("td", { className: "wraps" }, element("span", {}), " ", element("small", {}));
  return element("tr", { id: `car-${vehicle}` }, cell(element("b", {}, vehicle), " ", element("span", { className: "tag" }, t("fleet.simulated"))),
    state, cell(), cell(), cell(element("span", {}), element("small", {})), cell(), cell(form));
}

/**
 * Changes the rows in place, so that a score half typed survives.
 * @param {Car[]} cars
 * @param {() => void} onStopped
 */
export function showCars(cars, onStopped) {
  const body = $("#cars");
  $("#no-cars").hidden = cars.length > 0;
  if ([...body.rows].map((row) => row.id).join() !== cars.map((car) => `car-${car.vehicle}`).join()) {
    body.replaceChildren(...cars.map((car) => document.getElementById(`car-${car.vehicle}`) ?? newRow(car.vehicle, onStopped)));
  }
  cars.forEach((car, i) => fillRow(body.rows[i], car));
}

/**
 * @param {any} row
 * @param {Car} car
 */
function fillRow(row, car) {
  const [number, stateCell, position, rate, candidate, backlog, actions] = row.cells;
  const { state, reason } = carState(car);
  const { status } = car, session = status?.session;
  row.className = car.stale ? "stale" : "";
  number.lastChild.hidden = status?.origin !== "simulator";
  stateCell.firstChild.className = `state ${state}`;
  setText(stateCell.firstChild, t(`state.${state}`));
  setText(stateCell.lastChild, reason);
  const gauges = status && !car.stale ? gaugesOf(status) : null;
  for (const [cell, [text, fine]] of [[position, gauges?.position ?? ["–", true]], [rate, gauges?.rate ?? ["–", true]]]) {
    setText(cell, text);
    cell.classList.toggle("poor", !fine);
  }
  setText(candidate.firstChild, session ? session.name || maskID(session.candidate_id) : "–");
  setText(candidate.lastChild, session ? duration(Date.parse(status.time) - Date.parse(session.started_at)) : "");
  setText(backlog, String(status?.centre?.backlog ?? "–"));

  const form = actions.firstChild;
  if (form.dataset.session !== (session?.id ?? "")) form.reset(); // a score typed for one candidate must not go to the next
  form.dataset.session = session?.id ?? "";
  form.hidden = !session || car.stale;
}
