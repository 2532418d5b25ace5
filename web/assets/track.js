// A track in metres east and north of an origin.

/**
 * @typedef {object} Point
 * @property {number} time ms since 1970; never less than the point before
 * @property {number} x metres east, or NaN with no fix
 * @property {number} y metres north
 * @property {number | null} heading
 * @property {number | null} speed km/h
 * @property {string} quality
 * @property {boolean} joined a line may be drawn from the point before
 * @property {boolean} reversing
 * @property {import("./evidence.js").Moment} [moment] where it has been measured
 *
 * @typedef {[number, number | null, number | null, number | null, number | null, string, boolean]} Row as /points gives it
 */

export const radians = Math.PI / 180;

/** Turns degrees into metres on the plane that touches WGS 84 at the first position it is given. */
export class Projection {
  /** @type {{latitude: number, longitude: number, east: number, north: number} | undefined} */
  origin;

  /**
   * @param {number} latitude
   * @param {number} longitude
   * @returns {{x: number, y: number}}
   */
  project(latitude, longitude) {
    if (!this.origin) {
      const w = 1 - 0.00669438 * Math.sin(latitude * radians) ** 2;
      const normal = (6378137 / Math.sqrt(w)) * radians;
      this.origin = { latitude, longitude, east: normal * Math.cos(latitude * radians), north: (normal * 0.99330562) / w };
    }
    return { x: (longitude - this.origin.longitude) * this.origin.east, y: (latitude - this.origin.latitude) * this.origin.north };
  }
}

export class Track {
  /** Whether it is only where a car has been, with no exam running. */
  unrecorded = false;
  /** @type {Point[]} */
  points = [];
  /** The car's heading less the receiver's, in degrees. */
  headingOffset = 0;

  /** @param {Projection} projection */
  constructor(projection) {
    this.projection = projection;
  }

  /**
   * @param {Row} row
   * @returns {Point}
   */
  addRow([time, latitude, longitude, heading, speed, quality, joined]) {
    const place = latitude === null || longitude === null ? { x: NaN, y: NaN } : this.projection.project(latitude, longitude);
    time = Math.max(time, this.points.at(-1)?.time ?? time);
    const point = { time, ...place, heading, speed, quality, joined, reversing: false };
    this.points.push(point);
    point.reversing = this.#isReversing();
    return point;
  }

  /**
   * Adds a point from the event stream, where one can come twice.
   * @param {import("./api.js").Solution} solution
   * @param {number} stepMs the usual time between points
   */
  addLive({ time, latitude, longitude, heading, speed_kmh, quality }, stepMs) {
    const ms = Date.parse(time ?? "");
    const behind = (this.points.at(-1)?.time ?? -Infinity) - ms;
    if (Number.isNaN(ms) || (behind > 0 && behind < 5000)) return;
    if (behind === 0) this.points.pop();
    if (behind > 0) this.points = []; // the receiver's time has gone back for good
    const last = this.points.at(-1);
    const joined = !!last && !Number.isNaN(last.x) && latitude !== null && ms - last.time <= Math.max(300, 1.5 * stepMs);
    this.addRow([ms, latitude, longitude, heading, speed_kmh, quality, joined]);
  }

  /**
   * @param {number} time
   * @returns {number} the index of the last point at or before it
   */
  indexAt(time) {
    let [low, high] = [0, this.points.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.points[middle].time <= time) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /**
   * @param {number} time
   * @returns {Point | null} the one that stands for that moment; null in a gap, and before or after the track
   */
  pointAt(time) {
    const i = this.indexAt(time), [point, next] = [this.points[i], this.points[i + 1]], slackMs = 300;
    if (!point) return null;
    const isInStep = next ? next.joined || next.time - point.time <= slackMs || time === point.time : time - point.time <= slackMs;
    return isInStep && point.time - time <= slackMs ? point : null;
  }

  /**
   * Goes by the positions of the last 0.4 s, because some receivers' course does not match their motion.
   * @returns {boolean}
   */
  #isReversing() {
    let from = this.points.length - 1;
    const to = this.points[from];
    while (from > 0 && this.points[from].joined && to.time - this.points[from].time < 400) from--;
    if (to.heading === null) return false;
    const { x, y } = this.points[from];
    const heading = (to.heading + this.headingOffset) * radians;
    const ahead = (to.x - x) * Math.sin(heading) + (to.y - y) * Math.cos(heading);
    return ahead < -0.05;
  }
}
