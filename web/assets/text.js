// The page's words, in the language that the server chose.

import { $ } from "./dom.js";

/** @type {Record<string, string>} */
const texts = JSON.parse($("#texts").textContent);

/**
 * @param {string} key
 * @param {...(string | number)} args replace {0}, {1}, …
 * @returns {string} empty for an unknown key
 */
export const t = (key, ...args) => (texts[key] ?? "").replace(/\{(\d)\}/g, (_, i) => String(args[i]));

/**
 * @param {{reason?: string, field?: string, message: string}} error from the API
 * @returns {string}
 */
export const explain = (error) => t(`error.${error.reason}`, t(`field.${error.field}`)) || error.message;

/**
 * @param {import("./api.js").Notice[]} notices
 * @returns {string}
 */
export const sayNotices = (notices) => notices.map((n) => t(`notice.${n.kind}`) || n.message).join(t("separator"));

/**
 * @param {number} ms
 * @returns {string} such as 12:05, or 1:02:05
 */
export function duration(ms) {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  const rest = [Math.floor(seconds / 60) % 60, seconds % 60].map((n) => String(n).padStart(2, "0")).join(":");
  return seconds < 3600 ? rest : `${Math.floor(seconds / 3600)}:${rest}`;
}

const clock = new Intl.DateTimeFormat("en-GB", {
  timeStyle: "medium",
  timeZone: document.documentElement.dataset.zone?.replace(/^Local$/, "") || undefined,
});

/**
 * @param {number} ms since 1970
 * @returns {string} the time of day in the server's zone
 */
export const timeOfDay = (ms) => clock.format(ms);

/**
 * @param {number} ms since 1970
 * @returns {string} the time of day to the hundredth of a second, which tells any two points apart
 */
export const exactTime = (ms) => `${clock.format(Math.floor(ms))}.${String(Math.floor((ms % 1000) / 10)).padStart(2, "0")}`;

/**
 * The twin of exam.MaskID.
 * @param {string} id
 * @returns {string}
 */
export function maskID(id) {
  const characters = [...id];
  const shown = Math.min(Math.floor(characters.length / 4), 4);
  return characters.map((c, i) => (i < shown || i >= characters.length - shown ? c : "*")).join("");
}
