// The kiosk shows one screen at a time. Each has a bar of three places at its foot, and no button that
// starts, stops or seals stands in the place of one that leads to its screen.

import { complain } from "./api.js";
import { $, setText } from "./dom.js";

/** @type {{screen: string, running: import("./api.js").Session | null, refresh: () => Promise<void>, onHome: () => void}} */
export const kiosk = { screen: "", running: null, refresh: async () => {}, onHome: () => {} };

let closing = 0;
let back = () => {};

/**
 * @param {string} name
 * @param {() => void} [onBack]
 */
export function show(name, onBack = showHome) {
  kiosk.screen = name;
  back = onBack;
  clearTimeout(closing);
  for (const section of document.querySelectorAll("section.screen")) section.toggleAttribute("hidden", section.id !== name);
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  complain("");
}

export function showHome() {
  kiosk.onHome();
  show(kiosk.running ? "recording" : "pick");
}

export const goBack = () => back();

/**
 * Closes the present screen by itself, if nobody has used it.
 * @param {number} ms
 * @param {() => boolean} [isUsed]
 */
export function closeAfter(ms, isUsed) {
  closing = setTimeout(() => isUsed?.() || showHome(), ms);
}

/**
 * @param {string} selector
 * @param {string} label hides the button if it is empty
 * @param {() => unknown} onclick
 */
export function setButton(selector, label, onclick) {
  setText($(selector), label);
  Object.assign($(selector), { hidden: !label, onclick });
}
