// The kiosk's screens for ending an exam: its score, the result, and putting a slip right.

import { attempt, call, cancelReasons, complain, sealScore } from "./api.js";
import { $, element, setText } from "./dom.js";
import { ask, keypad } from "./keypad.js";
import { pickFor } from "./kioskpick.js";
import { cancelWarning, statusOf } from "./offer.js";
import { largeResult } from "./result.js";
import { closeAfter, kiosk, setButton, show, showHome } from "./screens.js";
import { explain, maskID, t } from "./text.js";
import { parseScore } from "./typed.js";
import { describe, nameOf, overtaken, work } from "./worklist.js";

/** @typedef {import("./api.js").Session} Session */

// A stop screen that a knee opened closes by itself, and so does a result that the next candidate should not see.
const [stopScreenMs, resultMs] = [20_000, 60_000];

// The exam that this page is ending itself, and whose next screen it will show.
let endingID = "";
/** @type {Session | null} */
let resultOf = null;
/** @type {Session | null} the exam whose score is being checked, or that is being put right */
let inHand = null;

/**
 * @param {Session} session
 * @param {string} command stop or cancel
 * @param {object} body
 * @returns {Promise<Session>}
 */
async function end(session, command, body) {
  endingID = session.id;
  try {
    return await call("POST", `sessions/${session.id}/${command}`, body);
  } catch (error) {
    endingID = "";
    throw error;
  }
}

/** @param {Session} session has ended, perhaps by the judging software */
export function onEnded(session) {
  if (session.id !== endingID) showResult({ ...session, state: "stopped" });
}

/** @type {(typed: string) => string} */
function checkScore(typed) {
  try {
    parseScore(typed || "0");
    return "";
  } catch (/** @type {any} */ wrong) {
    return explain(wrong);
  }
}

/** @param {Session} session Recording stops when a score is entered, or at the second touch without one. */
export function askStop(session) {
  ask({
    kind: "score", prompt: t("kiosk.score_of", nameOf(session)), accept: t("kiosk.stop"), acts: true, check: checkScore,
    other: { label: t("kiosk.stop_unscored"), run: () => confirmStopUnscored(session) },
    onAnswer: (typed) => checkScore(typed) || attempt(async () => {
      const stopped = await end(session, "stop", {});
      if (stopped.state === "stopped") review(stopped, parseScore(typed));
      else showResult(stopped);
    }),
  });
  closeAfter(stopScreenMs, () => keypad.typed() !== "");
}

/** @param {Session} session */
function confirmStopUnscored(session) {
  $("#stop-now").onclick = () => attempt(() => end(session, "stop", {}).then(showResult));
  show("stop-unscored");
  closeAfter(stopScreenMs);
}

/** @param {Session} session */
export function askScore(session) {
  ask({
    kind: "score", prompt: t("kiosk.score_of", nameOf(session)), accept: t("next"), check: checkScore,
    other: { label: t("put_right"), run: () => askPutRight(session) },
    onAnswer: (typed) => checkScore(typed) || review(session, parseScore(typed)),
  });
}

/**
 * @param {Session} session
 * @param {number} score
 */
function review(session, score) {
  $("#reviewed").replaceChildren(describe(session, maskID), largeResult({ ...session, state: "scored", score }));
  inHand = session;
  $("#seal").onclick = () => attempt(() => {
    inHand = null;
    return sealScore(session, score).then(showResult);
  });
  show("review", () => askScore(session));
}

/** @param {Session} session */
function showResult(session) {
  drawResult(session);
  show("result");
  closeAfter(resultMs);
  kiosk.refresh().then(followResult);
}

/** @param {Session} session */
function drawResult(session) {
  resultOf = session;
  $("#result-body").replaceChildren(describe(session, maskID), largeResult(session));
  setButton("#result-score", session.state === "stopped" ? t("kiosk.give_score") : "", () => askScore(session));
}

/** The score may come later, from the judging software or the centre. */
export function followResult() {
  const { last } = work, order = ["recording", "stopped", "scored", "void"];
  if (resultOf && last?.id === resultOf.id && order.indexOf(last.state) >= order.indexOf(resultOf.state)) drawResult(last);
}

/** Leaves a review that another page or the judging software has overtaken. */
export function followReview() {
  const news = inHand && kiosk.screen === "review" && overtaken(inHand);
  if (!news) return;
  showHome();
  complain(news);
}

/** A scan on that screen can only mean the right person. */
export const moveIfPuttingRight = () => kiosk.screen === "put-right" && pickFor(inHand);

/** @param {Session} session */
export function askPutRight(session) {
  inHand = session;
  $("#slipped").replaceChildren(describe(session, maskID));
  $("#ask-move").onclick = () => pickFor(session);
  $("#ask-cancel").onclick = () => askCancel(session);
  show("put-right", session.state === "stopped" ? () => askScore(session) : showHome);
}

/** @param {Session} session */
function askCancel(session) {
  const cancel = $("#cancel-exam");
  const reasons = cancelReasons().map((reason) => element("button", { ariaPressed: "false", onclick() {
    for (const each of reasons) each.ariaPressed = String(each === this);
    cancel.disabled = false;
    cancel.onclick = () => attempt(() => end(session, "cancel", { reason }).then(showResult));
  } }, reason));
  cancel.disabled = true;
  setText($("#cancel-title"), t("cancel.whose", nameOf(session)));
  setText($("#cancel-warning"), cancelWarning(statusOf(), session));
  $("#reasons").replaceChildren(...reasons);
  show("cancel", () => askPutRight(session));
}
