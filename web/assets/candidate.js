// The fields of a candidate in a form, which the roster fills in and which are checked as they are typed.

import { attempt } from "./api.js";
import { $, element, setText } from "./dom.js";
import { explain } from "./text.js";
import { checkID, checkIDSoFar, checkSerial, isResidentID, likelyType, tidy } from "./typed.js";
import { doubtAbout, findInRoster } from "./worklist.js";

/** @typedef {import("./api.js").Candidate} Candidate */

export class CandidateForm {
  #name = "";
  #isFromRoster = false;

  /** @param {any} form holds the template candidate-fields */
  constructor(form) {
    this.form = form;
    form.candidate_id.addEventListener("input", () => this.#followID());
    form.id_type.addEventListener("input", () => this.check());
  }

  /** @param {Candidate} candidate */
  fill({ candidate_id, id_type, serial, name }) {
    // Setting what is there already would move the caret.
    if (this.form.candidate_id.value !== candidate_id) this.form.candidate_id.value = candidate_id;
    this.form.id_type.value = id_type;
    this.form.serial.value = serial;
    this.#name = name;
    this.#isFromRoster = serial !== "" || name !== "";
    this.check();
  }

  clear() {
    this.fill({ candidate_id: "", id_type: "resident", serial: "", name: "" });
  }

  /** @param {string} id takes the place of whatever the form held */
  takeScan(id) {
    const isSecondScan = id === tidy(this.form.candidate_id.value) && document.activeElement === this.form.serial;
    if (isSecondScan && !findInRoster(id)?.serial) throw checkSerial(id, id);
    this.fill(findInRoster(id) ?? { candidate_id: id, id_type: likelyType(id), serial: "", name: "" });
    this.form.candidate_id.focus();
  }

  /**
   * @param {string} scanned
   * @returns {boolean} whether it is the serial number that the form is waiting for
   */
  isSerial(scanned) {
    const isID = isResidentID(scanned) || !!findInRoster(scanned) || scanned === tidy(this.form.candidate_id.value);
    return document.activeElement === this.form.serial && !isID;
  }

  /** @returns {Candidate | null} null if the serial number is still to be typed; throws what is wrong */
  read() {
    const candidate_id = tidy(this.form.candidate_id.value), serial = tidy(this.form.serial.value), id_type = this.form.id_type.value;
    const wrongID = checkID(candidate_id, id_type);
    if (!wrongID && !serial && document.activeElement !== this.form.serial) {
      this.form.serial.focus();
      return null;
    }
    const wrong = wrongID ?? checkSerial(serial, candidate_id);
    if (wrong) throw wrong;
    return { candidate_id, id_type, serial, name: this.#name };
  }

  #followID() {
    const typed = this.form.candidate_id.value, entry = findInRoster(typed);
    // What the roster filled in for one candidate must not stay for another.
    if (entry) this.fill(entry);
    else if (this.#isFromRoster) this.fill({ candidate_id: typed, id_type: "resident", serial: "", name: "" });
    else this.check();
  }

  /** Call it also when the roster has changed. */
  check() {
    const candidate_id = tidy(this.form.candidate_id.value), id_type = this.form.id_type.value;
    const wrong = checkIDSoFar(candidate_id, id_type);
    const doubt = doubtAbout({ candidate_id, id_type, serial: tidy(this.form.serial.value), name: this.#name });
    const note = this.form.querySelector(".candidate-note");
    setText(note, wrong ? explain(wrong) : `${this.#name} ${doubt}`.trim());
    note.classList.toggle("poor", !!(wrong || doubt));
    this.form.candidate_id.ariaInvalid = String(!!wrong);
  }
}

/** @type {CandidateForm | null} */
let inDialog = null;

/** @returns {CandidateForm | null} a dialog's form, while it is shown. Scans and typing go there. */
export const openDialogForm = () => (inDialog?.form.checkVisibility() ? inDialog : null);

/**
 * @param {string} id
 * @param {HTMLElement} button
 * @param {(candidate: Candidate) => Promise<unknown>} onCandidate
 * @returns {CandidateForm}
 */
export function dialogForm(id, button, onCandidate) {
  const form = element("form", { id, className: "card fields", autocomplete: "off" }, $("#candidate-fields").content.cloneNode(true), button);
  const fields = (inDialog = new CandidateForm(form));
  form.onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    attempt(async () => {
      const candidate = fields.read();
      if (candidate) await onCandidate(candidate);
    }, form);
  };
  return fields;
}
