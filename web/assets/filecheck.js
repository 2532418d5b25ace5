// Sending files to be verified or imported, and showing the answer.

import { complain } from "./api.js";
import { actingButton, answers, closeDialog, showDialog } from "./dialog.js";
import { $, element } from "./dom.js";
import { t } from "./text.js";

/**
 * @typedef {{name: string, problem: string, reason: string, session?: string, note?: string, ok?: boolean, outcome?: string}} Result
 * @typedef {{ok: boolean, files: Result[], forks: string[], elsewhere: number}} Verdict
 */

// The server's limits, which spare the wait for a refusal.
const mostBytes = 2 ** 30, mostFiles = 2000;
const mostListed = 500;
// The reasons for which a sound file of another system or centre fails.
const foreign = ["unsealed", "untrusted"];

/** @type {XMLHttpRequest | null} */
let sending = null;

/**
 * @param {string} tone
 * @param {string} title
 * @param {File[]} files
 * @param {...(HTMLElement | false)} parts
 */
function show(tone, title, files, ...parts) {
  const card = $("#answer"), names = files.slice(0, 3).map((file) => file.name).join(t("comma")) + (files.length > 3 ? " …" : "");
  card.className = `card ${tone}`;
  card.replaceChildren(element("h2", { role: "status" }, title), element("p", { className: "quiet" }, names), ...parts.filter((part) => part));
  card.hidden = false;
  card.focus();
}

/**
 * Unlike fetch, it can tell how much has been sent.
 * @param {"verify" | "import"} route
 * @param {File[]} files
 * @returns {Promise<any>} rejects with the API's error object
 */
function send(route, files) {
  if (files.length > mostFiles || files.reduce((sum, file) => sum + file.size, 0) > mostBytes) return Promise.reject({ reason: "upload_too_large" });
  const request = new XMLHttpRequest(), form = new FormData(), bar = element("progress", { ariaLabel: t(`${route}.busy`) });
  for (const file of files) form.append("file", file);
  show("", t(`${route}.busy`), files, bar, element("p", {}, element("button", { onclick: () => request.abort() }, t("upload.stop"))));
  sending = request;
  return new Promise((resolve, reject) => {
    request.upload.onprogress = ({ loaded, total }) => (loaded < total ? (bar.value = loaded / total) : bar.removeAttribute("value"));
    request.onload = () => (request.status === 200 && request.response ? resolve(request.response) : reject(request.response?.error ?? { reason: "upload_cut" }));
    request.onerror = () => reject({ reason: "upload_cut" });
    request.onabort = () => reject({ reason: `${route}_stopped` });
    request.onloadend = () => (sending = null);
    request.open("POST", `/api/v1/${route}`);
    request.responseType = "json";
    request.send(form);
  });
}

/**
 * @param {"verify" | "import"} route
 * @param {File[]} files
 * @param {(answer: any) => void} tell
 * @param {boolean} [hasFolder]
 */
async function run(route, files, tell, hasFolder) {
  if (sending) return complain(t("upload.one_at_a_time"));
  complain("");
  try {
    if (hasFolder) throw { reason: "upload_folder" };
    tell(await send(route, files));
  } catch (/** @type {any} */ error) {
    complain("");
    show("danger", t(`${route}.impossible`), files, element("p", {}, t(`error.${error.reason}`, error.field) || error.message));
  }
}

/**
 * @param {Result[]} results
 * @returns {HTMLElement | false}
 */
function list(results) {
  const items = results.slice(0, mostListed).map(({ name, problem, note, session }) => element("li", {},
    session ? element("a", { href: `/records/${session}`, target: "_blank" }, name) : name,
    !!problem && element("b", { className: "line" }, problem), !!note && element("small", { className: "line" }, note)));
  if (results.length > mostListed) items.push(element("li", {}, t("list.more", results.length - mostListed)));
  return results.length > 0 && element("ul", { tabIndex: 0 }, ...items);
}

/** @type {(title: string, results: Result[], open?: boolean) => HTMLElement | false} */
const folded = (title, results, open = false) => results.length > 0 && element("details", { open }, element("summary", {}, title), list(results));

/**
 * @param {File[]} files
 * @param {boolean} [hasFolder]
 */
export function verify(files, hasFolder) {
  run("verify", files, (/** @type {Verdict} */ { ok, files: results, forks, elsewhere }) => {
    const bad = results.filter((each) => !each.ok), good = results.filter((each) => each.ok);
    good.sort((a, b) => Number(!!b.note) - Number(!!a.note));
    show(ok ? "good" : "danger", ok ? t("verify.good", good.length) : t(bad.length ? "verify.bad" : "verify.forked", bad.length, results.length), files,
      ...forks.map((fork) => element("p", {}, fork)), list(bad), folded(t("verify.good.list", good.length), good, good.length <= 5),
      elsewhere > 0 && element("p", { className: "quiet" }, t("verify.part", elsewhere)),
      !!$("#import-choose") && bad.every((each) => foreign.includes(each.reason)) && results.some((each) => !each.session && /\.txt$/i.test(each.name)) &&
        element("p", {}, element("button", { id: "import-these", onclick: () => askToImport(files) }, t("import.these"))));
  }, hasFolder);
}

/** @param {File[]} files */
export function askToImport(files) {
  const start = () => {
    closeDialog();
    run("import", files, (answer) => tellImported(files, answer.files));
  };
  showDialog("import-ask", t("import.ask", files.length), element("p", {}, t("import.how")), element("p", {}, t("import.lasting")),
    answers(actingButton("import-start", t("import.start"), start)));
}

/**
 * @param {File[]} files
 * @param {Result[]} results
 */
function tellImported(files, results) {
  const [added, there, leftOut, failed] = ["imported", "already_there", "left_out", "failed"].map((outcome) => results.filter((each) => each.outcome === outcome));
  show(failed.length ? "danger" : "good", t("import.done", added.length, there.length, failed.length), files, list(failed),
    folded(t("import.added", added.length), added, added.length <= 5), folded(t("import.there", there.length), there), folded(t("import.left_out", leftOut.length), leftOut),
    added.length > 0 && element("p", {}, element("button", { id: "refresh", onclick: () => location.reload() }, t("import.refresh"))));
}
