// The operator's console.

import { attempt, call, complain } from "./api.js";
import { closeDialog, openDialog } from "./dialog.js";
import { $, element, setText } from "./dom.js";
import { ignoreRepeats } from "./guard.js";
import { showMarks } from "./marks.js";
import { monitor } from "./monitor.js";
import { openOffice, startFields } from "./office.js";
import { askPutRight } from "./putright.js";
import { earlierAttempt, outcome, trackVerdict } from "./result.js";
import { stopAndReview } from "./scoring.js";
import { drawSky } from "./sky.js";
import { startOrAsk } from "./starting.js";
import { t } from "./text.js";
import { describe, nameOf, nameOfID, work } from "./worklist.js";

/** @typedef {import("./api.js").Session} Session */

const [startForm, stopForm] = [$("#start"), $("#stop")];
/** @type {Session | null} */
let running = null;
// A score that is typed this soon after an exam's end is likely to be for that one, if somebody else has started the next.
const justEndedMs = 5000;
let [startedHere, endedAt] = ["", -Infinity];

/** @type {import("./office.js").Office["start"]} */
const start = (candidate, doubt, asks) => startOrAsk({ candidate, doubt, asks, onStarted: ({ id }) => (startedHere = id) });
const wantedField = () => (running ? stopForm.score : startForm.candidate_id);

/** @type {(scanned: string) => string} */
const refusesScan = (scanned) => (running ? t(scanned === running.candidate_id ? "scan.running" : "scan.busy", nameOfID(scanned), nameOf(running)) : "");

ignoreRepeats();
const refresh = openOffice({ start, refusesScan, wantedField, onWork() {
  showLast(work.last);
  if (running) $("#running").replaceChildren(describe(running));
  showMarks(running?.id);
} });

/** @param {Session | null} session */
function showSession(session) {
  const isMove = session?.id === running?.id && !!session;
  if (running && !isMove) endedAt = performance.now();
  running = session;
  startForm.hidden = !!session;
  stopForm.hidden = !session;
  $("#roster ul").inert = !!session;
  refresh();
  if (session) $("#running").replaceChildren(describe(session));
  if (isMove) return;
  setText($(session ? "#done" : "#problem"), ""); // which were about the exam before
  if (session) {
    if (openDialog()?.id === "ask-start") closeDialog(); // somebody else has started one
    $("#last").hidden = true;
    stopForm.reset();
    startFields.clear();
    showMarks(session.id);
    leaveUntouchedScore();
  }
  followExam();
}

/** Back from a review leaves the focus in that exam's score, where the next exam's must not land. */
function leaveUntouchedScore() {
  const field = $("#unscored input:focus");
  if (field && field.selectionEnd - field.selectionStart === field.value.length) field.blur();
}

/** The focus follows the exam, unless the operator is typing elsewhere. */
function followExam() {
  if (!document.activeElement?.matches("#unscored input, #roster-filter")) wantedField().focus();
}

/** @param {Session | null} last */
function showLast(last) {
  $("#last").hidden = !last || last.state === "recording";
  if (!last) return;
  $("#last-body").replaceChildren(describe(last), element("span", { className: "result" }, element("b", {}, outcome(last)), trackVerdict(last)));
  Object.assign($("#last-file"), { href: `/api/v1/sessions/${last.id}/track.txt`, hidden: !last.file_name, title: last.file_name });
  $("#last-page").href = `/records/${last.id}`;
  if (!$("#retake")) return;
  const { candidate_id, id_type, serial, name } = last;
  setText($("#retake"), t(last.state === "void" ? "again" : "retake"));
  $("#retake").onclick = () => attempt(() => start({ candidate_id, id_type, serial, name }, earlierAttempt(last) || t("earlier.void")));
}

/** @param {Session} session */
function refuseEarlyScore(session) {
  stopForm.reset();
  endedAt = -Infinity;
  complain(t("stop.just_started", nameOf(session)));
}

stopForm.onsubmit = (/** @type {Event} */ event) => {
  event.preventDefault();
  const id = running?.id, typed = stopForm.score.value;
  if (!typed.trim()) complain(t("stop.needs_score"));
  else if (running && id !== startedHere && performance.now() - endedAt < justEndedMs) refuseEarlyScore(running);
  else if (id) attempt(() => stopAndReview(id, typed, refresh), stopForm);
};
$("#stop-unscored").onclick = () => attempt(() => call("POST", `sessions/${running?.id}/stop`, {}).then(refresh), stopForm);
$("#ask-put-right").onclick = () => running && askPutRight(running, refresh);
addEventListener("dialogclosed", followExam);

monitor({ onSession: showSession, onMark: refresh, onStatus: (status) => drawSky($("#sky"), status.receiver.sky) });
