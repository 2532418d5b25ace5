// Starting an exam, on the pages that have a keyboard. It asks only when there is something to ask.

import { attempt, startSession } from "./api.js";
import { actingButton, answers, closeDialog, showDialog } from "./dialog.js";
import { element } from "./dom.js";
import { offerFor, statusOf, stillOffered } from "./offer.js";
import { t } from "./text.js";
import { describe } from "./worklist.js";

/**
 * @typedef {object} Start
 * @property {import("./api.js").Candidate} candidate
 * @property {string} doubt why to think twice, or nothing
 * @property {boolean} [asks] even so
 * @property {string} [vehicle]
 * @property {(session: import("./api.js").Session) => unknown} [onStarted]
 */

/** @param {Start} start */
export async function startOrAsk({ candidate, doubt, asks, vehicle, onStarted }) {
  const offer = () => offerFor(statusOf(vehicle), candidate), offered = offer(), other = offered?.other;
  /** @param {string} [since] */
  const start = async (since) => {
    const session = await startSession(candidate, vehicle, since);
    closeDialog();
    onStarted?.(session);
  };
  if (!asks && !doubt && !offered) return start();

  showDialog("ask-start", vehicle ? t("start.ask.in", vehicle) : t("start.ask"), describe(candidate),
    element("p", { className: "caution" }, doubt),
    element("p", { className: "caution" }, offered?.why ?? ""),
    answers(!!offered && actingButton("start-since", offered.label, () => attempt(() => start(stillOffered(offered, offer())))),
      !!other && actingButton("start-since-other", other.label, () => attempt(() => start(other.since))),
      actingButton("start-now", t(offered ? "start.now" : "start"), () => attempt(() => start()), offered ? "" : "primary")));
}
