// A second tap, or a second Enter, must not act on what the first has just put there.
// The pages also place their controls so that none which starts, stops or seals appears under the finger.

const settleMs = 1200;
const fingerPx = 16;

/** @typedef {{box: DOMRect, text: string | null}} Sight */

/** @returns {Map<Element, Sight>} the controls that can be used now */
function seeControls() {
  const usable = (document.querySelector("dialog[open]") ?? document).querySelectorAll("button, a");
  return new Map([...usable].map((control) => [control, { box: control.getBoundingClientRect(), text: control.textContent }]));
}

let lastTap = { x: 0, y: 0, at: -Infinity, controls: seeControls() };
let lastPlace = { x: 0, y: 0 };

/** @returns {{x: number, y: number}} where the finger or the mouse has just acted; the top left if a key has since */
export const lastTapPlace = () => lastPlace;

/**
 * @param {Element} control
 * @param {number} now
 * @returns {boolean} whether it has come under the finger since the last tap, a moment ago
 */
function hasJustAppeared(control, now) {
  const box = control.getBoundingClientRect(), before = lastTap.controls.get(control), { x, y, at } = lastTap;
  const isUnderFinger = x > box.left - fingerPx && x < box.right + fingerPx && y > box.top - fingerPx && y < box.bottom + fingerPx;
  const wasThere = !!before?.box.width && before.text === control.textContent && Math.hypot(before.box.x - box.x, before.box.y - box.y) < fingerPx;
  return now - at < settleMs && isUnderFinger && !wasThere;
}

/** @param {Event} event */
function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** @type {(event: Event) => Element | null} */
const controlOf = ({ target }) => (target instanceof Element ? target.closest("button, a") : null);

function guardTaps() {
  let isStray = false;
  addEventListener("pointerdown", (event) => {
    const control = controlOf(event);
    lastPlace = { x: event.clientX, y: event.clientY };
    isStray = !!control && hasJustAppeared(control, event.timeStamp);
    if (!isStray) lastTap = { ...lastPlace, at: event.timeStamp, controls: seeControls() };
  }, true);
  // A stray press must not move the focus either, or the next Enter would act in its place.
  addEventListener("mousedown", (event) => isStray && swallow(event), true);
  addEventListener("click", (event) => {
    const byPointer = event.detail > 0, control = controlOf(event);
    const isDouble = event.detail > 1 && !!control && !control.closest(".repeatable"); // 00 is two quick taps
    if (byPointer && (isStray || isDouble)) swallow(event);
  }, true);
}

/** Some scanners end with two line ends, and a key may be held. */
function guardEnter() {
  let lastEnterAt = -Infinity;
  /** @type {KeyboardEvent | undefined} */
  let lastKey;
  // Where a key's character is sent apart from the key, as by remote control, it would still press a button.
  addEventListener("keypress", (event) => lastKey?.defaultPrevented && swallow(event), true);
  addEventListener("pointerdown", () => (lastEnterAt = -Infinity), true);
  addEventListener("keydown", (event) => {
    lastKey = event;
    lastPlace = { x: 0, y: 0 };
    if (event.key !== "Enter") lastEnterAt = -Infinity;
    else if (event.repeat || event.timeStamp - lastEnterAt < settleMs) swallow(event);
    else lastEnterAt = event.timeStamp;
  }, true);
}

/** Call it before any other listener for keys is added. */
export function ignoreRepeats() {
  guardTaps();
  guardEnter();
}
