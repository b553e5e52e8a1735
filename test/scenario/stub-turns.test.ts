import { expect, test } from 'vitest';
import { checkStubTurns } from '../../src/scenario/check-options.ts';

test.each([
  [0, 0, 'at least once, not 0 times'],
  [1.5, 0, 'at least once, not 1.5 times'],
  [1, -1, 'milliseconds, not -1'],
  [undefined, Number.NaN, 'milliseconds, not NaN'],
])('a stub with the count %s and the delay %s is refused', (times, delay, message) => {
  expect(() => checkStubTurns(times, delay)).toThrow(message);
});

test('a stub needs no count and no delay', () => {
  expect(() => checkStubTurns(undefined, 0)).not.toThrow();
});
