// A ruler on the plan: two taps give the distance between them.

import { drawDimension } from "./annotate.js";
import { $ } from "./dom.js";
import { onTap } from "./gestures.js";

/** @param {import("./plan.js").Plan} plan */
export function addRuler(plan) {
  const button = $("#ruler");
  /** @type {import("./draw.js").Place[]} */
  let ends = [];

  /** @param {boolean} isOn */
  function turn(isOn) {
    ends = [];
    button.ariaPressed = String(isOn);
    plan.canvas.classList.toggle("ruling", isOn);
    say();
  }

  function say() {
    const { dataset } = $("#ruler-says");
    $("#ruler-says").value = button.ariaPressed === "true" ? [dataset.first, dataset.second][ends.length] ?? length(ends) : "";
    plan.repaint();
  }

  button.onclick = (/** @type {MouseEvent} */ { detail: clicks }) => {
    turn(button.ariaPressed !== "true");
    if (!clicks && button.ariaPressed === "true") plan.canvas.focus(); // a key has pressed it
  };
  addEventListener("keydown", ({ key }) => key === "Escape" && turn(false));
  onTap(plan, (x, y) => {
    if (button.ariaPressed !== "true") return;
    const { view } = plan, place = { x: view.x + (x - view.width / 2) / view.scale, y: view.y - (y - view.height / 2) / view.scale };
    ends = ends.length === 1 ? [ends[0], place] : [place];
    say();
  });
  plan.above.push((context, view) => {
    if (ends.length) drawDimension(context, view, { from: ends[0], to: ends[1] ?? ends[0], label: ends[1] ? length(ends) : "", tone: "ink" });
  });
}

/**
 * @param {import("./draw.js").Place[]} ends
 * @returns {string}
 */
function length([from, to]) {
  const metres = Math.hypot(to.x - from.x, to.y - from.y);
  return metres < 1 ? `${Math.round(metres * 100)} cm` : `${metres.toFixed(2)} m`;
}
