// Building and finding elements. Text always goes in as text, never as HTML.

/**
 * @param {string} selector
 * @returns {any} the first match, or null where the page leaves it out
 */
export const $ = (selector) => document.querySelector(selector);

/**
 * @param {string} tag
 * @param {Record<string, unknown>} properties
 * @param {...(Node | string | null | false)} children
 * @returns {any}
 */
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children) if (child) node.append(child);
  return node;
}

/**
 * Leaves unchanged text alone, so that a screen reader does not say it again.
 * @param {Element | null} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node && node.textContent !== text) node.textContent = text;
}

/**
 * @param {string} name a custom property of the stylesheet
 * @returns {string}
 */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/**
 * Sizes a canvas to its box and the screen's density, and clears it.
 * @param {HTMLCanvasElement} canvas
 * @param {number} [width] in CSS pixels
 * @param {number} [height]
 * @param {number} [density] pixels to each of those; paper needs more than a screen
 * @returns {CanvasRenderingContext2D} which draws in CSS pixels
 */
export function freshContext(canvas, width = canvas.clientWidth, height = canvas.clientHeight, density = devicePixelRatio) {
  const [w, h] = [width, height].map((length) => Math.max(1, Math.round(length * density)));
  if (canvas.width !== w || canvas.height !== h) Object.assign(canvas, { width: w, height: h });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.setTransform(density, 0, 0, density, 0, 0);
  context.clearRect(0, 0, width, height);
  context.font = "12px system-ui, sans-serif";
  context.lineCap = context.lineJoin = "round";
  return context;
}
