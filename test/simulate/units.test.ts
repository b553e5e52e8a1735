import { expect, test } from 'vitest';
import { defineBehaviour } from '../../src/actions/behaviour.ts';
import { Role } from '../../src/actions/role.ts';
import { deal, pickByWeight, simulatedClient } from '../../src/simulate/chance.ts';
import { Account } from '../../src/simulate/tally.ts';
import { breaches, readThreshold } from '../../src/simulate/thresholds.ts';

test('percentiles are right to three digits, and samples of errors are bounded', () => {
  const account = new Account('action', 'a');
  for (let time = 1; time <= 1000; time++) {
    account.record(time / 10);
    account.fail(() => `error ${time}`);
  }
  const { count, errors, p50, p95, p99, max, samples } = account.row();
  expect([count, errors, samples.length]).toEqual([1000, 1000, 3]);
  expect([p50, p95, p99, max].map(Math.round)).toEqual([50, 95, 99, 100]);
});

const ROWS = [
  { name: 'book a ride', kind: 'action', count: 200, errors: 1, p95: 300 },
  { name: 'look', kind: 'action', count: 10, errors: 0, p95: 10 },
  { name: 'arrives', kind: 'condition', count: 10, errors: 0, p95: 4000 },
];

test.each([
  [[], ['"errors <= 0" does not hold for "book a ride": it is 1.']],
  [['errors < 1%', 'p95 <= 300ms'], []],
  [['errors<0.5%'], ['"errors<0.5%" does not hold for "book a ride": it is 0.5%.']],
  [['errors < 2', 'p95 < 0.3s'], ['"p95 < 0.3s" does not hold for "book a ride": it is 300 ms.']],
  [['errors of book a ride < 2', 'p95 < 20ms', 'p95 of book a ride < 1s'], []],
  [['errors < 2', 'p95 of arrives < 1s'], ['"p95 of arrives < 1s" does not hold for "arrives": it is 4000 ms.']],
  [['errors < 2', 'p95 of lok < 1s'], ['"p95 of lok < 1s": nothing named "lok" ran. Did you mean "look"?']],
])('the thresholds %j', (thresholds, expected) => {
  expect(breaches(ROWS, thresholds.map(readThreshold))).toEqual(expected);
});

test('a simulation in which no action ran fails', () => {
  expect(breaches([], [])).toEqual(['No action ran, so nothing was measured.']);
});

test.each(['p95 < 300', 'p90 < 1s', 'errors < 1s', 'p95 > 1s', 'p95 < 1%', ''])(
  'refuses the threshold "%s"',
  (text) => {
    expect(() => readThreshold(text)).toThrow('is not understood');
  },
);

test('clients are dealt, and choices picked, by weight', () => {
  const [a, b] = [{ weight: 3 }, {}];
  expect(deal([a, b], 2)).toEqual([a, b]);
  expect(deal([a, b], 200).filter((each) => each === a)).toHaveLength(150);
  expect([0, 0.74, 0.75, 0.99].map((draw) => pickByWeight([a, b], draw))).toEqual([a, a, b, b]);
  const client = simulatedClient('1', 1, String);
  expect(new Set(Array.from({ length: 100 }, () => client.integer(1, 3)))).toEqual(new Set([1, 2, 3]));
});

test.each([
  [{ choices: [] }, 'at least one'],
  [{ choices: [{ run() {}, wieght: 2 }] }, 'Did you mean "weight"?'],
  [{ choices: [{ run() {}, weight: Number.NaN }] }, 'above 0'],
  [{ pause: [9, 1] }, '"pause" must be'],
  [{ role: undefined }, '"role" must be'],
])('refuses a behaviour with %j', (keys, problem) => {
  expect(() => defineBehaviour({ name: 'a', role: Role, choices: [{ run() {} }], ...keys })).toThrow(problem);
});
