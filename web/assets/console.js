// The operator's console.

import { attempt, call, startSession } from "./api.js";
import { $, element, ignoreRepeats, setText } from "./dom.js";
import { monitor } from "./monitor.js";
import { clearForm, openOffice, typedCandidate } from "./office.js";
import { drawSky } from "./sky.js";
import { t } from "./text.js";
import { describe, outcome } from "./worklist.js";

/** @typedef {import("./api.js").Session} Session */

const [startForm, stopForm] = [$("#start"), $("#stop")];
/** @type {Session | null} */
let running = null;

const refresh = openOffice(({ last }) => showLast(last));

/** @param {Session | null} session */
function showSession(session) {
  running = session;
  startForm.hidden = !!session;
  stopForm.hidden = !session;
  setText($("#problem"), "");
  if (session) {
    $("#last").hidden = true;
    $("#running").replaceChildren(describe(session));
    stopForm.reset();
    clearForm();
  }
  // The focus follows the exam, unless the operator is typing elsewhere.
  if (!document.activeElement?.closest("#unscored")) (session ? stopForm.score : startForm.candidate_id).focus();
  refresh();
}

/** @param {Session | null} last */
function showLast(last) {
  $("#last").hidden = !last || last.state === "recording";
  if (!last) return;
  const verdict = last.complete === null ? null
    : element("span", { className: `verdict ${last.complete ? "good" : "bad"}` }, t(last.complete ? "verdict.complete" : "verdict.incomplete"));
  $("#last-body").replaceChildren(describe(last), element("span", { className: "result" }, element("b", {}, outcome(last)), verdict));
  Object.assign($("#last-file"), { href: `/api/v1/sessions/${last.id}/track.txt`, hidden: !last.file_name, title: last.file_name });
  $("#last-page").href = `/records/${last.id}`;
  if ($("#retake")) $("#retake").onclick = () => attempt(() => startSession(last));
}

/** @param {string | null} score */
function stop(score) {
  const id = running?.id;
  if (id) attempt(() => call("POST", `sessions/${id}/stop`, { score }).then(refresh), stopForm);
}

startForm.onsubmit = (/** @type {Event} */ event) => {
  event.preventDefault();
  const candidate = typedCandidate();
  if (candidate) attempt(() => startSession(candidate), startForm);
};
stopForm.onsubmit = (/** @type {Event} */ event) => {
  event.preventDefault();
  // A scanner's second Enter must not end the exam that its first began.
  if (stopForm.score.value.trim()) stop(stopForm.score.value);
  else setText($("#problem"), t("stop.needs_score"));
};
$("#stop-unscored").onclick = () => stop(null);

ignoreRepeats();
monitor(showSession, (status) => drawSky($("#sky"), status.receiver.sky));
