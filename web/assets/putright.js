// Moving an exam that has no score to the right person, or cancelling it, on the pages that have a keyboard.

import { attempt, call, cancelReasons, moveSession, say } from "./api.js";
import { dialogForm } from "./candidate.js";
import { actingButton, answers, closeDialog, showDialog } from "./dialog.js";
import { element } from "./dom.js";
import { cancelWarning, statusOf } from "./offer.js";
import { isWaiting } from "./result.js";
import { t } from "./text.js";
import { describe, nameOf, work } from "./worklist.js";

/** @typedef {import("./api.js").Session} Session */

/**
 * @param {Session} session
 * @param {() => Promise<unknown>} refresh
 * @returns {HTMLFormElement}
 */
function moveForm(session, refresh) {
  const { form } = dialogForm("move", element("button", { className: "wide" }, t("move")), async (candidate) => {
    const moved = await moveSession(session.id, candidate);
    closeDialog();
    say(t("move.done", nameOf(session), nameOf(moved)));
    await refresh();
  });
  const suggested = work.roster.filter(isWaiting).slice(0, 200);
  form.append(element("datalist", { id: "waiting" }, ...suggested.map(({ candidate_id, name }) => element("option", { value: candidate_id }, name))));
  form.candidate_id.setAttribute("list", "waiting");
  return form;
}

/**
 * @param {Session} session
 * @param {() => Promise<unknown>} refresh
 * @returns {HTMLFormElement}
 */
function cancelForm(session, refresh) {
  const reason = element("select", { name: "reason" }, ...["", ...cancelReasons()].map((text) => element("option", {}, text)));
  const form = element("form", { id: "cancel", className: "card fields" },
    element("p", { className: "caution wide" }, cancelWarning(statusOf(session.vehicle), session)),
    element("label", {}, t("cancel.why"), reason), actingButton("cancel-exam", t("cancel"), () => {}, "danger"));
  form.onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    attempt(async () => {
      await call("POST", `sessions/${session.id}/cancel`, { reason: reason.value });
      closeDialog();
      say(t("cancel.done", nameOf(session)));
      await refresh();
    }, form);
  };
  return form;
}

/**
 * @param {Session} session
 * @param {() => Promise<unknown>} refresh
 */
export function askPutRight(session, refresh) {
  showDialog("put-right", t("put_right.title"), describe(session), moveForm(session, refresh), cancelForm(session, refresh), answers());
}
