import { expect, test, vi } from 'vitest';
import { unfailedChecks } from '../support/unfailed-checks.ts';

vi.mock('../support/verdicts.ts', () => ({ failedSteps: (steps) => steps }));

test('a check that failed in no scenario is named, and so is an optional part that none used', () => {
  const about = (steps) => unfailedChecks(steps, 'databases').filter((text) => text.includes('contains exactly'));
  expect(about([])).toEqual([expect.not.stringContaining(', with')]);
  expect(about(['the table "a" contains:'])).toEqual([expect.stringMatching(/, with contains exactly$/)]);
  expect(about(['the table "a" contains:', 'the table "a" contains exactly:'])).toEqual([]);
});
