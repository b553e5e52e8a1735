// Where each city's free drivers are. Positions change too often to be worth storing, so they live in memory alone:
// this is the state that makes the service `stateful: true`.

/** @typedef {import('./refusal.js').Point} Point */

/** @type {Map<string, Map<number, Point>>} */
const cities = new Map();

/** @param {Point} a @param {Point} b @returns {number} */
export function kilometresBetween(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** @param {number} driverId @returns {void} */
export function withdraw(driverId) {
  for (const [city, drivers] of cities) {
    if (drivers.delete(driverId) && drivers.size === 0) cities.delete(city);
  }
}

/** @param {number} driverId @param {string} city @param {Point} at @returns {void} */
export function place(driverId, city, at) {
  withdraw(driverId);
  cities.set(city, (cities.get(city) ?? new Map()).set(driverId, at));
}

/** @param {string} city @param {Point} near @returns {{ driverId: number, at: Point }[]} Nearest first. */
export function freeDrivers(city, near) {
  return [...(cities.get(city) ?? [])]
    .map(([driverId, at]) => ({ driverId, at }))
    .sort((a, b) => kilometresBetween(a.at, near) - kilometresBetween(b.at, near));
}
