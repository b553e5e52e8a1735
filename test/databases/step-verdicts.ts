import { expect, test } from 'vitest';
import { unfailedChecks } from '../support/unfailed-checks.ts';
import { verdicts } from '../support/verdicts.ts';

/** One Cucumber run of scenarios that must pass, and of others that must fail with the given words: every check of `groups`. */
export function checkVerdicts(makeProject, { passing, failing, groups = [] }) {
  test('its steps pass what is true, and fail what is not', async () => {
    const all = [...Object.entries(passing), ...Object.entries(failing).map(([name, [steps]]) => [name, steps])];
    const feature = `Feature: Steps\n${all.map(([name, steps]) => `Scenario: ${name}\n${steps}\n`).join('')}`;
    const project = makeProject().write({ 'features/steps.feature': feature });
    try {
      await project.cucumber();
      const wanted = [
        ...Object.keys(passing).map((name) => [name, { status: 'PASSED', message: '' }]),
        ...Object.entries(failing).map(([name, [, words]]) => [
          name,
          { status: 'FAILED', message: expect.stringContaining(words) },
        ]),
      ];
      expect(verdicts(project)).toEqual(Object.fromEntries(wanted));
      expect(unfailedChecks(project, ...groups)).toEqual([]);
    } finally {
      project.remove();
    }
  });
}
