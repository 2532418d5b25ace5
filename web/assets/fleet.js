// The centre's page: every car, live.

import { say } from "./api.js";
import { carState, showCars } from "./cars.js";
import { $ } from "./dom.js";
import { carFor, chooseIfFree, chooseNext, showChoice } from "./freecar.js";
import { makeMovable } from "./gestures.js";
import { ignoreRepeats } from "./guard.js";
import { showIssues } from "./issues.js";
import { follow } from "./live.js";
import { showBanner } from "./monitor.js";
import { followStatus } from "./offer.js";
import { openOffice, startFields } from "./office.js";
import { Plan } from "./plan.js";
import { startOrAsk } from "./starting.js";
import { sayNotices, t } from "./text.js";
import { Track } from "./track.js";
import { nameOf, nameOfID } from "./worklist.js";

/** @typedef {import("./cars.js").Car} Car */

const trailMs = 20_000;
// Positions come with each status, and not with each point.
const stepMs = 700;
const followingScale = 12; // pixels a metre

ignoreRepeats();
const plan = new Plan($("#plan"));
plan.showTodaysSite();
const refresh = openOffice({ start, refusesScan });
/** @type {Car[]} */
let latest = [];
let followed = "";
followStatus((vehicle) => latest.find((car) => car.vehicle === vehicle)?.status);
/** @type {Map<string, Track>} */
const trails = new Map();

/** @param {Car[]} cars */
function showPlan(cars) {
  plan.tracks = [];
  plan.cars = [];
  for (const { vehicle, status, stale } of cars) {
    const isIdle = !status?.session, before = trails.get(vehicle);
    const trail = before?.unrecorded === isIdle ? before : Object.assign(new Track(plan.projection), { unrecorded: isIdle });
    trails.set(vehicle, trail);
    if (status?.receiver.point) trail.addLive(status.receiver.point, stepMs);
    const point = trail.points.at(-1);
    if (!point) continue;
    trail.points = trail.points.filter(({ time }) => point.time - time < trailMs);
    plan.tracks.push(trail);
    if (vehicle === followed) Object.assign(plan.view, { x: point.x, y: point.y });
    plan.cars.push({ point, label: vehicle, faded: stale || !status?.receiver.point });
  }
  plan.redraw();
}

/** @param {string} vehicle to follow on the plan; nothing shows all cars again */
function followCar(vehicle) {
  followed = vehicle;
  plan.fitting = !vehicle;
  if (vehicle) plan.view.scale = Math.max(plan.view.scale, followingScale);
}

/**
 * @param {string} scanned
 * @returns {string} the answer to a card that is scanned twice, or nothing
 */
function refusesScan(scanned) {
  const isDriving = latest.some(({ stale, status }) => !stale && status?.session?.candidate_id === scanned);
  return isDriving ? t("scan.running", nameOfID(scanned)) : "";
}

/** @param {string} vehicle */
function clickRow(vehicle) {
  followCar(vehicle === followed ? "" : vehicle);
  chooseIfFree(vehicle);
}

/**
 * @param {import("./api.js").Candidate} candidate
 * @param {string} doubt
 * @param {boolean} [asks]
 */
async function start(candidate, doubt, asks) {
  const vehicle = carFor(candidate)?.vehicle;
  if (!vehicle) throw { reason: "no_free_car" };
  await startOrAsk({ candidate, doubt, asks, vehicle, onStarted(session) {
    chooseNext(vehicle);
    startFields.clear();
    startFields.form.candidate_id.focus();
    const driven = latest.filter((car) => car.vehicle !== vehicle && carState(car).state === "unrecorded").map((car) => car.vehicle);
    say(`${t("fleet.started", nameOf(session), vehicle)} ${driven.length ? t("fleet.started.unless", driven.join(t("comma"))) : ""}`);
    refresh();
  } });
}

/**
 * @param {Car[]} cars
 * @returns {string} those that need somebody now, in words
 */
function sayUrgent(cars) {
  return ["lost", "unrecorded"].flatMap((state) => {
    const numbers = cars.filter((car) => carState(car).state === state).map((car) => car.vehicle);
    return numbers.length ? [t(`fleet.some_${state}`, numbers.join(t("comma")))] : [];
  }).join(t("separator"));
}

/** @param {import("./issues.js").Fleet & {alarms: import("./api.js").Notice[], warnings: import("./api.js").Notice[]}} status */
function showStatus({ cars, refused, unseen, alarms, warnings }) {
  latest = cars;
  /** @type {(...states: string[]) => number} */
  const count = (...states) => cars.filter((car) => states.includes(carState(car).state)).length;
  const [recording, trouble] = [count("recording", "incomplete"), count("trouble", "lost")];
  const notices = [sayNotices([...alarms, ...warnings]), sayUrgent(cars)].filter(Boolean).join(t("separator"));
  const summary = t("fleet.summary", recording, count("ready", "unrecorded"), trouble, count("stale"));
  showBanner(alarms.length || trouble ? "trouble" : recording ? "recording" : "ready", notices || summary, !!notices);
  showCars(cars, followed, { refresh, onClick: clickRow });
  showIssues({ cars, refused, unseen });
  showChoice(cars);
  showPlan(cars);
}

plan.framesSite = true;
makeMovable(plan);
plan.canvas.addEventListener("pointerdown", () => (followed = ""));
plan.canvas.ondblclick = () => followCar("");
refresh();
startFields.form.candidate_id.focus({ preventScroll: true });
follow({ status: showStatus }, () => showBanner("trouble", t("notice.connection_lost")));
