// The kiosk's on-screen keypad. A keyboard or scanner types into it too.

import { $, element, setText } from "./dom.js";
import { setButton, show } from "./screens.js";

/**
 * @typedef {object} Question
 * @property {"id" | "serial" | "score"} kind
 * @property {string} prompt
 * @property {string} accept the label of the button that answers
 * @property {boolean} [acts] whether that stops the exam
 * @property {string} [typed] what stands there at first
 * @property {(typed: string) => string} [check] what is wrong with it so far, or nothing
 * @property {(typed: string) => void} onAnswer
 * @property {{label: string, run: () => void}} [other] a second way on
 * @property {() => void} [onBack]
 */

const longest = 32;
/** @type {Question | undefined} */
let question;
let [typed, caret] = ["", 0];

export const keypad = { kind: () => question?.kind, typed: () => typed };

/** @param {Question} asked */
export function ask(asked) {
  question = asked;
  $("#keypad").dataset.kind = asked.kind;
  setButton("#accept", asked.accept, () => press("Enter"));
  $("#accept").classList.toggle("acts", !!asked.acts);
  setButton("#keypad-other", asked.other?.label ?? "", () => asked.other?.run());
  $("#key-x").disabled = asked.kind === "score";
  setTyped(asked.typed ?? "");
  show("keypad", asked.onBack);
}

/**
 * @param {string} text
 * @param {number} [at] the caret
 */
export function setTyped(text, at = text.length) {
  [typed, caret] = [text, Math.min(Math.max(at, 0), text.length)];
  const characters = [...typed].map((character, i) => element("span", { onclick: () => setTyped(typed, i + 1) }, character));
  $("#typed").replaceChildren(...characters.toSpliced(caret, 0, element("i", { className: "caret" })));
  const wrong = question?.check?.(typed) ?? "";
  setText($("#prompt"), wrong || (question?.prompt ?? ""));
  $("#keypad .entry").classList.toggle("poor", !!wrong);
  $("#accept").disabled = typed === "";
}

/** @param {string} key as a KeyboardEvent names it */
export function press(key) {
  const [before, after] = [typed.slice(0, caret), typed.slice(caret)];
  if (key === "Enter" && typed) question?.onAnswer(typed);
  else if (key === "Backspace") setTyped(before.slice(0, -1) + after, caret - 1);
  else if (key === "ArrowLeft") setTyped(typed, caret - 1);
  else if (key === "ArrowRight") setTyped(typed, caret + 1);
  else if (/^[0-9a-z]$/i.test(key) && typed.length < longest) setTyped(before + key.toUpperCase() + after, caret + 1);
}

for (const key of document.querySelectorAll("#keypad .repeatable button")) {
  key.addEventListener("click", () => press(key.getAttribute("data-key") ?? key.textContent));
}
