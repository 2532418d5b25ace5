// The admin's page. The server draws it, and each change loads it again.

import { attempt, call, say } from "./api.js";
import { offerToAcknowledge } from "./attention.js";
import { actingButton, answers, showDialog } from "./dialog.js";
import { $, element } from "./dom.js";
import { ignoreRepeats } from "./guard.js";
import { t } from "./text.js";
import { offerUploads } from "./upload.js";

/** @typedef {Record<string, string>} Values */

let lastSection = "";
addEventListener("focusin", ({ target }) => (lastSection = /** @type {Element} */ (target).closest("main > .card")?.id ?? lastSection));

/** @param {string} done is said on the page that comes */
function reload(done) {
  sessionStorage.setItem("done", JSON.stringify({ done, section: lastSection }));
  location.reload();
}

/** Says what has been done, and puts the keyboard back in the section where that was. */
function resume() {
  const { done = "", section = "" } = JSON.parse(sessionStorage.getItem("done") ?? "{}");
  sessionStorage.removeItem("done");
  if (done) say(done);
  const heading = document.getElementById(section)?.querySelector("h2");
  if (heading) Object.assign(heading, { tabIndex: -1 }).focus({ preventScroll: true });
}

/**
 * @param {HTMLFormElement | null} form
 * @param {(values: Values) => Promise<unknown>} submit
 */
function onSubmit(form, submit) {
  form?.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(async () => {
      const values = /** @type {Values} */ (Object.fromEntries(new FormData(form)));
      if (values.password !== values.again) throw { reason: "passwords_differ", field: "again" };
      await submit(values);
    }, form);
  });
}

/**
 * @param {string} selector of buttons
 * @param {(data: Values) => unknown} act gets the data of the button and of its row
 */
function onEach(selector, act) {
  for (const button of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(selector))) {
    button.onclick = () => act(/** @type {Values} */ ({ ...button.closest("li")?.dataset, ...button.dataset }));
  }
}

/**
 * @param {string} question
 * @param {string} consequence
 * @param {string} label
 * @param {() => Promise<unknown>} command
 * @param {string} done
 */
function confirmFirst(question, consequence, label, command, done) {
  showDialog("ask", question, element("p", {}, consequence), answers(actingButton("yes", label, () => attempt(() => command().then(() => reload(done))), "danger")));
}

/**
 * @param {string} title
 * @param {string} template
 * @param {(values: Values) => Promise<unknown>} submit
 * @returns {HTMLFormElement}
 */
function askFor(title, template, submit) {
  const form = element("form", { id: "asked", className: "search" }, $(template).content.cloneNode(true));
  const save = element("button", { id: "yes", className: "primary" }, t("drawing.save"));
  save.setAttribute("form", form.id);
  onSubmit(form, submit);
  showDialog("ask", title, form, answers(save));
  return form;
}

/**
 * Shows what must be taken away now, and loads the page again only when that is closed.
 * @param {string} title
 * @param {string} done
 * @param {...HTMLElement} parts
 */
function handOver(title, done, ...parts) {
  const dialog = showDialog("secret", title, ...parts, answers());
  dialog.setAttribute("closedby", "none"); // Escape must not lose a token
  dialog.addEventListener("cancel", (event) => event.preventDefault());
  $("#dialog-back").textContent = t("admin.close");
  addEventListener("dialogclosed", () => dialog.isConnected || reload(done), { once: true });
}

/** @type {(kind: string, name: string) => string} */
const pathOf = (kind, name) => `${kind}/${encodeURIComponent(name)}`;

function offerAccounts() {
  for (const form of [$("#first-admin"), $("#add-user")]) {
    onSubmit(form, ({ name, role, password }) => call("POST", "users", { name, role, password }).then((user) => reload(t("admin.user.added", user.name))));
  }
  onSubmit($("#add-token"), async ({ name, role }) => {
    const made = await call("POST", "tokens", { name, role });
    handOver(t("admin.token.added", made.name), t("admin.token.added", made.name), element("p", { className: "caution" }, t("admin.token.once")),
      element("input", { className: "secret", value: made.token, readOnly: true, ariaLabel: t("admin.tokens"), onfocus: (/** @type {any} */ event) => event.target.select() }));
  });
  onSubmit($("#own-password"), ({ present, password }) => call("PUT", "password", { present, password }).then(() => reload(t("admin.password.changed"))));
  onEach("#users .reset", ({ name }) => askFor(t("admin.password", name), "#password-fields", ({ password }) =>
    call("PUT", `${pathOf("users", name)}/password`, { password }).then(() => reload(t("admin.password.was_reset", name)))));
  onEach("#users .role", ({ name, role: present }) => {
    const form = askFor(t("admin.role.of", name), "#role-field", ({ role }) =>
      call("PUT", `${pathOf("users", name)}/role`, { role }).then(() => reload(t("admin.role.changed", name, t(`role.${role}`)))));
    /** @type {HTMLSelectElement} */ (form.elements.namedItem("role")).value = present;
  });
  for (const kind of ["users", "tokens"]) {
    onEach(`#${kind} .remove`, ({ name }) =>
      confirmFirst(t("admin.remove.ask", name), t(`admin.${kind}.remove`), t("admin.remove"), () => call("DELETE", pathOf(kind, name)), t("admin.removed", name)));
  }
}

/**
 * @param {{vehicle: string, url: string}} join
 * @param {string} done
 */
function handOverJoinFile(join, done) {
  const download = `car${join.vehicle}.join`, href = URL.createObjectURL(new Blob([`${JSON.stringify(join, null, 2)}\n`], { type: "application/octet-stream" }));
  handOver(t("admin.join.of", join.vehicle), done, element("p", {}, t("admin.join.how", join.url)),
    element("p", { className: "secret" }, `examtrack service install --vehicle ${join.vehicle} --join /etc/examtrack/${download}`),
    element("p", { className: "caution" }, t("admin.join.secret")), element("a", { id: "join-save", className: "button primary", href, download }, t("admin.join.save", download)));
}

function offerCars() {
  const form = $("#add-vehicle");
  if (!form) return;
  form.url.value = sessionStorage.getItem("url") ?? form.url.value; // the next car dials the same address
  onSubmit(form, async ({ vehicle, url }) => {
    const join = await call("POST", "vehicles", { vehicle, url });
    sessionStorage.setItem("url", url);
    handOverJoinFile(join, t("admin.car.added", join.vehicle));
  });
  onEach("#vehicles .join", ({ vehicle }) =>
    attempt(async () => handOverJoinFile(await call("POST", `${pathOf("vehicles", vehicle)}/join`, { url: form.url.value }), ""), form));
  onEach("#vehicles .remove", ({ vehicle }) => confirmFirst(t("admin.remove.ask", t("vehicle", vehicle)), t("admin.car.remove"), t("admin.remove"),
    () => call("DELETE", pathOf("vehicles", vehicle)), t("admin.removed", t("vehicle", vehicle))));
  onEach("#vehicles .accept", ({ vehicle, signer }) => confirmFirst(t("vehicle", vehicle), t("fleet.key.confirm"), t("fleet.key.accept"),
    () => call("PUT", `${pathOf("vehicles", vehicle)}/key`, { signer }), ""));
  onEach(".car-alarms button", ({ vehicle, through }) => attempt(async () => {
    await call("POST", `${pathOf("vehicles", vehicle)}/alarms/seen`, { through: Number(through) });
    $(`.car-alarms:has([data-vehicle="${CSS.escape(vehicle)}"])`).remove(); // the centre hears of it only with the car's next status
    say(t("admin.car_alarms.seen", vehicle));
  }));
}

ignoreRepeats();
offerToAcknowledge();
offerAccounts();
offerCars();
offerUploads();
resume();
