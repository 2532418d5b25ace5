// What an operator types or scans, checked at once. These are the twins of the rules in exam/identity.go.

/** @typedef {{reason: string, field: string, message: string}} Wrong in the shape of the API's errors */

/** @type {(field: string, reason: string) => Wrong} */
const wrong = (field, reason) => ({ field, reason, message: reason });

/**
 * Drops spaces and invisible marks, narrows full-width characters and upper-cases letters.
 * @param {string} text
 * @returns {string}
 */
export const tidy = (text) => text.normalize("NFKC").replace(/[\s\p{Cf}]/gu, "").toUpperCase();

/**
 * @param {string} id tidied
 * @returns {string} a resident ID has no letter but X
 */
export const likelyType = (id) => (/[A-WYZ]/.test(id) && id.length !== 18 ? "other" : "resident");

/**
 * @param {string} id tidied
 * @param {string} type
 * @returns {Wrong | null}
 */
export function checkID(id, type) {
  const field = "candidate_id";
  if (!id) return wrong(field, "required");
  if (type !== "resident") return /^[0-9A-Z\p{Script=Han}]{1,32}$/u.test(id) ? null : wrong(field, "characters_chinese");
  if (id.length !== 15 && id.length !== 18) return wrong(field, "id_length");
  if (!/^(\d{15}|\d{17}[\dX])$/.test(id)) return wrong(field, "id_digits");
  const sum = [7, 9, 10, 5, 8, 4, 2, 1, 6, 3, 7, 9, 10, 5, 8, 4, 2].reduce((total, weight, i) => total + weight * Number(id[i]), 0);
  return id.length === 18 && id[17] !== "10X98765432"[sum % 11] ? wrong(field, "check_character") : null;
}

/**
 * @param {string} id tidied, and perhaps not yet whole
 * @param {string} type
 * @returns {Wrong | null} only what further typing cannot put right
 */
export const checkIDSoFar = (id, type) => (type === "resident" && id.length >= 18 ? checkID(id, type) : null);

/** @type {(text: string) => boolean} It asks for a date of birth too, because one long serial number in eleven has a right check character. */
export const isResidentID = (text) => /^\d{6}(19|20)\d\d[01]\d[0-3]\d{4}[\dX]$/.test(text) && !checkID(text, "resident");

/** @type {(serial: string) => boolean} Another card that is scanned in its place gives such a number: a resident ID's, or a passport's. */
export const looksLikeID = (serial) => /^(\d{15}|\d{17}[\dX]|[A-Z]{1,2}\d{7,8})$/.test(serial);

/**
 * @param {string} serial tidied
 * @param {string} id tidied
 * @returns {Wrong | null}
 */
export function checkSerial(serial, id) {
  if (!serial) return wrong("serial", "required");
  if (serial === id) return wrong("serial", "serial_is_id");
  return /^[0-9A-Z]+$/.test(serial) ? null : wrong("serial", "characters");
}

/**
 * @param {string} text
 * @returns {number} throws a Wrong unless it is a whole number from 0 to 100
 */
export function parseScore(text) {
  const score = /^\d+(\.0*)?$/.test(tidy(text)) ? Number(tidy(text)) : NaN;
  if (!(score <= 100)) throw wrong("score", "score_range");
  return score;
}
