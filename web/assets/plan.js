// The plan view, for live tracks and replays alike: north is up and lengths are in metres.

import { call } from "./api.js";
import { freshContext } from "./dom.js";
import { drawCar, drawFrame, drawSite, drawTrack, drawTrail } from "./draw.js";
import { Projection } from "./track.js";

/**
 * @typedef {import("./track.js").Point} Point
 * @typedef {{point: Point, label?: string, faded?: boolean}} Car
 */

const smallestSpanM = 30;

export class Plan {
  projection = new Projection();
  /** @type {import("./track.js").Track[]} */
  tracks = [];
  /** @type {Car[]} */
  cars = [];
  /** @type {number[][][]} lines of [longitude, latitude] */
  site = [];
  /** @type {import("./draw.js").View} */
  view = { x: 0, y: 0, scale: 1, width: 0, height: 0 };
  /** Whether the view follows the tracks, as it does until the user moves it. */
  fitting = true;
  /** Whether the fitted view holds the whole site too, which keeps it still while cars come and go. */
  framesSite = false;

  // All but the cars is kept as a picture, so that a frame of a replay costs the same for any track.
  #ground = document.createElement("canvas");
  #groundIsStale = true;
  #frame = 0;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    new ResizeObserver(() => this.redraw()).observe(canvas);
    this.loadSite();
  }

  /** The site is only a background, so the plan does without it if it cannot be had. */
  async loadSite() {
    this.site = (await call("GET", "site").catch(() => null))?.coordinates ?? [];
    this.redraw();
  }

  /** Call after a change to the tracks, the site or the view. */
  redraw() {
    this.#groundIsStale = true;
    this.showCars(this.cars);
  }

  /** @param {Car[]} cars */
  showCars(cars) {
    this.cars = cars;
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#draw();
    });
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (this.#groundIsStale) {
      this.#groundIsStale = false;
      Object.assign(this.view, { width, height });
      const site = this.projection.origin ? this.site.map((line) => line.map(([lon, lat]) => this.projection.project(lat, lon))) : [];
      if (this.fitting) this.#fit([...this.tracks.map((track) => track.points), ...(this.framesSite ? site : [])]);
      const ground = freshContext(this.#ground, width, height);
      drawFrame(ground, this.view);
      drawSite(ground, this.view, site);
      for (const track of this.tracks) (track.unrecorded ? drawTrail : drawTrack)(ground, this.view, track.points);
    }
    const context = freshContext(this.canvas);
    context.drawImage(this.#ground, 0, 0, width, height);
    for (const car of this.cars) drawCar(context, this.view, car);
  }

  /** @param {{x: number, y: number}[][]} lines */
  #fit(lines) {
    let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
    for (const line of lines) {
      for (const { x, y } of line) {
        if (x < west) west = x;
        if (x > east) east = x;
        if (y < south) south = y;
        if (y > north) north = y;
      }
    }
    if (west > east) west = east = south = north = 0;
    /** @type {(pixels: number, metres: number) => number} */
    const scaleFor = (pixels, metres) => Math.max(pixels - 70, 20) / Math.max(metres + 8, smallestSpanM);
    const scale = Math.min(scaleFor(this.view.width, east - west), scaleFor(this.view.height, north - south));
    Object.assign(this.view, { x: (west + east) / 2, y: (south + north) / 2, scale });
  }
}
