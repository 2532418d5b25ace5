// Which car the fleet page's next candidate goes to.

import { carState } from "./cars.js";
import { $, element, setText } from "./dom.js";
import { startWarning } from "./state.js";
import { t } from "./text.js";

/** @typedef {import("./cars.js").Car} Car */

// A car's status may lag this far behind the answer to its start.
const lagMs = 3000;

const select = $("#start").vehicle;
/** @type {Car[]} */
let cars = [];
// The operator's own choice is never swapped for another: if that car becomes busy, the start is refused.
let isByHand = false;
/** @type {Map<string, number>} */
const startedAt = new Map();

/** @type {(car: Car) => boolean} */
const isFree = ({ vehicle, stale, status, offered_key }) =>
  !stale && !!status && !status.session && !offered_key && performance.now() - (startedAt.get(vehicle) ?? -Infinity) > lagMs;

/** @type {(car: Car) => number} One that is in trouble comes last, and before it one that somebody is driving. */
const rankOf = (car) => ["ready", "unrecorded", "trouble"].indexOf(carState(car).state);

/** @param {Car[]} [latest] */
export function showChoice(latest = cars) {
  cars = latest;
  const chosen = select.value, best = cars.filter(isFree).toSorted((a, b) => rankOf(a) - rankOf(b));
  const numbers = ["", ...cars.map((car) => car.vehicle)];
  if ([...select.options].map((option) => option.value).join() !== numbers.join()) {
    select.replaceChildren(...numbers.map((value) => element("option", { value, hidden: !value }, value || t("fleet.none_free"))));
  }
  cars.forEach((car, i) => setText(select.options[i + 1], `${car.vehicle} · ${t(`state.${carState(car).state}`)}`));
  const stays = isByHand || best.some((car) => car.vehicle === chosen && carState(car).state !== "trouble");
  const wanted = stays ? chosen : best[0]?.vehicle ?? "";
  if (select.value !== wanted) select.value = wanted;
  const car = chosenCar();
  setText($("#start-warning"), car?.status && !car.stale ? startWarning(car.status) : "");
}

/** @returns {Car | undefined} */
const chosenCar = () => cars.find((car) => car.vehicle === select.value);

/**
 * @param {{candidate_id: string}} candidate
 * @returns {Car | undefined} the chosen one, unless the page has chosen it and another holds this candidate's cancelled drive
 */
export function carFor({ candidate_id }) {
  const holder = cars.find(({ stale, status }) => !stale && status?.cancelled?.candidate_id === candidate_id);
  return isByHand || !holder ? chosenCar() : holder;
}

/** @param {string} vehicle is chosen if it is free */
export function chooseIfFree(vehicle) {
  if (!cars.some((car) => car.vehicle === vehicle && isFree(car))) return;
  select.value = vehicle;
  isByHand = true;
}

/** @param {string} vehicle has just started an exam */
export function chooseNext(vehicle) {
  startedAt.set(vehicle, performance.now());
  isByHand = false;
  showChoice();
}

select.addEventListener("change", () => (isByHand = true));
