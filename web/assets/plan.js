// The plan view, for live tracks and replays alike: north is up and lengths are in metres.

import { call } from "./api.js";
import { freshContext } from "./dom.js";
import { drawFrame, drawSite, drawTrack, drawTrail, fittedView, placeSite } from "./draw.js";
import { drawCar } from "./outline.js";
import { Projection } from "./track.js";

/**
 * @typedef {import("./outline.js").Car} Car
 * @typedef {import("./draw.js").Place} Place
 * @typedef {(context: CanvasRenderingContext2D, view: import("./draw.js").View) => unknown} Layer
 */

const marginM = 8, smallestSpanM = 30;

export class Plan {
  projection = new Projection();
  /** @type {import("./track.js").Track[]} */
  tracks = [];
  /** @type {Car[]} */
  cars = [];
  /** @type {Layer[]} drawn under all else, at each redraw */
  beneath = [];
  /** @type {Layer[]} drawn over the cars, at each repaint */
  above = [];
  /** @type {import("./draw.js").View} */
  view = { x: 0, y: 0, scale: 1, width: 0, height: 0 };
  /** Whether the view follows the tracks, as it does until the user moves it. */
  fitting = true;
  /** Whether the fitted view holds the whole site too, which keeps it still while cars come and go. */
  framesSite = false;
  /** @type {Place[]} what else the fitted view holds */
  alsoFits = [];

  /** @type {import("./draw.js").SiteLine[]} */
  #site = [];
  /** @type {{origin?: object, lines: import("./draw.js").PlacedLine[]}} */
  #placed = { lines: [] };
  // All but the cars is kept as a picture, so that a frame of a replay costs the same for any track.
  #ground = document.createElement("canvas");
  #groundIsStale = true;
  #frame = 0;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  /** That is only a background, so the plan does without it if it cannot be had. */
  async showTodaysSite() {
    /** @type {number[][][]} */
    const lines = (await call("GET", "site").catch(() => null))?.coordinates ?? [];
    this.showSite(lines.map((points) => ({ name: "", width: 0, points })));
  }

  /** @param {import("./draw.js").SiteLine[]} lines */
  showSite(lines) {
    this.#site = lines;
    this.#placed = { lines: [] };
    this.redraw();
  }

  /** @returns {import("./draw.js").PlacedLine[]} none until a track has given the projection its origin */
  get placedSite() {
    const { origin } = this.projection;
    if (this.#placed.origin !== origin) this.#placed = { origin, lines: origin ? placeSite(this.#site, this.projection) : [] };
    return this.#placed.lines;
  }

  /**
   * Moves the view to some places, and leaves it there.
   * @param {Place[]} places
   * @param {number} aroundM of ground, on both sides together
   */
  lookAt(places, aroundM) {
    if (places.every(({ x }) => Number.isNaN(x))) return;
    Object.assign(this.view, fittedView(places, this.canvas.clientWidth, this.canvas.clientHeight, aroundM));
    this.fitting = false;
    this.redraw();
  }

  /** Call after a change to the tracks, the view or what is beneath. */
  redraw() {
    this.#groundIsStale = true;
    this.repaint();
  }

  /** @param {Car[]} cars */
  showCars(cars) {
    this.cars = cars;
    this.repaint();
  }

  /** Call after a change to what is above. */
  repaint() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.#groundIsStale) this.#drawGround();
      const context = freshContext(this.canvas);
      context.drawImage(this.#ground, 0, 0, this.view.width, this.view.height);
      for (const car of this.cars) drawCar(context, this.view, car);
      for (const layer of this.above) layer(context, this.view);
    });
  }

  #drawGround() {
    const { clientWidth: width, clientHeight: height } = this.canvas, { view } = this;
    this.#groundIsStale = false;
    Object.assign(view, { width, height });
    if (this.fitting) {
      const site = this.framesSite ? this.placedSite.flatMap((line) => line.places) : [];
      Object.assign(view, fittedView(site.concat(this.alsoFits, ...this.tracks.map((track) => track.points)), width, height, marginM, smallestSpanM));
    }
    const ground = freshContext(this.#ground, width, height);
    for (const layer of this.beneath) layer(ground, view);
    drawFrame(ground, view);
    drawSite(ground, view, this.placedSite);
    for (const track of this.tracks) (track.unrecorded ? drawTrail : drawTrack)(ground, view, track.points);
  }
}
