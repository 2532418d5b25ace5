// The page of one exam.

import { attempt, call } from "./api.js";
import { $, setText } from "./dom.js";
import { ignoreRepeats } from "./guard.js";
import { Plan } from "./plan.js";
import { replay } from "./replay.js";
import { setPassMark } from "./result.js";
import { reviewScore } from "./scoring.js";
import { t } from "./text.js";
import { Track } from "./track.js";
import { parseScore } from "./typed.js";

// As many findings and marks each as style.css leaves on the printed page.
const printedMoments = 12;

const session = `sessions/${$("#exam").dataset.id}`;
const plan = new Plan($("#plan"));

/** @type {(selector: string) => HTMLElement[]} */
const moments = (selector) => [...document.querySelectorAll(`${selector} [data-at]`)].map((node) => /** @type {HTMLElement} */ (node));

async function load() {
  const track = new Track(plan.projection);
  for (const row of (await call("GET", `${session}/points`)).rows) track.addRow(row);
  plan.tracks = [track];
  plan.redraw();
  const jumpTo = replay(plan, track, moments("#marks").map((mark) => Number(mark.dataset.at)));
  for (const moment of moments(".moments")) moment.onclick = () => jumpTo(Number(moment.dataset.at));
}

const form = $("#revise");
if (form) {
  setPassMark(Number(form.dataset.passMark) || null);
  form.onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    if (!form.score) return; // it is locked, and Enter must not void it
    attempt(async () => {
      const score = parseScore(form.score.value), stored = await call("GET", session);
      if (stored.state === "scored" && !form.reason?.value.trim()) throw { field: "reason", reason: "required" };
      reviewScore(stored, score, () => location.reload(), form.reason?.value);
    }, form);
  };
  $("#void")?.addEventListener("click", () => confirm(t("void.confirm")) &&
    attempt(() => call("POST", `${session}/void`, { reason: form.reason.value }).then(() => location.reload()), form));
}

const siteFile = $("#site-file");
if (siteFile) {
  $("#site-choose").onclick = () => siteFile.click();
  $("#site-clear").onclick = () => confirm(t("site.clear.confirm")) && attempt(() => call("DELETE", "site").then(() => plan.loadSite()));
  siteFile.onchange = async () => {
    await attempt(() => call("PUT", "site", siteFile.files[0]).then(() => plan.loadSite()));
    siteFile.value = "";
  };
}

const unprinted = ["#findings", "#marks"].map((id) => Math.max(document.querySelectorAll(`${id} li`).length - printedMoments, 0));
if (unprinted.some(Boolean)) setText($("#unprinted"), t("print.omitted", ...unprinted));
$("#print").onclick = () => print();
ignoreRepeats();
attempt(load);
