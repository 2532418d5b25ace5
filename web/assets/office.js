// The start form, the scanner and the lists, as the console and the fleet page share them.

import { attempt, call, complain } from "./api.js";
import { CandidateForm, dialogForm, openDialogForm } from "./candidate.js";
import { actingButton, answers, openDialog, showDialog } from "./dialog.js";
import { $ } from "./dom.js";
import { isWaiting } from "./result.js";
import { showRoster, wireRosterButtons } from "./rosterlist.js";
import { followReview } from "./scoring.js";
import { listenForScans, steerTyping } from "./scanner.js";
import { t } from "./text.js";
import { showUnscored } from "./unscored.js";
import { doubtAbout, findInRoster, nameOf, nameOfID, watchWork, work } from "./worklist.js";

/**
 * @typedef {import("./api.js").Candidate} Candidate
 *
 * @typedef {object} Office
 * @property {(candidate: Candidate, doubt: string, asks?: boolean) => Promise<unknown>} start
 * @property {(scanned: string) => string} [refusesScan] why no exam can start now, or nothing
 * @property {() => HTMLElement} [wantedField] where typing goes that no field would get
 * @property {() => void} [onWork]
 */

const form = $("#start");
export const startFields = new CandidateForm(form);

/**
 * @param {Office} office
 * @returns {() => Promise<void>} fetches the lists at once
 */
export function openOffice(office) {
  const refresh = watchWork(() => {
    showRoster((entry) => choose(entry, office));
    startFields.check();
    showUnscored(refresh);
    followReview();
    suggestInDemo();
    office.onWork?.();
  });
  const submit = async () => {
    const candidate = startFields.read();
    if (candidate) await office.start(candidate, doubtAbout(candidate, await examsIfUnlisted(candidate)));
  };
  form.onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    attempt(submit, form);
  };

  // Scans take turns, because the next may come while a start is on its way.
  let scans = Promise.resolve();
  steerTyping(() => openDialogForm()?.form.candidate_id ?? office.wantedField?.() ?? form.candidate_id);
  listenForScans({
    isForField: (scanned) => (openDialogForm() ?? startFields).isSerial(scanned),
    onScan: (scanned) => void (scans = scans.then(() => takeScan(scanned, office, submit))),
  });
  if ($("#roster-file")) wireRosterButtons(refresh);
  return refresh;
}

/**
 * @param {Candidate} candidate
 * @returns {Promise<import("./api.js").Session[]>} the roster says how its own candidates stand
 */
async function examsIfUnlisted({ candidate_id, serial }) {
  if (findInRoster(candidate_id)) return [];
  return (await call("GET", `sessions?${new URLSearchParams({ candidate_id, serial })}`).catch(() => null))?.sessions ?? [];
}

/**
 * @param {string} scanned
 * @param {Office} office
 * @param {() => Promise<void>} submit
 */
async function takeScan(scanned, office, submit) {
  const inDialog = openDialogForm();
  if (inDialog) return void (await attempt(async () => inDialog.takeScan(scanned), inDialog.form));
  const refusal = form.inert ? t("error.role") : openDialog() ? t("scan.later", nameOfID(scanned)) : office.refusesScan?.(scanned);
  if (refusal) return complain(refusal);
  await attempt(() => Promise.resolve(startFields.takeScan(scanned)).then(submit), form);
}

/**
 * A click on a name asks in a dialog. Going to the form would scroll Start under the finger.
 * @param {Candidate} entry
 * @param {Office} office
 */
function choose({ candidate_id, id_type, serial, name }, office) {
  const candidate = { candidate_id, id_type, serial, name };
  if (form.inert) return complain(t("error.role"));
  if (serial) return void attempt(() => office.start(candidate, doubtAbout(candidate), true));
  const fields = dialogForm("serial-form", actingButton("start-with-serial", t("start"), () => {}, "primary wide"), (whole) => office.start(whole, doubtAbout(whole)));
  const dialog = showDialog("ask-serial", t("kiosk.serial_of", nameOf(candidate)), fields.form, answers());
  fields.fill(candidate);
  fields.form.serial.focus();
  dialog.addEventListener("click", ({ target }) => target === dialog && fields.form.serial.focus()); // a second click lands beside it
}

/** @param {Candidate} entry Enter then starts them, and a scan takes their place */
function suggest(entry) {
  startFields.fill(entry);
  form.candidate_id.focus();
  form.candidate_id.select();
}

/** It does so only once, because an exam's last Enter must not find the next candidate waiting. */
function suggestInDemo() {
  const next = work.roster.find(isWaiting);
  if (!("demo" in form.dataset) || !next) return;
  delete form.dataset.demo;
  if (!form.candidate_id.value) suggest(next);
}
