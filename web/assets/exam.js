// The page of one exam.

import { attempt, call } from "./api.js";
import { $, ignoreRepeats, setText } from "./dom.js";
import { Plan } from "./plan.js";
import { replay } from "./replay.js";
import { t } from "./text.js";
import { Track } from "./track.js";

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
  /** @type {(method: string, path: string, body: object) => Promise<boolean>} */
  const revise = (method, path, body) => attempt(() => call(method, `${session}/${path}`, body).then(() => location.reload()), form);
  form.onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    revise("PUT", "score", { score: form.score.value, reason: form.reason?.value });
  };
  $("#void")?.addEventListener("click", () => confirm(t("void.confirm")) && revise("POST", "void", { reason: form.reason.value }));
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
