// What the console and the kiosk both show of their car: the banner, the gauges and the live plan.

import { call } from "./api.js";
import { $, setText } from "./dom.js";
import { follow } from "./live.js";
import { followStatus } from "./offer.js";
import { Plan } from "./plan.js";
import { chime, soundAlarm, wireSiren } from "./siren.js";
import { gaugesOf, sayCorrections, startWarning, stateOf } from "./state.js";
import { duration, t } from "./text.js";
import { Projection, Track } from "./track.js";

/**
 * @typedef {import("./api.js").Status} Status
 * @typedef {import("./api.js").Session} Session
 */

// Between exams the plan shows only where the car has just been.
const idleTrailMs = 60_000;

/**
 * @param {string} state
 * @param {string} reason
 * @param {boolean} [caution]
 */
export function showBanner(state, reason, caution = false) {
  $("#banner").dataset.state = state;
  $("#banner").classList.toggle("caution", caution);
  document.body.classList.toggle("disconnected", reason === t("notice.connection_lost"));
  setText($("#state"), t(`state.${state}`));
  setText($("#reason"), reason);
}

/** @param {Status} status */
function showStatus(status) {
  const { state, reason, caution } = stateOf(status);
  showBanner(state, reason, caution);
  soundAlarm(state === "trouble" && !!status.session);
  $("#incomplete").hidden = !status.running?.incomplete;
  $(".plan").classList.toggle("idle", !status.session);
  $("#banner").title = status.alarms.map((alarm) => alarm.message).join("\n");
  $("#origin").hidden = status.origin !== "simulator";
  setText($("#vehicle"), t("vehicle", status.vehicle));
  setText($("#centre"), status.centre ? t(status.centre.connected ? "centre.linked" : "centre.unlinked", status.centre.backlog) : "");
  setText($("#corrections"), sayCorrections(status));
  setText($("#start-warning"), startWarning(status));
  for (const [name, [text, fine]] of Object.entries(gaugesOf(status))) {
    setText($(`#gauge-${name}`), text);
    $(`#gauge-${name}`)?.classList.toggle("poor", !fine);
  }
  if (status.session) {
    setText($("#elapsed"), duration(Date.parse(status.time) - Date.parse(status.session.started_at)));
    setText($("#points"), String(status.session.points));
  }
}

/**
 * @param {object} handlers
 * @param {(session: Session | null) => void} handlers.onSession called at first, when another session or none is running, and when it is moved
 * @param {() => void} handlers.onMark
 * @param {(status: Status) => void} handlers.onStatus
 */
export function monitor({ onSession, onMark, onStatus }) {
  const plan = new Plan($("#plan"));
  plan.showTodaysSite();
  let track = new Track(plan.projection);
  /** @type {Status | undefined} */
  let latest;
  let connected = false;
  followStatus(() => latest);
  wireSiren();

  /** @param {Session | null} session whose track so far is fetched, as after a reload */
  async function beginTrack(session) {
    plan.projection = new Projection();
    const live = (track = new Track(plan.projection));
    live.unrecorded = !session;
    plan.tracks = [live];
    const stored = session && (await call("GET", `sessions/${session.id}/points`).catch(() => null));
    if (!stored || track !== live) return;
    const since = live.points;
    live.points = [];
    for (const row of stored.rows) live.addRow(row);
    live.points = live.points.concat(since.filter((point) => point.time > (live.points.at(-1)?.time ?? 0)));
    const [before, after] = live.points.slice(stored.rows.length - 1);
    if (stored.rows.length && after) after.joined ||= after.time - before.time <= 300 && !Number.isNaN(before.x + after.x);
    plan.redraw();
  }

  /** @param {Status} status */
  function handleStatus(status) {
    const before = latest, changed = !before || before.session?.id !== status.session?.id;
    const moved = ["candidate_id", "serial", "name", "attempt"].some((field) => before?.session?.[field] !== status.session?.[field]);
    const hasCaughtUp = before?.running?.catching_up && !status.running?.catching_up;
    if (changed || !connected || hasCaughtUp) beginTrack(status.session);
    [latest, connected] = [status, true];
    showStatus(status);
    if (changed || moved) onSession(status.session);
    if (status.running?.marks !== before?.running?.marks) onMark();
    if (!changed && status.unrecorded_since && !before.unrecorded_since) chime();
    onStatus(status);

    const last = track.points.at(-1);
    if (last && !status.session) track.points = track.points.filter((point) => last.time - point.time < idleTrailMs);
    plan.cars = last ? [{ point: last, faded: !status.receiver.point }] : [];
    plan.redraw();
  }

  follow({
    status: handleStatus,
    point: (solution) => track.addLive(solution, 1000 / (latest?.receiver.rate_hz || 5)),
  }, () => {
    connected = false;
    showBanner("trouble", t("notice.connection_lost"));
    soundAlarm(!!latest?.session && !document.hidden); // a hidden page lets its connection go
  });
}
