// The kiosk's on-screen keypad. A keyboard or scanner types into it too.

import { $, setText } from "./dom.js";

/**
 * @typedef {object} Question
 * @property {string} prompt
 * @property {string} accept the label of the button that answers
 * @property {boolean} [letters] whether X can be typed
 * @property {(typed: string) => void} onAnswer
 */

const longest = 32;
/** @type {Question | undefined} */
let question;

/** @param {Question} asked */
export function ask(asked) {
  question = asked;
  setText($("#prompt"), asked.prompt);
  setText($("#accept"), asked.accept);
  $("#key-x").disabled = !asked.letters;
  setTyped("");
}

/** @param {string} text */
function setTyped(text) {
  setText($("#typed"), text);
  $("#accept").disabled = text === "";
}

/** @param {string} key as a KeyboardEvent names it */
export function press(key) {
  const typed = $("#typed").textContent;
  if (key === "Enter" && typed) question?.onAnswer(typed);
  else if (key === "Backspace") setTyped(typed.slice(0, -1));
  else if (/^[0-9a-z]$/i.test(key) && typed.length < longest) setTyped(typed + key.toUpperCase());
}

for (const key of $("#keys").children) key.onclick = () => press(key.dataset.key ?? key.textContent);
$("#accept").onclick = () => press("Enter");
