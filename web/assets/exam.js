// The page of one exam.

import { attempt, call } from "./api.js";
import { Appeal, listedDeductions } from "./appeal.js";
import { $, setText } from "./dom.js";
import { loadEvidence } from "./evidence.js";
import { ignoreRepeats } from "./guard.js";
import { fillLists } from "./measurelists.js";
import { offerOtherAttempts } from "./otherattempt.js";
import { Plan } from "./plan.js";
import { Replay } from "./replay.js";
import { setPassMark } from "./result.js";
import { countUnprinted, prepareSheet } from "./reviewsheet.js";
import { addRuler } from "./ruler.js";
import { reviewScore } from "./scoring.js";
import { t } from "./text.js";
import { showTimeline } from "./timeline.js";
import { parseScore } from "./typed.js";
import { offerUploads } from "./upload.js";
import { offerVideo } from "./video.js";
import { whyUnmeasured } from "./wording.js";

const { id } = $("#exam").dataset;
const session = `sessions/${id}`;

async function load() {
  const plan = new Plan($("#plan")), deductions = listedDeductions();
  const evidence = await loadEvidence(id, plan.projection, true);
  plan.tracks = [evidence.track];
  // An exam's own site that is lost must not be replaced by today's, even as a background.
  if (evidence.site) plan.showSite(evidence.site);
  else if (evidence.measures?.site_source === "none") plan.showTodaysSite();
  plan.redraw();
  $(".legend .guessed").hidden = !!evidence.model;
  setText($("#unmeasured"), whyUnmeasured(evidence));
  const misfit = evidence.model && evidence.measures?.heading_misfit_deg;
  if (misfit) setText($("#misfit"), t("measure.misfit", misfit));

  const replay = new Replay(plan, evidence), appeal = new Appeal(plan, replay, evidence, deductions);
  fillLists(appeal, deductions);
  showTimeline($("#timeline"), evidence, deductions);
  addRuler(plan);
  offerOtherAttempts(plan, replay, evidence);
  offerVideo(replay);
  prepareSheet(appeal, deductions);
  if (evidence.failure && !$("#tampered")) throw evidence.failure;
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

ignoreRepeats();
offerUploads();
countUnprinted();
$("#print").onclick = () => print();
attempt(load).then(() => ($("#print").disabled = false));
