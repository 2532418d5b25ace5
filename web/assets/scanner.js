// A scanner is a keyboard that types very fast, into whatever has the focus, and ends with Enter.

import { isResidentID, tidy } from "./typed.js";

const [shortestScan, longestScan, residentIDLength] = [6, 500, 18];
// The mean time for a key. An ID with a right check character may be slower, because nobody types one in the wrong place.
const [scannerKeyMs, idKeyMs] = [50, 150];
// Keys that are further apart begin another run.
const longestPauseMs = 300;

/** @typedef {{key: string, at: number, undo: () => void}} Stroke */

/**
 * @typedef {object} ScanTaker
 * @property {(scanned: string) => boolean} [isForField] whether it belongs where it has been typed, as a scanned serial number does
 * @property {() => () => void} [snapshot] called ahead of each key; returns what takes that and all later ones back
 * @property {(scanned: string) => void} onScan
 */

/** @returns {() => void} */
function snapshotOfFocus() {
  const field = document.activeElement;
  if (!(field instanceof HTMLInputElement || field instanceof HTMLSelectElement)) return () => {};
  const { value } = field;
  return () => {
    field.value = value;
    field.dispatchEvent(new Event("input"));
  };
}

/** @type {(strokes: Stroke[]) => string} */
const textOf = (strokes) => tidy(strokes.map(({ key }) => key).join(""));

/**
 * @param {Stroke[]} strokes
 * @param {number} enterAt
 * @returns {Stroke[]} the last of them that a scanner has typed, if any
 */
function scanIn(strokes, enterAt) {
  /** @type {(run: Stroke[], keyMs: number) => boolean} */
  const isFast = (run, keyMs) => run.length >= shortestScan && enterAt - run[0].at < keyMs * run.length;
  const id = strokes.slice(-residentIDLength);
  if (isResidentID(textOf(id)) && isFast(id, idKeyMs)) return id;
  const run = strokes.slice(strokes.findLastIndex(({ at }, i) => i === 0 || at - strokes[i - 1].at > longestPauseMs));
  return isFast(run, scannerKeyMs) ? run : [];
}

/** @param {ScanTaker} taker */
export function listenForScans({ isForField, snapshot = snapshotOfFocus, onScan }) {
  /** @type {Stroke[]} */
  let strokes = [];
  addEventListener("pointerdown", () => (strokes = []), true); // no click comes between a scan and its Enter
  addEventListener("keydown", (event) => {
    const { key = "", timeStamp } = event; // a browser's own filling-in sends no key
    if (key === "Shift" || key === "CapsLock") return;
    if (key.length === 1 && !event.ctrlKey && !event.altKey && !event.metaKey) {
      strokes = [...strokes.slice(-longestScan), { key, at: timeStamp, undo: snapshot() }];
      return;
    }
    const scan = key === "Enter" ? scanIn(strokes, timeStamp) : [];
    strokes = [];
    if (scan.length === 0 || isForField?.(textOf(scan))) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    scan[0].undo();
    onScan(textOf(scan));
  }, true);
}

/**
 * Sends typing that no field would get to the one that is wanted, so that it is not lost and presses no button.
 * @param {() => HTMLElement | null} wanted
 */
export function steerTyping(wanted) {
  addEventListener("keydown", (event) => {
    const isTyping = /^[0-9a-z]$/i.test(event.key) && !event.ctrlKey && !event.altKey && !event.metaKey;
    if (isTyping && !document.activeElement?.matches("input, select")) wanted()?.focus();
  }, true);
}
