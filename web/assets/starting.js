// Starting an exam, on the pages that have a keyboard. It asks only when there is something to ask.

import { attempt, startSession } from "./api.js";
import { actingButton, answers, closeDialog, showDialog } from "./dialog.js";
import { element } from "./dom.js";
import { t, timeOfDay } from "./text.js";
import { describe } from "./worklist.js";

/**
 * @typedef {object} Start
 * @property {import("./api.js").Candidate} candidate
 * @property {string} doubt why to think twice, or nothing
 * @property {string} [vehicle]
 * @property {() => string | null | undefined} movedOff when that car moved off with no exam running, as it says now
 * @property {(session: import("./api.js").Session) => unknown} [onStarted]
 */

/** @param {Start} start */
export async function startOrAsk({ candidate, doubt, vehicle, movedOff, onStarted }) {
  const offered = movedOff();
  /** @param {string} [since] */
  const start = async (since) => {
    const session = await startSession(candidate, vehicle, since);
    closeDialog();
    onStarted?.(session);
  };
  if (!doubt && !offered) return start();

  const time = offered ? timeOfDay(Date.parse(offered)) : "";
  showDialog("ask-start", vehicle ? t("start.ask.in", vehicle) : t("start.ask"), describe(candidate),
    element("p", { className: "caution" }, doubt),
    element("p", { className: "caution" }, offered ? t("start.moved_off", time) : ""),
    answers(!!offered && actingButton("start-since", t("start.since", time), () => attempt(() => start(stillOffered(offered, movedOff())))),
      actingButton("start-now", t(offered ? "start.now" : "start"), () => attempt(() => start()), offered ? "" : "primary")));
}

/**
 * The offer of a drive that is over half an hour long moves on while the question is open.
 * @param {string} shown
 * @param {string | null | undefined} latest
 * @returns {string}
 */
export const stillOffered = (shown, latest) => (latest && Date.parse(latest) - Date.parse(shown) < 90_000 ? latest : shown);
