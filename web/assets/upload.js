// An admin's upload of a car model or a site. Each is drawn with its main sizes before it is saved.

import { attempt, call } from "./api.js";
import { actingButton, answers, showDialog } from "./dialog.js";
import { element } from "./dom.js";
import { linesIn } from "./evidence.js";
import { drawModelPreview, drawSitePreview } from "./preview.js";
import { t } from "./text.js";

/**
 * @typedef {{reason: string, field: string, message: string}} Objection
 * @typedef {{file: any, sizes: any, warnings?: Objection[]}} Preview
 */

const limits = { model: 64 << 10, site: 2 << 20 };
const listedLines = 200;

/** @type {(objection: Objection) => string} its field is a place in the file, and no name of ours */
const inWords = ({ reason, field, message }) => t(`error.${reason}`, field) || message;

/** @type {(request: Promise<any>) => Promise<any>} */
const worded = (request) => request.catch((error) => Promise.reject({ message: inWords(error) }));

/** Wires the page's controls for uploading and removing drawings. */
export function offerUploads() {
  for (const controls of document.querySelectorAll("[data-drawing]")) offerUpload(controls);
}

/** @param {any} controls */
function offerUpload(controls) {
  /** @type {{drawing: "model" | "site", vehicle: string}} */
  const { drawing: kind, vehicle } = controls.dataset;
  const input = controls.querySelector("input"), path = kind === "site" ? "site" : `vehicles/${encodeURIComponent(vehicle)}/model`;
  controls.querySelector(".choose").onclick = () => input.click();
  controls.querySelector(".clear")?.addEventListener("click", () =>
    confirm(t(`${kind}.clear.confirm`, vehicle)) && attempt(() => call("DELETE", path).then(() => location.reload())));
  input.onchange = () => attempt(async () => {
    const [chosen] = input.files;
    input.value = "";
    if (chosen.size > limits[kind]) throw { message: t(`error.${kind}_too_large`) };
    const file = new Blob([await chosen.arrayBuffer()]); // what is saved is what was shown, even if the file changes meanwhile
    const preview = await worded(call("POST", `${path}/preview`, file));
    const save = (query = "") => attempt(() => worded(call("PUT", path + query, file)).then(() => location.reload()));
    if (kind === "model") reviewModel(t("model.preview", vehicle, chosen.name), preview, save);
    else reviewSite(t("site.preview", chosen.name), preview, save);
  });
}

/**
 * @param {string} title
 * @param {Preview} preview
 * @param {() => unknown} save
 * @param {...(HTMLElement | false)} details
 * @returns {HTMLCanvasElement}
 */
function ask(title, { warnings = [] }, save, ...details) {
  const canvas = element("canvas", { role: "img", ariaLabel: title });
  showDialog("preview", title, ...warnings.map((each) => element("p", { className: "caution" }, inWords(each))), canvas, ...details,
    element("p", { className: "quiet" }, t("drawing.applies")), answers(actingButton("drawing-save", t("drawing.save"), save)));
  return canvas;
}

/** @type {(rows: string[][]) => HTMLElement} */
const facts = (rows) => element("dl", { className: "facts" }, ...rows.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]));

/** @type {(value: number) => string} */
const metres = (value) => `${value.toFixed(2)} m`;

/**
 * @param {string} title
 * @param {Preview} preview
 * @param {(query: string) => unknown} save
 */
function reviewModel(title, preview, save) {
  const { file: model, sizes } = preview, hasHeight = model.antenna_height_m !== null;
  const height = element("input", { name: "antenna_height_m", inputMode: "decimal", autocomplete: "off" });
  const canvas = ask(title, preview, () => save(`?antenna_height_m=${encodeURIComponent(height.value)}`),
    facts([
      [t("model.size"), `${metres(sizes.length_m)} × ${metres(sizes.width_m)}`],
      [t("model.wheels"), `${metres(sizes.wheelbase_m)} × ${metres(sizes.track_m)}`],
      [t("model.antenna"), t("model.antenna.at", metres(sizes.rear_m), hasHeight ? metres(model.antenna_height_m) : t("model.height.unknown"), model.heading_offset_deg)],
    ]),
    !!model.mirrors && element("p", { className: "quiet" }, t("model.mirrors", model.mirrors.join(t("comma")))),
    !hasHeight && element("label", {}, t("model.height"), height));
  new ResizeObserver(() => canvas.isConnected && drawModelPreview(canvas, model)).observe(canvas);
}

/**
 * @param {string} title
 * @param {Preview} preview
 * @param {() => unknown} save
 */
function reviewSite(title, preview, save) {
  const lines = linesIn(preview.file), { east_m, north_m, lengths_m } = preview.sizes;
  const listed = facts(lines.slice(0, listedLines).map((line, i) =>
    [line.name, t(line.width ? "site.line.painted" : "site.line.edge", metres(lengths_m[i]), line.points.length, Math.round(line.width * 100))]));
  listed.classList.add("lines");
  listed.tabIndex = 0;
  const canvas = ask(title, preview, () => save(), element("p", {}, t("site.size", lines.length, metres(east_m), metres(north_m))), listed,
    lines.length > listedLines && element("p", { className: "quiet" }, t("list.more", lines.length - listedLines)));
  new ResizeObserver(() => canvas.isConnected && drawSitePreview(canvas, lines)).observe(canvas);
}
