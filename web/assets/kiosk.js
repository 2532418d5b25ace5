// The in-car kiosk, for fingers. It never shows a stored ID in full.

import { complain } from "./api.js";
import { $ } from "./dom.js";
import { ignoreRepeats } from "./guard.js";
import { keypad, press, setTyped } from "./keypad.js";
import { askID, isForSerial, isPicking, showChoices, showOffer, takeID, wirePicking } from "./kioskpick.js";
import { askPutRight, askScore, askStop, followResult, followReview, moveIfPuttingRight, onEnded } from "./kioskstop.js";
import { showMarks } from "./marks.js";
import { monitor } from "./monitor.js";
import { listenForScans } from "./scanner.js";
import { goBack, kiosk, showHome } from "./screens.js";
import { maskID, t } from "./text.js";
import { describe, nameOf, nameOfID, watchWork } from "./worklist.js";

/** @param {string} scanned */
function takeScan(scanned) {
  const { running } = kiosk;
  if (isPicking()) takeID(scanned);
  else if (running) complain(t(scanned === running.candidate_id ? "scan.running" : "scan.busy", nameOfID(scanned), nameOf(running)));
  else complain(t("scan.later", nameOfID(scanned)));
}

/**
 * No key starts, stops or seals, unless Tab has brought the focus to that button.
 * @param {KeyboardEvent} event
 */
function takeKey(event) {
  if (event.ctrlKey || event.altKey || event.metaKey) return;
  if (event.key === "Escape") return goBack();
  if (/^[0-9a-z]$/i.test(event.key) && kiosk.screen !== "keypad") {
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    moveIfPuttingRight();
    if (isPicking()) askID("");
    else complain(t("scan.unwanted")); // which the scan's own answer follows, if it ends with Enter
  }
  const isForButton = ["Tab", " "].includes(event.key) || (event.key === "Enter" && !!document.activeElement?.matches(".slots button"));
  if (kiosk.screen !== "keypad" || isForButton) return;
  event.preventDefault();
  press(event.key);
}

/** @param {import("./api.js").Session | null} session */
function followSession(session) {
  const before = kiosk.running;
  kiosk.running = session;
  kiosk.refresh();
  if (session) $("#running").replaceChildren(describe(session, maskID));
  showMarks(session?.id);
  if (before && !session) onEnded(before);
  else if (before?.id !== session?.id || !kiosk.screen) showHome();
}

ignoreRepeats();
wirePicking(askScore);
kiosk.refresh = watchWork(() => {
  showChoices();
  showMarks(kiosk.running?.id);
  followResult();
  followReview();
  if (kiosk.running) $("#running").replaceChildren(describe(kiosk.running, maskID));
});
listenForScans({ isForField: isForSerial, onScan: takeScan, snapshot() {
  const typed = keypad.typed();
  return () => setTyped(typed);
} });
addEventListener("keydown", takeKey);
$("#ask-stop").onclick = () => kiosk.running && askStop(kiosk.running);
$("#ask-put-right").onclick = () => kiosk.running && askPutRight(kiosk.running);
for (const back of document.querySelectorAll("[data-back]")) back.addEventListener("click", goBack);
monitor({ onSession: followSession, onMark: kiosk.refresh, onStatus: showOffer });
