// A question that the page waits for. One is open at a time.

import { $, element } from "./dom.js";
import { lastTapPlace } from "./guard.js";
import { t } from "./text.js";

/** @returns {HTMLDialogElement | null} */
export const openDialog = () => $("dialog[open]");

export function closeDialog() {
  const dialog = openDialog();
  dialog?.close();
  if (dialog) tidyUp(dialog);
}

/** @param {HTMLDialogElement} closed */
function tidyUp(closed) {
  if (!closed.isConnected) return;
  closed.remove();
  // Chromium gives the focus back to a field without its caret, and what is then typed is lost.
  const field = document.activeElement;
  if (!(field instanceof HTMLElement)) return;
  field.blur();
  if (field instanceof HTMLInputElement) field.focus();
  dispatchEvent(new Event("dialogclosed"));
}

/**
 * It opens in the corner furthest from the last tap, with the focus on its title, so that neither the finger nor Enter can answer it by mistake.
 * @param {string} id
 * @param {string} title
 * @param {...(Node | string | null | false)} parts
 * @returns {HTMLDialogElement}
 */
export function showDialog(id, title, ...parts) {
  closeDialog();
  const { x, y } = lastTapPlace();
  const heading = element("h2", { id: "dialog-title", tabIndex: -1, autofocus: true }, title);
  const problem = element("p", { className: "problem", role: "alert" });
  const className = `card ${x < innerWidth / 2 ? "right" : "left"} ${y < innerHeight / 2 ? "low" : "high"}`;
  const dialog = element("dialog", { id, className }, heading, ...parts.slice(0, -1), problem, ...parts.slice(-1));
  dialog.setAttribute("aria-labelledby", heading.id);
  dialog.addEventListener("close", () => tidyUp(dialog));
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * @param {string} id
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {string} [className]
 * @returns {HTMLButtonElement} a button that starts, stops or seals
 */
export const actingButton = (id, label, onclick, className = "primary") => element("button", { id, className: `acts ${className}`, onclick }, label);

/**
 * @param {...(HTMLElement | false)} buttons
 * @returns {HTMLElement} those, and one that closes the dialog
 */
export const answers = (...buttons) =>
  element("div", { className: "actions" }, ...buttons, element("button", { id: "dialog-back", onclick: closeDialog }, t("back")));
