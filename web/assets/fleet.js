// The centre's page: every car, live.

import { attempt, startSession } from "./api.js";
import { carState, showCars } from "./cars.js";
import { $, element, ignoreRepeats, setText } from "./dom.js";
import { makeMovable } from "./gestures.js";
import { showIssues } from "./issues.js";
import { follow } from "./live.js";
import { showBanner } from "./monitor.js";
import { clearForm, openOffice, typedCandidate } from "./office.js";
import { Plan } from "./plan.js";
import { startWarning } from "./state.js";
import { sayNotices, t } from "./text.js";
import { Track } from "./track.js";

/** @typedef {import("./cars.js").Car} Car */

const trailMs = 20_000;
// Positions come with each status, and not with each point.
const stepMs = 700;

const form = $("#start");
const plan = new Plan($("#plan"));
const refresh = openOffice();
/** @type {Map<string, Track>} */
const trails = new Map();

/** @param {Car[]} cars */
function showPlan(cars) {
  plan.tracks = [];
  plan.cars = [];
  for (const { vehicle, status, stale } of cars) {
    const trail = trails.get(vehicle) ?? new Track(plan.projection);
    trails.set(vehicle, trail);
    if (status?.receiver.point) trail.addLive(status.receiver.point, stepMs);
    const point = trail.points.at(-1);
    if (!point) continue;
    trail.points = trail.points.filter(({ time }) => point.time - time < trailMs);
    plan.tracks.push(trail);
    plan.cars.push({ point, label: vehicle, faded: stale || !status?.receiver.point });
  }
  plan.redraw();
}

/**
 * The choice stays the operator's: a car that becomes busy is refused, never swapped for another.
 * @param {Car[]} cars
 */
function showChoice(cars) {
  const select = form.vehicle, chosen = select.value;
  if ([...select.options].map((option) => option.value).join() !== cars.map((car) => car.vehicle).join()) {
    select.replaceChildren(...cars.map(({ vehicle }) => element("option", { value: vehicle, selected: vehicle === chosen })));
  }
  cars.forEach((car, i) => setText(select.options[i], `${car.vehicle} · ${t(`state.${carState(car).state}`)}`));
  const car = cars[select.selectedIndex];
  setText($("#start-warning"), car?.status && !car.stale ? startWarning(car.status) : "");
}

/** @param {import("./issues.js").Fleet & {alarms: import("./api.js").Notice[], warnings: import("./api.js").Notice[]}} status */
function showStatus({ cars, refused, unseen, alarms, warnings }) {
  const states = cars.map((car) => carState(car).state);
  const [recording, ready, trouble, stale] = ["recording", "ready", "trouble", "stale"].map((name) => states.filter((state) => state === name).length);
  const notices = sayNotices([...alarms, ...warnings]);
  showBanner(alarms.length || trouble ? "trouble" : recording ? "recording" : "ready", notices || t("fleet.summary", recording, ready, trouble, stale), !!notices);
  showCars(cars, refresh);
  showIssues({ cars, refused, unseen });
  showChoice(cars);
  showPlan(cars);
}

form.onsubmit = (/** @type {Event} */ event) => {
  event.preventDefault();
  const candidate = typedCandidate();
  if (candidate) attempt(() => startSession(candidate, form.vehicle.value).then(clearForm).then(() => form.candidate_id.focus()), form);
};
plan.framesSite = true;
makeMovable(plan);
plan.canvas.ondblclick = () => (plan.fitting = true);
ignoreRepeats();
refresh();
follow({ status: showStatus }, () => showBanner("trouble", t("notice.connection_lost")));
