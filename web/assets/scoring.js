// Stopping an exam and sealing its score, on the pages that have a keyboard. Recording stops at the first
// press, and the score is sealed at the second.

import { attempt, call, complain, say, sealScore } from "./api.js";
import { actingButton, answers, closeDialog, openDialog, showDialog } from "./dialog.js";
import { $, element } from "./dom.js";
import { statusOf } from "./offer.js";
import { largeResult, outcome } from "./result.js";
import { t } from "./text.js";
import { parseScore } from "./typed.js";
import { describe, nameOf, overtaken } from "./worklist.js";

/** @typedef {import("./api.js").Session} Session */

/** @type {Session | null} until its score is sent */
let reviewed = null;

/** Ends a review that another page or the judging software has overtaken. */
export function followReview() {
  const news = reviewed && openDialog()?.id === "review" && overtaken(reviewed);
  if (!news) return;
  reviewed = null;
  closeDialog();
  complain(news);
}

// Whoever goes back wants to type that score again.
addEventListener("dialogclosed", () => {
  const field = reviewed && $(`#unscored li[id^="${reviewed.id}"] input`);
  reviewed = null;
  field?.focus();
  field?.select();
});

/**
 * @param {Session} session
 * @param {number} score
 * @param {(sealed: Session) => unknown} onSealed
 * @param {string} [reason] of a correction
 */
export function reviewScore(session, score, onSealed, reason) {
  const seal = () => attempt(async () => {
    reviewed = null;
    const sealed = await sealScore(session, score, reason);
    closeDialog();
    say(t("review.sealed", nameOf(sealed), outcome(sealed)));
    await onSealed(sealed);
  });
  const running = statusOf(session.vehicle)?.session;
  showDialog("review", t("review"), describe(session), largeResult({ ...session, state: "scored", score }),
    element("p", { className: "caution" }, running && running.id !== session.id ? t("review.not_running", nameOf(running)) : ""),
    answers(actingButton("seal", t("review.seal"), seal)));
  reviewed = session;
}

/**
 * @param {string} id of the running session
 * @param {string} typed its score
 * @param {() => Promise<unknown>} refresh
 */
export async function stopAndReview(id, typed, refresh) {
  const score = parseScore(typed);
  const stopped = await call("POST", `sessions/${id}/stop`, {});
  if (stopped.state === "stopped") reviewScore(stopped, score, refresh);
  else say(t("review.decided", nameOf(stopped), outcome(stopped))); // as by the judging software, a moment before
  await refresh();
}
