// The Records page's card about a clock that has jumped.

import { attempt, call } from "./api.js";
import { $ } from "./dom.js";
import { t } from "./text.js";

const button = $("#clock-confirm");
button.onclick = () => {
  if (!confirm(t("clock.confirm.ask", button.dataset.shown))) return;
  attempt(() => call("PUT", "clock", { time: button.dataset.time }).then(() => location.reload()));
};
