/** A request that the service turns down, with the HTTP status that says why. */
export class Refusal extends Error {
  /** @param {400 | 401 | 402 | 404 | 409 | 503} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @param {unknown} value @param {string} field @returns {string} */
export function readText(value, field) {
  if (typeof value === 'string' && value) return value;
  throw new Refusal(400, `${field} must be text`);
}

/** @typedef {{ x: number, y: number }} Point Kilometres east and north of the city's centre. */

/** @param {unknown} value @param {string} field @returns {Point} */
export function readPoint(value, field) {
  const { x, y } = /** @type {Partial<Point>} */ (value ?? {});
  if (typeof x === 'number' && typeof y === 'number') return { x, y };
  throw new Refusal(400, `${field} must have the numbers x and y`);
}
