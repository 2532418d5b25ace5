// The cards that wait for an admin: alarms, and a clock that has jumped.

import { attempt, call } from "./api.js";
import { $ } from "./dom.js";
import { t } from "./text.js";

export function offerToAcknowledge() {
  const seen = $("#alarms-seen");
  seen?.addEventListener("click", () => {
    attempt(() => call("POST", "alarms/seen", { through: Number(seen.dataset.through) }).then(() => location.reload()));
  });

  const clock = $("#clock-confirm");
  clock?.addEventListener("click", () => {
    if (!confirm(t("clock.confirm.ask", clock.dataset.shown))) return;
    attempt(() => call("PUT", "clock", { time: clock.dataset.time }).then(() => location.reload()));
  });
}
