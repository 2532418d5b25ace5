// The fleet page's list of what needs an admin.

import { attempt, call } from "./api.js";
import { $, element } from "./dom.js";
import { sayNotices, t, timeOfDay } from "./text.js";
import { nameOf } from "./worklist.js";

/**
 * @typedef {import("./cars.js").Car} Car
 * @typedef {import("./api.js").Notice} Notice
 * @typedef {{cars: Car[], refused: import("./cars.js").Refusal[], unseen: import("./api.js").Unseen | null}} Fleet
 * @typedef {{text: string, detail?: string, action?: {label: string, run: () => unknown}}} Issue
 */

/**
 * @param {Car} car
 * @returns {Issue[]}
 */
function issuesOf({ vehicle, offered_key: signer, problem, breaks, status, stale }) {
  const path = `vehicles/${encodeURIComponent(vehicle)}`;
  /** @type {Issue[]} */
  const issues = breaks.map(({ from, to, fork }) => ({ text: t(fork ? "fleet.fork" : "fleet.missing", vehicle, from === to ? from : `${from}–${to}`) }));
  if (problem) issues.unshift({ text: t("fleet.problem", vehicle), detail: problem });
  if (status?.centre?.hindrance === "link_failing" && !problem && !stale) issues.unshift({ text: t("fleet.problem", vehicle), detail: status.centre.error });
  const unseen = status?.unseen;
  if (unseen) {
    const alarms = status.alarms.filter((alarm) => unseen.kinds.includes(alarm.kind));
    const run = () => attempt(() => call("POST", `${path}/alarms/seen`, { through: unseen.through }));
    issues.unshift({
      text: t("fleet.alarms", vehicle, sayNotices(alarms)),
      detail: alarms.map((alarm) => alarm.message).join("; "),
      action: signer || stale ? undefined : { label: t("alarms.seen"), run },
    });
  }
  if (signer) {
    const run = () => confirm(t("fleet.key.confirm")) && attempt(() => call("PUT", `${path}/key`, { signer }));
    issues.unshift({ text: t("fleet.key", vehicle, `…${signer.slice(-13)}`), action: { label: t("fleet.key.accept"), run } });
  }
  return issues;
}

/**
 * @param {Car[]} cars
 * @returns {Issue[]} a car that could not ask the centre may have started somebody who is driving another
 */
function inTwoCars(cars) {
  const sessions = cars.flatMap(({ stale, status }) => (!stale && status?.session ? [status.session] : []));
  return sessions.flatMap((session, i) => sessions.slice(0, i).filter((other) => other.candidate_id === session.candidate_id)
    .map((other) => ({ text: t("fleet.two_cars", nameOf(session), other.vehicle, session.vehicle) })));
}

let shown = "";

/**
 * Leaves an unchanged list alone, so that a click on it is never lost.
 * @param {Fleet} fleet
 */
export function showIssues({ cars, refused, unseen }) {
  /** @type {Issue[]} */
  const issues = [
    ...(unseen ? [{ text: t("fleet.own_alarms"), action: { label: t("page.records"), run: () => location.assign("/records") } }] : []),
    ...inTwoCars(cars),
    ...cars.flatMap(issuesOf),
    ...refused.map(({ vehicle, session, problem, at }) => ({ text: t("fleet.refused", vehicle, session.slice(0, 8), timeOfDay(Date.parse(at))), detail: problem })),
  ];
  const signature = JSON.stringify([issues, cars.map((car) => [car.offered_key, car.status?.unseen?.through])]);
  if (signature === shown) return;
  shown = signature;
  const isAdmin = "admin" in $("main").dataset;
  $("#issues").hidden = issues.length === 0;
  $("#issues ul").replaceChildren(...issues.map(({ text, detail, action }) => element("li", {}, text, " ",
    !!action && isAdmin && element("button", { className: "link", onclick: action.run }, action.label),
    !!detail && element("small", { lang: "en" }, detail))));
}
