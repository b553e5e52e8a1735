import { expect, test } from 'vitest';
import { clockLead } from '../../src/time/clock.ts';

test.each([
  ['our own clock, whose answer was slow', 1001, 0],
  ['a clock that is ahead', 6500, 5000],
  ['a clock that is behind', 400, -600],
])('the lead of %s', (_name, reading, lead) => {
  expect(clockLead(reading, 1000, 1500)).toBe(lead);
});
