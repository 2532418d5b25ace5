// One exam's track, with the car, the site and the measures that the server has for it. Nothing is measured here.

import { call } from "./api.js";
import { Track } from "./track.js";

/**
 * @typedef {"body" | "wheel"} Part
 * @typedef {{line_index: number, clearance_m: number, uncertainty_m: number, verdict: string, point: number, spot: string,
 *   from: number[], to: number[], straddled: boolean, crossing?: boolean, between_m?: number}}
 *   Clearance from and to are metres east and north of the antenna
 * @typedef {Clearance & {line: string, part: Part, at: string, start: string, end: string,
 *   crossed: boolean, beside_gap: boolean, between_points: boolean, step_m: number}} Approach
 * @typedef {{start: string, duration_s: number, rollback_m: number | null, reversed_m: number}} Stop
 * @typedef {{code: string, label: string, start: string, duration_s: number | null}} Item
 * @typedef {{model_sha256: string | null, site_sha256: string | null, model_source: string, site_source: string,
 *   approaches: Approach[], stops: Stop[], items: Item[], heading_misfit_deg?: number}} Measures
 * @typedef {{pitch: number, body: Clearance | null, wheel: Clearance | null}} Moment
 * @typedef {{point: Point, clearance: Clearance, blindStepM?: number}} Sighting blindStepM is the step in which it may have been nearer
 * @typedef {import("./track.js").Point} Point
 * @typedef {{track: Track, measures: Measures | null, model: import("./outline.js").Model | null,
 *   site: import("./draw.js").SiteLine[] | null, failure?: any}} Evidence measures is null if they could not be had
 */

/** @type {Part[]} */
export const parts = ["body", "wheel"];

/** How far back the page looks from a deduction, which the judging software reports a little after its cause. */
export const lookBackMs = 10_000;

/**
 * @param {{features: any[]}} file a site as the server stores it
 * @returns {import("./draw.js").SiteLine[]}
 */
export const linesIn = (file) => file.features.map(({ properties, geometry }) => ({ name: properties.name, width: properties.width_m, points: geometry.coordinates }));

/**
 * @param {string} id of a session
 * @param {import("./track.js").Projection} projection
 * @param {boolean} withMoments whether each point gets its pitch and its nearest lines
 * @returns {Promise<Evidence>} rejects only if the track cannot be had
 */
export async function loadEvidence(id, projection, withMoments) {
  const [points, measured] = await Promise.allSettled(["points", "measures"].map((what) => call("GET", `sessions/${id}/${what}`)));
  if (points.status === "rejected") throw points.reason;
  const { rows } = points.value, track = new Track(projection);
  try {
    if (measured.status === "rejected") throw measured.reason;
    /** @type {Measures} */
    const measures = measured.value;
    /** @type {(kind: string, sha256: string | null, source: string) => Promise<any> | null} */
    const drawing = (kind, sha256, source) => (sha256 && source !== "lost" ? call("GET", `drawings/${kind}/${sha256}`) : null);
    const [model, site] = await Promise.all([drawing("model", measures.model_sha256, measures.model_source), drawing("site", measures.site_sha256, measures.site_source)]);
    const moments = model && site && withMoments ? (await call("GET", `sessions/${id}/clearances`)).rows : [];
    track.headingOffset = model?.heading_offset_deg ?? 0;
    fill(track, rows, moments);
    return { track, measures, model, site: site && linesIn(site) };
  } catch (failure) {
    fill(track, rows, []);
    return { track, measures: null, model: null, site: null, failure };
  }
}

/**
 * @param {Track} track
 * @param {import("./track.js").Row[]} rows
 * @param {any[][]} moments one for each of the rows that have a position and a heading
 */
function fill(track, rows, moments) {
  let next = 0;
  for (const row of rows) {
    const point = track.addRow(row), [time, latitude, , heading] = row;
    if (latitude === null || heading === null || moments[next]?.[0] !== time) continue;
    const [, pitch, body, wheel] = moments[next++];
    point.moment = { pitch, body: clearanceIn(body), wheel: clearanceIn(wheel) };
  }
}

/**
 * @param {any[] | null} row
 * @returns {Clearance | null}
 */
function clearanceIn(row) {
  if (!row) return null;
  const [line_index, clearance_m, uncertainty_m, verdict, point, spot, from, to, straddled, crossing, between_m] = row;
  return { line_index, clearance_m, uncertainty_m, verdict, point, spot, from, to, straddled, crossing, between_m };
}

/**
 * @param {Point | null} point
 * @param {Part} part
 * @returns {Sighting | null}
 */
export function sightingAt(point, part) {
  const clearance = point?.moment?.[part];
  return point && clearance ? { point, clearance } : null;
}

const gravestFirst = ["over", "undecided", "clear"];

/**
 * A moment in doubt comes before a nearer one that is clear, and a line that is being driven across comes last.
 * @param {Clearance} a
 * @param {Clearance} b
 * @returns {boolean}
 */
function comesBefore(a, b) {
  /** @type {(c: Clearance) => number} */
  const rank = (c) => (c.crossing ? gravestFirst.length : gravestFirst.indexOf(c.verdict));
  return (rank(a) - rank(b) || a.clearance_m - b.clearance_m) <= 0;
}

/**
 * @typedef {{body: Sighting | null, wheel: Sighting | null, unmeasuredMs: number, crossed: string[]}} Stretch
 *   the nearest of each part, the time with no measure, and the names of the lines that were driven right across
 */

/**
 * @param {Evidence} evidence
 * @param {number} from ms since 1970
 * @param {number} to
 * @returns {Stretch}
 */
export function stretchOf({ track, measures }, from, to) {
  const { points } = track;
  /** @type {Stretch} */
  const stretch = { body: null, wheel: null, unmeasuredMs: Math.max(0, to - Math.max(from, points[0]?.time ?? from)), crossed: [] };
  for (let i = track.indexAt(from); i < points.length && points[i].time <= to; i++) {
    const [point, next] = [points[i], points[i + 1]];
    if (point.moment && next?.moment && next.joined) stretch.unmeasuredMs -= Math.max(0, Math.min(next.time, to) - Math.max(point.time, from));
    for (const part of point.time < from ? [] : parts) {
      const here = sightingAt(point, part), best = stretch[part];
      if (here && (!best || comesBefore(here.clearance, best.clearance))) stretch[part] = here;
    }
  }
  for (const part of parts) stretch[part] &&= withDoubtBetween(stretch[part], part, points.slice(track.indexAt(from), track.indexAt(to) + 1));
  const crossings = (measures?.approaches ?? []).filter((a) => a.crossed && Date.parse(a.start) <= to && Date.parse(a.end) >= from);
  stretch.crossed = [...new Set(crossings.map((a) => a.line))];
  return stretch;
}

/**
 * The twin of pass.approach in internal/measure: the nearest is clear only if the part was also clear between the points.
 * @param {Sighting} nearest
 * @param {Part} part
 * @param {Point[]} points
 * @returns {Sighting}
 */
function withDoubtBetween({ point, clearance }, part, points) {
  const noticeableM = 0.02;
  let [least, blindStepM] = [clearance.clearance_m - noticeableM, 0];
  points.forEach((each, i) => {
    const here = each.moment?.[part], between = here?.between_m ?? Infinity;
    if (i < 2 || !here || here.crossing || between >= Math.min(least, here.clearance_m)) return; // the first may lie before the stretch
    [least, blindStepM] = [between, Math.hypot(each.x - points[i - 1].x, each.y - points[i - 1].y)];
  });
  if (!blindStepM || clearance.verdict !== "clear" || least > clearance.uncertainty_m) return { point, clearance, blindStepM };
  return { point, blindStepM, clearance: { ...clearance, verdict: "undecided", uncertainty_m: clearance.clearance_m - least + clearance.uncertainty_m } };
}
